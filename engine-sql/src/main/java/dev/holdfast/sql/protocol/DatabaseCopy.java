package dev.holdfast.sql.protocol;

import dev.holdfast.sql.dump.Dump;
import dev.holdfast.sql.script.ScriptReader;
import dev.holdfast.sql.script.ScriptRunner;
import dev.holdfast.sql.session.SqlSession;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;

/** Fills an empty database from one snapshot of another, by way of a dump. */
final class DatabaseCopy {
    private DatabaseCopy() {}

    static void run(SqlSession source, SqlSession target) {
        ByteArrayOutputStream dump = new ByteArrayOutputStream();
        source.execute(binding -> new Dump(dump, false));
        new ScriptRunner(
                        target,
                        (statement, error) -> {
                            throw error.at(-1);
                        })
                .run(ScriptReader.of("the template", new ByteArrayInputStream(dump.toByteArray())));
    }
}
