package dev.holdfast.sql.protocol;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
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
        // A rule or a materialized view may call a routine that names a file.
        source.forbidFileAccess();
        target.forbidFileAccess();
        ByteArrayOutputStream dump = new ByteArrayOutputStream();
        try {
            source.execute(binding -> new Dump(dump, false));
        } catch (SqlException e) {
            boolean closed =
                    e.state() == SqlState.ADMIN_SHUTDOWN
                            || e.state() == SqlState.CONNECTION_DOES_NOT_EXIST;
            throw closed
                    ? SqlState.INVALID_CATALOG_NAME.error("the template database has been dropped")
                    : e;
        }
        new ScriptRunner(
                        target,
                        (statement, error) -> {
                            throw error.at(-1);
                        })
                .run(ScriptReader.of("the template", new ByteArrayInputStream(dump.toByteArray())));
    }
}
