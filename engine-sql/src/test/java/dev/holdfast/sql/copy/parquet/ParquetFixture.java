package dev.holdfast.sql.copy.parquet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.manual.ManualPage;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Folder;
import dev.holdfast.testing.Sql;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;

/** A database and a folder, and the samples that {@code resources/parquet/samples.py} has made. */
abstract class ParquetFixture {
    static final Path SAMPLES = ManualPage.ROOT.resolve("engine-sql/src/test/resources/parquet");

    final Folder folder = Folder.create();
    final SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
    final Sql sql = Sql.on(database);

    @AfterEach
    void close() {
        sql.close();
        database.close();
        folder.close();
    }

    static List<Path> files(Path directory) throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            List<Path> found =
                    files.filter(file -> file.toString().endsWith(".parquet")).sorted().toList();
            assertThat(found).isNotEmpty();
            return found;
        }
    }

    static String columnsOf(Path sample) throws IOException {
        return Files.readString(Path.of(sample + ".columns"));
    }

    static String copy(Object file) {
        return "COPY t FROM '" + file + "' (FORMAT parquet)";
    }

    void table(String columns) {
        sql.run("DROP TABLE IF EXISTS t; CREATE TABLE t (" + columns + ")");
    }

    List<String> read(String columns, Object file) {
        table(columns);
        sql.run(copy(file));
        return sql.rows("TABLE t");
    }

    /** The error of a COPY, which must name the file and store nothing. */
    SqlException refusal(String columns, byte[] bytes) {
        table(columns);
        String file = folder.write("bad.parquet", bytes);
        SqlException error = sql.error(copy(file));
        assertThat(error).hasMessageContaining(file);
        assertThat(sql.rows("TABLE t")).isEmpty();
        return error;
    }

    String write(String query) {
        String file = folder.path("t.parquet");
        sql.run("COPY (" + query + ") TO '" + file + "' (FORMAT parquet)");
        return file;
    }
}
