package dev.holdfast.sql.alter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Adds a constraint again and again while others write. */
class AlterRaceTest {
    private static final int ROWS = 6000;
    private static final int ROUNDS = Boolean.getBoolean("holdfast.long") ? 2000 : 12;

    /** The bad writes touch only rows with a negative id, and parents that only they refer to. */
    private enum Race {
        CHECK(
                "CHECK (v > 0)",
                "SELECT count(*) FROM t WHERE v <= 0",
                "INSERT INTO t VALUES (-1, -1, 0)",
                "UPDATE t SET v = 0 WHERE id = -2"),
        NOT_NULL(
                "NOT NULL v",
                "SELECT count(*) FROM t WHERE v IS NULL",
                "INSERT INTO t VALUES (-1, NULL, 0)",
                "UPDATE t SET v = NULL WHERE id = -2"),
        UNIQUE(
                "UNIQUE (v)",
                "SELECT count(*) - count(DISTINCT v) FROM t",
                "INSERT INTO t VALUES (-1, 5000, 0)",
                "UPDATE t SET v = 3 WHERE id = -2"),
        FOREIGN_KEY(
                "FOREIGN KEY (v) REFERENCES p",
                "SELECT count(*) FROM t WHERE v NOT IN (SELECT id FROM p)",
                "INSERT INTO t VALUES (-1, -1, 0)",
                "DELETE FROM p WHERE id = 9999"),
        EXPRESSION(
                "CREATE UNIQUE INDEX rule ON t ((v + 0 * u))",
                "SELECT count(*) - count(DISTINCT v) FROM t",
                "INSERT INTO t VALUES (-1, 5000, 0)",
                "UPDATE t SET v = 3 WHERE id = -2"),
        PARTIAL(
                "CREATE UNIQUE INDEX rule ON t (abs(v)) WHERE u % 2 = 0 OR v IN (3, 5000)",
                "SELECT count(*) - count(DISTINCT v) FROM t",
                "INSERT INTO t VALUES (-1, 5000, 0)",
                "UPDATE t SET v = 3 WHERE id = -2"),
        EXCLUSION(
                "EXCLUDE USING gist (int4range(v, v + 1) WITH &&) WHERE (u >= 0)",
                "SELECT count(*) - count(DISTINCT v) FROM t",
                "INSERT INTO t VALUES (-1, 5000, 0)",
                "UPDATE t SET v = 3 WHERE id = -2");

        final String rule;
        final String countOfBadRows;
        final String oneBadWrite;
        final String otherBadWrite;

        Race(String rule, String countOfBadRows, String oneBadWrite, String otherBadWrite) {
            this.rule = rule;
            this.countOfBadRows = countOfBadRows;
            this.oneBadWrite = oneBadWrite;
            this.otherBadWrite = otherBadWrite;
        }

        String statement() {
            return rule.startsWith("CREATE") ? rule : "ALTER TABLE t ADD CONSTRAINT rule " + rule;
        }
    }

    @ParameterizedTest
    @EnumSource(Race.class)
    void validConstraintNeverHasBadRowsAndGoodWritersNeverStopIt(Race race) throws Exception {
        ExecutorService threads = Executors.newFixedThreadPool(3);
        AtomicBoolean done = new AtomicBoolean();
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY)) {
            Sql sql = Sql.on(database);
            Sql bad = Sql.on(database);
            sql.run(
                    "CREATE TABLE p (id int PRIMARY KEY); INSERT INTO p SELECT g FROM generate_series(1, 9998) g; CREATE TABLE t (id int PRIMARY KEY, v int, w int, u int DEFAULT 0); CREATE INDEX ON t (w)");
            sql.run("INSERT INTO t SELECT g, g, 0 FROM generate_series(1, " + ROWS + ") g");
            List<Future<?>> good =
                    List.of(
                            threads.submit(() -> writeWell(Sql.on(database), 0, done)),
                            threads.submit(() -> writeWell(Sql.on(database), 1, done)));
            Random random = new Random(race.rule.hashCode());
            for (int round = 0; round < ROUNDS; round++) {
                sql.run(
                        "ALTER TABLE t DROP CONSTRAINT IF EXISTS rule; DROP INDEX IF EXISTS rule; DELETE FROM t WHERE id < 0; INSERT INTO p VALUES (9999) ON CONFLICT DO NOTHING; INSERT INTO t VALUES (-2, 9999, 0)");
                String write = random.nextBoolean() ? race.oneBadWrite : race.otherBadWrite;
                String ending = random.nextInt(3) == 0 ? "ROLLBACK" : "COMMIT";
                long delay = (long) Math.pow(10, 4 + 3.3 * random.nextDouble());
                Future<Boolean> spoiled =
                        threads.submit(
                                () -> {
                                    LockSupport.parkNanos(delay);
                                    boolean written = succeeds(bad, "BEGIN; " + write);
                                    return succeeds(bad, ending)
                                            && written
                                            && ending.equals("COMMIT");
                                });
                boolean added = succeeds(sql, race.statement());
                assertThat(added)
                        .as("round %d: the rule is added exactly if no bad row is committed", round)
                        .isNotEqualTo(spoiled.get());
                assertThat(sql.row(race.countOfBadRows)).isEqualTo(added ? "0" : "1");
                assertThat(database.verify().problems()).isEmpty();
            }
            done.set(true);
            for (Future<?> writer : good) {
                writer.get();
            }
        } finally {
            done.set(true);
            threads.shutdown();
        }
    }

    /** Moves rows, and adds and removes a child with its parent. Any refusal fails the test. */
    private static void writeWell(Sql sql, int writer, AtomicBoolean done) {
        Random random = new Random(writer);
        int own = 20_000 + writer;
        while (!done.get()) {
            sql.run(
                    "UPDATE t SET w = w + 1 WHERE id = $1",
                    1 + 2 * random.nextInt(ROWS / 2) + writer);
            sql.run(
                    "BEGIN; UPDATE t SET u = u + 1 WHERE id = $1; "
                            + (random.nextBoolean() ? "COMMIT" : "ROLLBACK"),
                    1 + 2 * random.nextInt(ROWS / 2) + writer);
            sql.run("INSERT INTO p VALUES ($1); INSERT INTO t VALUES ($1, $1, 0)", own);
            sql.run("DELETE FROM t WHERE id = $1; DELETE FROM p WHERE id = $1", own);
        }
    }

    private static boolean succeeds(Sql sql, String statement) {
        try {
            sql.run(statement);
            return true;
        } catch (SqlException e) {
            assertThat(e.state().code()).as(e.getMessage()).startsWith("23");
            return false;
        }
    }
}
