package dev.holdfast.sql.alter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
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

    @Test
    void cancelLeavesTheOldSchema() throws Exception {
        older.run("BEGIN; INSERT INTO t VALUES (3, 3)");
        Future<?> alter = start("ALTER TABLE t ADD CONSTRAINT rule UNIQUE (v)");
        altering.session().cancel();
        assertThat(failure(alter).state()).isEqualTo(SqlState.QUERY_CANCELED);
        older.run("INSERT INTO t VALUES (4, 3); COMMIT");
        assertThat(sql.rows("SELECT 1 FROM pg_indexes WHERE tablename = 't'")).isEmpty();
    }

    @Test
    void filesAsACrashMidwayLeavesThemHaveTheOldSchema(@TempDir Path directory) throws Exception {
        Path live = directory.resolve("live");
        Path crashed = Files.createDirectory(directory.resolve("crashed"));
        try (SqlDatabase onDisk = SqlDatabase.open(live, Sql.MEMORY)) {
            Sql writer = Sql.on(onDisk);
            Sql blocker = Sql.on(onDisk);
            writer.run("CREATE TABLE t (v int); INSERT INTO t VALUES (1)");
            blocker.run("BEGIN; INSERT INTO t VALUES (2)");
            Future<?> alter =
                    start(Sql.on(onDisk), writer, "ALTER TABLE t ADD CONSTRAINT rule UNIQUE (v)");
            writer.run("INSERT INTO t VALUES (3); CHECKPOINT; INSERT INTO t VALUES (4)");
            try (Stream<Path> files = Files.list(live)) {
                for (Path file : files.toList()) {
                    Files.copy(file, crashed.resolve(file.getFileName()));
                }
            }
            blocker.run("COMMIT");
            alter.get();
        }
        try (SqlDatabase reopened = SqlDatabase.open(crashed, Sql.MEMORY)) {
            assertThat(
                            Sql.on(reopened)
                                    .rows("INSERT INTO t VALUES (1); SELECT v FROM t ORDER BY v"))
                    .containsExactly("1", "1", "3", "4");
        }
        try (SqlDatabase reopened = SqlDatabase.open(live, Sql.MEMORY)) {
            for (int value = 1; value <= 4; value++) {
                assertThat(Sql.on(reopened).error("INSERT INTO t VALUES ($1)", value).state())
                        .isEqualTo(SqlState.UNIQUE_VIOLATION);
            }
        }
    }

    private Future<?> start(String statement) throws Exception {
        return start(altering, sql, statement);
    }

    /** Returns once other sessions know of a new constraint. */
    private Future<?> start(Sql runner, Sql watcher, String statement) throws Exception {
        Future<?> alter = thread.submit(() -> runner.run(statement));
        while (!alter.isDone()
                && watcher.rows(
                                "SELECT 1 FROM information_schema.table_constraints WHERE table_name = 't'")
                        .isEmpty()) {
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
