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
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Generated columns, and the hidden ones behind unique indexes, outside plain SQL answers. */
class GeneratedColumnsTest {
    private static final String SCHEMA =
            "CREATE TABLE m (id int PRIMARY KEY, tenth int GENERATED ALWAYS AS (10 / n) STORED NOT NULL, email text, n int, gone bool);"
                    + "INSERT INTO m (id, email, n, gone) VALUES (1, 'Ann', 1, false), (2, 'ann', 2, true);"
                    + "CREATE UNIQUE INDEX live ON m (lower(email)) WHERE NOT gone";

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
    void duplicateNamesTheExpressionUnderThePresentColumnName() {
        sql.run("ALTER TABLE m RENAME email TO address");
        SqlException error = sql.error("UPDATE m SET gone = false");
        assertThat(error.detail()).isEqualTo("Key (lower(address))=(ann) already exists.");
        assertThat(error.offence().columns()).containsExactly("lower(address)");
        assertThat(error.offence().values()).containsExactly("ann");
    }

    @Test
    void refusedIndexListsTheRowsInTheWay() {
        assertThat(sql.error("CREATE UNIQUE INDEX ON m (upper(email)) WHERE id > 0").detail())
                .contains("(upper(email))=(ANN) is in (id)=(1), (id)=(2)");
        assertThat(
                        sql.rows(
                                "EXPLAIN ALTER TABLE m ADD bad int GENERATED ALWAYS AS (1 / (n - 2)) STORED"))
                .containsExactly("m|NULL|22012|(id)=(2)|(n)=(2)");
    }

    @Test
    void describeShowsTheExpressionAndNoHiddenColumn() {
        assertThat(sql.rows("describe m"))
                .hasSize(7)
                .contains("tenth|integer|NOT NULL, GENERATED ALWAYS AS (10 / \"n\") STORED");
    }

    @Test
    void explainListsTheRulesOnWhatAnAssignmentRegenerates() {
        assertThat(sql.row("EXPLAIN UPDATE m SET n = 1"))
                .contains("NOT NULL tenth")
                .doesNotContain("live");
    }

    @Test
    void conversionThatReadsTheTimeZoneIsRefusedEvenIfImplicit() {
        assertThat(
                        sql.error(
                                        "CREATE TABLE t (at timestamptz, day date GENERATED ALWAYS AS (at) STORED)")
                                .state()
                                .code())
                .isEqualTo("42P17");
        sql.run(
                "CREATE TABLE t (at timestamp); CREATE INDEX ON t (at); CREATE UNIQUE INDEX ON t ((at::date))");
        assertThat(sql.error("ALTER TABLE t ALTER at TYPE timestamptz").state().code())
                .isEqualTo("42P17");
    }

    @Test
    void keyOnVirtualColumnIsRefusedByName() {
        assertThat(sql.error("ALTER TABLE m ADD v int GENERATED ALWAYS AS (n) UNIQUE"))
                .hasMessageContaining("virtual generated column");
    }

    @Test
    void rejectingCopyChargesEachRowWithItsOwnFaultOnly(@TempDir Path directory)
            throws IOException {
        sql.run("CREATE UNIQUE INDEX part ON m ((100 / (id - 8)))");
        Path file =
                Files.writeString(
                        directory.resolve("m.csv"),
                        "3,ANN,1,f\n4,ANN,5,t\n5,b,0,f\n6,c,x,f\n7,d,,f\n8,e,1,f\n9,f,1,f\n10,F,1,f\n");
        assertThat(
                        sql.run(
                                        "COPY m FROM '"
                                                + file
                                                + "' (FORMAT csv, ON_ERROR reject, REJECT_TABLE bad)")
                                .count())
                .isEqualTo(2);
        assertThat(sql.rows("SELECT line, sqlstate, column_names FROM bad ORDER BY 1"))
                .containsExactly(
                        "1|23505|{lower(email)}",
                        "3|22012|{tenth}",
                        "4|22P02|{n}",
                        "5|23502|{tenth}",
                        "6|22012|{id}",
                        "8|23505|{lower(email)}");
        assertThat(sql.row("SELECT tenth FROM m WHERE id = 4")).isEqualTo("2");
    }

    @Test
    void twoTransactionsCannotBothBringOneKeyIntoAPartialIndex() {
        sql.run("INSERT INTO m (id, email, n, gone) VALUES (3, 'Bo', 1, true), (4, 'BO', 1, true)");
        sql.run("BEGIN; UPDATE m SET gone = false WHERE id = 3");
        CompletableFuture<SqlException> second =
                CompletableFuture.supplyAsync(
                        () -> Sql.on(database).error("UPDATE m SET gone = false WHERE id = 4"));
        sql.run("COMMIT");
        assertThat(second.join().state()).isEqualTo(SqlState.UNIQUE_VIOLATION);
    }

    @Test
    void olderSnapshotReadsOnWhileAnIndexIsAdded() {
        sql.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT * FROM m");
        Sql.on(database).run("CREATE UNIQUE INDEX ON m ((n + 1)); DELETE FROM m WHERE id = 1");
        assertThat(sql.rows("SELECT id FROM m ORDER BY id")).containsExactly("1", "2");
    }

    @Test
    void rulesSurviveLoadDumpAndRestart(@TempDir Path directory) throws IOException {
        String first = directory.resolve("first").toString();
        String second = directory.resolve("second").toString();
        Cli.run(
                "sql",
                first,
                "-c",
                SCHEMA + "; ALTER TABLE m ADD doc json GENERATED ALWAYS AS (n::text::json) STORED");
        Path file =
                Files.writeString(
                        directory.resolve("m.csv"), "id,tenth,email,n,gone\n3,999,Bo,5,false\n");
        Cli.run("load", first, "m", file.toString());
        Path dump = Files.writeString(directory.resolve("dump.sql"), Cli.run("dump", first).out());
        Cli.run("sql", second, "-f", dump.toString());
        assertThat(Cli.run("verify", second).code()).isZero();
        try (SqlDatabase restored = SqlDatabase.open(Path.of(second), Sql.MEMORY)) {
            Sql again = Sql.on(restored);
            assertThat(again.row("SELECT * FROM m WHERE id = 3")).isEqualTo("3|2|Bo|5|false|5");
            assertThat(again.row("UPDATE m SET n = 10 WHERE id = 3 RETURNING tenth"))
                    .isEqualTo("1");
            assertThat(again.error("UPDATE m SET email = 'ANN' WHERE id = 3").state())
                    .isEqualTo(SqlState.UNIQUE_VIOLATION);
        }
    }
}
