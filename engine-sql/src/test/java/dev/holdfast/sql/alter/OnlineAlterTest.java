package dev.holdfast.sql.alter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import dev.holdfast.testing.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OnlineAlterTest {
    private final SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
    private final Sql sql = Sql.on(database);
    private final Sql older = Sql.on(database);
    private final Sql altering = Sql.on(database);
    private final ExecutorService thread = Executors.newSingleThreadExecutor();

    @BeforeEach
    void createTables() {
        sql.run(
                "CREATE TABLE p (id int PRIMARY KEY); INSERT INTO p VALUES (1), (2), (3); CREATE TABLE t (id int, v int); INSERT INTO t VALUES (1, 1), (2, 2)");
        // A write that the ALTER held up would fail, and not hang.
        sql.run("SET lock_timeout = '5s'");
    }

    @AfterEach
    void close() {
        database.close();
        thread.shutdown();
    }

    @Test
    void writersGoOnAndObeyTheRuleWhileAnOlderOneIsWaitedOut() throws Exception {
        older.run("BEGIN; INSERT INTO t VALUES (3, 3)");
        Future<?> alter = start("ALTER TABLE t ADD CONSTRAINT rule CHECK (v > 0)");
        sql.run("INSERT INTO t VALUES (4, 4)");
        assertThat(sql.error("UPDATE t SET v = -1 WHERE id = 1").state())
                .isEqualTo(SqlState.CHECK_VIOLATION);
        assertThat(sql.rows("SELECT conname FROM pg_constraint WHERE conname = 'rule'")).isEmpty();
        older.run("COMMIT");
        alter.get();
        assertThat(sql.row("SELECT convalidated FROM pg_constraint WHERE conname = 'rule'"))
                .isEqualTo("true");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "CHECK (v > 0); -1; 23514",
                "NOT NULL v; NULL; 23502",
                "UNIQUE (v); 1; 23505",
                "PRIMARY KEY (v); 2; 23505",
                "FOREIGN KEY (v) REFERENCES p; 9; 23503"
            })
    void badRowOfAnOlderWriterIsSeenAndTheRuleIsWithdrawn(String rule, String value, String state)
            throws Exception {
        older.run("BEGIN; INSERT INTO t VALUES (3, " + value + ")");
        Future<?> alter =
                start(
                        "ALTER TABLE t ADD CONSTRAINT rule "
                                + rule
                                + ", ADD CONSTRAINT marker CHECK (true)");
        older.run("COMMIT");
        assertThat(failure(alter).state().code()).isEqualTo(state);
        sql.run("INSERT INTO t VALUES (4, " + value + ")");
        assertThat(
                        sql.rows(
                                "SELECT 1 FROM information_schema.table_constraints WHERE table_name = 't'"))
                .isEmpty();
    }

    @Test
    void indexHasTheValueThatARolledBackUpdateRestores() throws Exception {
        older.run("BEGIN; UPDATE t SET v = 7 WHERE id = 1");
        Future<?> alter = start("ALTER TABLE t ADD CONSTRAINT rule UNIQUE (v)");
        assertThat(sql.rows("SELECT id FROM t WHERE v = 2")).containsExactly("2");
        older.run("ROLLBACK");
        alter.get();
        assertThat(sql.error("INSERT INTO t VALUES (3, 1)").state())
                .isEqualTo(SqlState.UNIQUE_VIOLATION);
        sql.run("INSERT INTO t VALUES (3, 7)");
    }

    @Test
    void duplicateOfARowThatIsNotIndexedYetIsSeen() throws Exception {
        older.run("BEGIN; INSERT INTO t VALUES (3, 3)");
        Future<?> alter = start("ALTER TABLE t ADD CONSTRAINT rule UNIQUE (v)");
        sql.run("INSERT INTO t VALUES (4, 1)");
        older.run("COMMIT");
        assertThat(failure(alter).offenders().count()).isEqualTo(2);
    }

    @Test
    void keyThatIsNotCommittedRefusesADeleteRatherThanCascading() throws Exception {
        older.run("BEGIN; INSERT INTO p VALUES (4)");
        Future<?> alter =
                start(
                        "ALTER TABLE t ADD CONSTRAINT rule FOREIGN KEY (v) REFERENCES p ON DELETE CASCADE");
        assertThat(sql.error("DELETE FROM p WHERE id = 1").state())
                .isEqualTo(SqlState.FOREIGN_KEY_VIOLATION);
        older.run("COMMIT");
        alter.get();
        sql.run("DELETE FROM p WHERE id = 1");
        assertThat(sql.rows("SELECT id FROM t")).containsExactly("2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"(v)", "(abs(v)) WHERE v > 0"})
    void cancelLeavesTheOldSchema(String key) throws Exception {
        older.run("BEGIN; INSERT INTO t VALUES (3, 3)");
        Future<?> alter = start("CREATE UNIQUE INDEX ON t " + key);
        altering.session().cancel();
        assertThat(failure(alter).state()).isEqualTo(SqlState.QUERY_CANCELED);
        older.run("INSERT INTO t VALUES (4, 3); COMMIT");
        assertThat(sql.rows("SELECT 1 FROM pg_indexes WHERE tablename = 't'")).isEmpty();
    }

    @Test
    void writersGoOnWhileAnIndexOnAnExpressionWaitsOutAnOlderOne() throws Exception {
        older.run("BEGIN; INSERT INTO t VALUES (3, -3)");
        Future<?> alter = start("CREATE UNIQUE INDEX rule ON t (abs(v)) WHERE id < 100");
        sql.run("INSERT INTO t VALUES (4, 4), (100, 4); UPDATE t SET id = 5 WHERE id = 2");
        sql.run("BEGIN; UPDATE t SET id = 101 WHERE id = 1; ROLLBACK");
        older.run("COMMIT");
        alter.get();
        for (int value = 1; value <= 4; value++) {
            assertThat(sql.error("INSERT INTO t VALUES (6, $1)", value).state())
                    .isEqualTo(SqlState.UNIQUE_VIOLATION);
        }
        assertThat(database.verify().problems()).isEmpty();
    }

    @Test
    void olderSnapshotStillChangesRowsThatAnIndexOnAnExpressionHasFilled() {
        older.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT * FROM t");
        sql.run(
                "CREATE UNIQUE INDEX ON t (abs(v)); BEGIN; CREATE UNIQUE INDEX ON t (abs(id)); COMMIT");
        older.run("UPDATE t SET v = 7 WHERE id = 1; COMMIT");
        assertThat(database.verify().problems()).isEmpty();
    }

    @Test
    void columnsAreAddedWhileASnapshotKeepsTheHiddenOnesOfAFailedIndex() {
        older.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT * FROM t");
        assertThat(sql.error("CREATE UNIQUE INDEX ON t ((v * 0))").state())
                .isEqualTo(SqlState.UNIQUE_VIOLATION);
        sql.run("ALTER TABLE t ADD note text DEFAULT 'n'; INSERT INTO t VALUES (3, 3, 'm')");
        sql.run("CREATE UNIQUE INDEX ON t ((note || v))");
        older.run("COMMIT");
        assertThat(sql.rows("SELECT * FROM t ORDER BY id"))
                .containsExactly("1|1|n", "2|2|n", "3|3|m");
        assertThat(database.verify().problems()).isEmpty();
    }

    @Test
    void dryRunOfARuleOnAnExpressionSeesAnOlderWriterAndBindsNoNewOne() throws Exception {
        older.run("BEGIN; INSERT INTO t VALUES (3, -1)");
        String explain = "EXPLAIN ALTER TABLE t ADD EXCLUDE ((2 / abs(v)) WITH =)";
        Future<?> dryRun = start(explain);
        sql.run("INSERT INTO t VALUES (4, 0); UPDATE t SET v = -2 WHERE id = 4");
        older.run("COMMIT");
        assertThat(((Sql.Outcome) dryRun.get()).rows()).hasSize(4);
    }

    @Test
    void onConflictTakesNoArbiterThatIsStillBeingBuilt() throws Exception {
        older.run("BEGIN; INSERT INTO t VALUES (3, 3)");
        Future<?> alter = start("ALTER TABLE t ADD CONSTRAINT rule UNIQUE (v)");
        String insert = "INSERT INTO t VALUES (4, 4), (5, 4) ON CONFLICT ";
        assertThat(sql.error(insert + "(v) DO NOTHING").state())
                .isEqualTo(SqlState.INVALID_COLUMN_REFERENCE);
        assertThat(sql.error(insert + "ON CONSTRAINT rule DO NOTHING").state())
                .isEqualTo(SqlState.UNDEFINED_OBJECT);
        assertThat(sql.error(insert + "DO NOTHING").state()).isEqualTo(SqlState.UNIQUE_VIOLATION);
        older.run("COMMIT");
        alter.get();
        assertThat(sql.run(insert + "(v) DO NOTHING").count()).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"(v)", "(abs(v)) WHERE v > 0"})
    void filesAsACrashMidwayLeavesThemHaveTheOldSchema(String key, @TempDir Path directory)
            throws Exception {
        Path live = directory.resolve("live");
        Path crashed = directory.resolve("crashed");
        Path later = directory.resolve("later");
        try (SqlDatabase onDisk = SqlDatabase.open(live, Sql.MEMORY)) {
            Sql writer = Sql.on(onDisk);
            Sql blocker = Sql.on(onDisk);
            writer.run("CREATE TABLE t (v int); INSERT INTO t VALUES (1)");
            blocker.run("BEGIN; INSERT INTO t VALUES (2)");
            Future<?> alter = start(Sql.on(onDisk), "CREATE UNIQUE INDEX ON t " + key);
            writer.run("INSERT INTO t VALUES (3); CHECKPOINT; INSERT INTO t VALUES (4)");
            copy(live, crashed);
            blocker.run("COMMIT");
            alter.get();
            writer.run("INSERT INTO t VALUES (5)");
            copy(live, later);
        }
        try (SqlDatabase reopened = SqlDatabase.open(crashed, Sql.MEMORY)) {
            assertThat(
                            Sql.on(reopened)
                                    .rows("INSERT INTO t VALUES (1); SELECT v FROM t ORDER BY v"))
                    .containsExactly("1", "1", "3", "4");
        }
        try (SqlDatabase reopened = SqlDatabase.open(later, Sql.MEMORY)) {
            for (int value = 1; value <= 5; value++) {
                assertThat(Sql.on(reopened).error("INSERT INTO t VALUES ($1)", value).state())
                        .isEqualTo(SqlState.UNIQUE_VIOLATION);
            }
        }
    }

    private Future<?> start(String statement) throws Exception {
        return start(altering, statement);
    }

    private static void copy(Path from, Path to) throws IOException {
        Files.createDirectory(to);
        try (Stream<Path> files = Files.list(from)) {
            for (Path file : files.toList()) {
                Files.copy(file, to.resolve(file.getFileName()));
            }
        }
    }

    /** Returns once the statement waits for an older writer. */
    private Future<?> start(Sql runner, String statement) throws Exception {
        Future<?> alter = thread.submit(() -> runner.run(statement));
        while (!alter.isDone() && !Waiting.isWaiting(runner.session())) {
            Thread.sleep(1);
        }
        assertThat(alter.isDone() ? alter.get() : null)
                .as("the ALTER waits for the older writer")
                .isNull();
        return alter;
    }

    private static SqlException failure(Future<?> alter) {
        return (SqlException) catchThrowableOfType(ExecutionException.class, alter::get).getCause();
    }
}
