package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.dump.Dump;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A database of format 1 may hold rows for which the expression of an index fails, since its
 * release did not compute them.
 */
class UncomputedIndexTest {
    private SqlDatabase database;
    private Sql sql;

    @BeforeEach
    void openACopy(@TempDir Path copy) throws IOException, URISyntaxException {
        Path files = Path.of(getClass().getResource("/format-1-uncomputed-index/database").toURI());
        database = SqlDatabase.open(DatabaseCopies.copy(files, copy), Sql.MEMORY);
        sql = Sql.on(database);
    }

    @AfterEach
    void close() {
        try (SqlDatabase closing = database) {
            assertThat(closing.verify().problems()).isEmpty();
        }
    }

    @Test
    void itsRowsCanBeReadUpdatedVacuumedAndDeleted() {
        sql.run("UPDATE reading SET note = 'seen', id = id + 10; VACUUM FULL reading");
        assertThat(
                        sql.rows(
                                "SELECT id, amount, note, length(meter), pg_typeof(meter) FROM reading ORDER BY id"))
                .containsExactly("11|7|seen|1|text", "12|n/a|seen|70|text");
        assertThat(sql.run("DELETE FROM reading WHERE id = 12").count()).isEqualTo(1);
    }

    @Test
    void newValuesAreRefused() {
        assertThat(sql.error("INSERT INTO reading VALUES (3, 'x')").state())
                .isEqualTo(SqlState.INVALID_TEXT_REPRESENTATION);
        assertThat(sql.error("UPDATE reading SET amount = 'y' WHERE id = 2").state())
                .isEqualTo(SqlState.INVALID_TEXT_REPRESENTATION);
    }

    @Test
    void itsDumpLeavesTheIndexesAsCommentsUntilTheRowIsCorrected() {
        assertThat(dump())
                .contains(
                        "n/a",
                        "\n-- CREATE INDEX reading_amount",
                        "\n-- CREATE INDEX reading_positive");
        sql.run("UPDATE reading SET amount = '0' WHERE id = 2");
        assertThat(dump()).contains("\nCREATE INDEX reading_amount").doesNotContain("--");
    }

    private String dump() {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        sql.session().execute(binding -> new Dump(out, false));
        return out.toString(StandardCharsets.UTF_8);
    }
}
