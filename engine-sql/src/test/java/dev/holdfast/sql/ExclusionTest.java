package dev.holdfast.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Sql;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Exclusion constraints and temporal keys, outside plain SQL answers. */
class ExclusionTest {
    private static final String SCHEMA =
            "CREATE TABLE price (item int, valid int4range, PRIMARY KEY (item, valid WITHOUT OVERLAPS));"
                    + "INSERT INTO price VALUES (1, '[0,50)'), (1, '[50,100)');"
                    + "CREATE TABLE offer (id int PRIMARY KEY, item int, valid int4range,"
                    + " CONSTRAINT apart EXCLUDE USING gist (item WITH =, valid WITH &&) WHERE (id > 0),"
                    + " CONSTRAINT priced FOREIGN KEY (item, PERIOD valid) REFERENCES price);"
                    + "INSERT INTO offer VALUES (1, 1, '[45,55)'), (-1, 1, '[54,56)')";

    private final SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
    private final Sql sql = Sql.on(database);

    @BeforeEach
    void create() {
        sql.run(SCHEMA);
    }

    @AfterEach
    void close() {
        database.close();
    }

    @Test
    void errorNamesTheKey() {
        SqlException error = sql.error("UPDATE offer SET id = 2 WHERE id = -1");
        assertThat(error.detail())
                .isEqualTo("Key (item, valid)=(1, [54,56)) conflicts with an existing key.");
        assertThat(error.offence().columns()).containsExactly("item", "valid");
    }

    @Test
    void dryRunListsEveryRowWithARival() {
        sql.run("INSERT INTO offer VALUES (2, 1, '[55,60)'), (3, 1, '[60,70)')");
        assertThat(
                        sql.rows(
                                "EXPLAIN ALTER TABLE offer ADD CONSTRAINT x EXCLUDE USING gist (valid WITH &&)"))
                .containsExactly(
                        "offer|x|23P01|(id)=(1)|(valid)=([45,55))",
                        "offer|x|23P01|(id)=(-1)|(valid)=([54,56))",
                        "offer|x|23P01|(id)=(2)|(valid)=([55,60))");
    }

    @Test
    void describeAndExplainShowTheRules() {
        assertThat(String.join("\n", sql.rows("describe offer")))
                .contains("EXCLUDE USING gist", "PERIOD");
        assertThat(sql.row("EXPLAIN UPDATE offer SET id = 5"))
                .contains("apart")
                .doesNotContain("priced");
    }

    @Test
    void rejectedRowKeepsNoOtherOut(@TempDir Path directory) throws IOException {
        Path file =
                Files.writeString(
                        directory.resolve("offer.csv"),
                        "2;1;[1,3)\n3;1;[2,5)\n4;1;[4,7)\n5;1;[90,101)\n6;1;[90,99)\n7;1;[54,55)\n8;1;empty\n");
        sql.run(
                "COPY offer FROM '"
                        + file
                        + "' (FORMAT csv, DELIMITER ';', ON_ERROR reject, REJECT_TABLE bad)");
        assertThat(sql.rows("SELECT id FROM offer WHERE id > 1 ORDER BY 1"))
                .containsExactly("2", "4", "6");
        assertThat(sql.rows("SELECT line, sqlstate FROM bad ORDER BY 1, 2"))
                .containsExactly("2|23P01", "4|23503", "4|23P01", "6|23P01", "7|23503");
    }

    @Test
    void largeStatementBlamesItsFirstBadRow() {
        sql.run("CREATE TABLE wide (r int4range, EXCLUDE USING gist (r WITH &&))");
        assertThat(
                        sql.error(
                                        "INSERT INTO wide SELECT CASE WHEN g < 70000 THEN int4range(g, g + 1) ELSE int4range(-g, 2) END FROM generate_series(1, 140000) g")
                                .detail())
                .contains("[-70000,2)");
    }

    @Test
    void largeStatementLooksForEachPeriod() {
        sql.run(
                "CREATE TABLE sale (item int, valid int4range, FOREIGN KEY (item, PERIOD valid) REFERENCES price)");
        assertThat(
                        sql.error(
                                        "INSERT INTO sale SELECT 1, int4range(1, 100 + g / 70000) FROM generate_series(1, 70000) g")
                                .detail())
                .contains("[1,101)");
    }

    @Test
    void rulesSurviveDumpAndRestart(@TempDir Path directory) throws IOException {
        String first = directory.resolve("first").toString();
        String second = directory.resolve("second").toString();
        Cli.run("sql", first, "-c", SCHEMA);
        Path dump = Files.writeString(directory.resolve("dump.sql"), Cli.run("dump", first).out());
        Cli.run("sql", second, "-f", dump.toString());
        assertThat(Cli.run("verify", second).code()).isZero();
        try (SqlDatabase restored = SqlDatabase.open(Path.of(second), Sql.MEMORY)) {
            Sql again = Sql.on(restored);
            assertThat(again.error("UPDATE offer SET id = 2 WHERE id = -1").state())
                    .isEqualTo(SqlState.EXCLUSION_VIOLATION);
            assertThat(again.error("DELETE FROM price WHERE valid = '[0,50)'").state())
                    .isEqualTo(SqlState.FOREIGN_KEY_VIOLATION);
        }
    }

    /**
     * Each row's only earlier rivals start after all the later rows, which a search meets first.
     */
    @Test
    void manyRowsThatAllOverlapAreRefusedOrRejected(@TempDir Path directory) throws IOException {
        Path file =
                Files.write(
                        directory.resolve("nested.txt"),
                        IntStream.range(0, 5_000)
                                .mapToObj(id -> id + "\t[" + -id + ",1)")
                                .toList());
        sql.run(
                "CREATE TABLE nested (id int PRIMARY KEY, r int4range, parent int REFERENCES nested, EXCLUDE USING gist (r WITH &&) DEFERRABLE)");
        String copy = "COPY nested (id, r) FROM '" + file + "'";

        assertThat(sql.error(copy).offence().position()).isEqualTo(1);
        assertThat(sql.run(copy + " (ON_ERROR reject)").count()).isEqualTo(1);
        assertThat(sql.rows("SELECT id FROM nested")).containsExactly("0");
    }

    /** PostgreSQL 19.0 marks this key as valid. */
    @Test
    void validationRefusesAPeriodThatIsCoveredOnlyInPart() {
        sql.run(
                "CREATE TABLE late (item int, valid int4range); INSERT INTO late VALUES (1, '[90,110)'); ALTER TABLE late ADD CONSTRAINT f FOREIGN KEY (item, PERIOD valid) REFERENCES price NOT VALID");
        assertThat(sql.error("ALTER TABLE late VALIDATE CONSTRAINT f").state())
                .isEqualTo(SqlState.FOREIGN_KEY_VIOLATION);
    }
}
