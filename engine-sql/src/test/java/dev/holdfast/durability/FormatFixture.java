package dev.holdfast.durability;

import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Writes the database of a new format version: runs {@code script.sql} in the given directory, and
 * keeps the files as a kill would leave them.
 */
public final class FormatFixture {
    private FormatFixture() {}

    public static void main(String[] arguments) throws IOException {
        Path fixture = Path.of(arguments[0]);
        Path scratch = Files.createTempDirectory("holdfast-fixture");
        try (SqlDatabase database = SqlDatabase.open(scratch, Sql.MEMORY)) {
            Sql.on(database).run(Files.readString(fixture.resolve("script.sql")));
            delete(fixture.resolve("database"));
            DatabaseCopies.copy(scratch, fixture.resolve("database"));
        } finally {
            delete(scratch);
        }
    }

    private static void delete(Path directory) throws IOException {
        if (Files.exists(directory)) {
            for (String name : DatabaseCopies.read(directory).keySet()) {
                Files.delete(directory.resolve(name));
            }
            Files.delete(directory);
        }
    }
}
