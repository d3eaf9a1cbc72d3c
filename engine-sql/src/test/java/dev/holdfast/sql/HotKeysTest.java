package dev.holdfast.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Many connections fight over a few keys. */
class HotKeysTest {
    private static final int THREADS = 6;
    private static final int ROUNDS =
            300
                    * (Boolean.getBoolean("holdfast.long")
                            ? Integer.getInteger("holdfast.longFactor", 50)
                            : 1);
    private static final List<String> LEVELS =
            List.of("READ COMMITTED", "READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE");

    /** Each {@code #} stands for one of the hot keys. */
    private static final List<String> CHANGES =
            List.of(
                    "INSERT INTO p VALUES (#, #, 0)",
                    "INSERT INTO p VALUES (#, NULL, 0), (#, NULL, 0) ON CONFLICT DO NOTHING",
                    "INSERT INTO p VALUES (#, NULL, 0) ON CONFLICT (id) DO UPDATE SET code = #",
                    "UPDATE p SET id = # WHERE id = #",
                    "UPDATE p SET code = #, n = n + 1 WHERE id = #",
                    "UPDATE p SET n = n + 1",
                    "DELETE FROM p WHERE id = #",
                    "INSERT INTO casc VALUES (#, #)",
                    "UPDATE casc SET pid = # WHERE id = #",
                    "UPDATE casc SET id = # WHERE pid = #",
                    "INSERT INTO grand VALUES (#)",
                    "INSERT INTO plain VALUES (#, #)",
                    "DELETE FROM plain WHERE pid <> #",
                    "INSERT INTO late VALUES (#, #)",
                    "UPDATE late SET id = # WHERE pid = #",
                    "DELETE FROM late WHERE id <> #",
                    "SET CONSTRAINTS ALL IMMEDIATE",
                    "SELECT * FROM p WHERE id = # FOR SHARE",
                    "SELECT FROM p WHERE id = # FOR KEY SHARE",
                    "SELECT FROM casc WHERE id = # FOR UPDATE",
                    // Enough changes for the transaction to fold them.
                    "UPDATE p SET tag = coalesce(tag, 0) + 1 WHERE id = #;".repeat(9),
                    "UPDATE late SET id = id + 4 WHERE id < 4; UPDATE late SET id = id - 4 WHERE id >= 4;"
                            .repeat(4),
                    "INSERT INTO p VALUES (#) ON CONFLICT DO NOTHING; DELETE FROM p WHERE id = # AND code IS NULL;"
                            .repeat(6),
                    "SAVEPOINT s",
                    "ROLLBACK TO s");

    private static final List<String> FAULTS =
            List.of(
                    "SELECT id FROM p GROUP BY id HAVING count(*) > 1",
                    "SELECT code FROM p GROUP BY code HAVING count(code) > 1",
                    "SELECT id FROM casc GROUP BY id HAVING count(*) > 1",
                    "SELECT id FROM late GROUP BY id HAVING count(*) > 1",
                    "SELECT pid FROM casc EXCEPT SELECT id FROM p",
                    "SELECT pid FROM plain EXCEPT SELECT id FROM p",
                    "SELECT pid FROM late EXCEPT SELECT id FROM p",
                    "SELECT cid FROM grand WHERE cid IS NOT NULL EXCEPT SELECT id FROM casc");

    private SqlDatabase database;
    private Sql sql;

    @BeforeEach
    void open() {
        database = SqlDatabase.inMemory(Sql.MEMORY);
        sql = Sql.on(database);
    }

    @AfterEach
    void close() {
        database.close();
    }

    @Test
    void noSnapshotHoldsAnOrphanOrADuplicate() throws Exception {
        sql.run(
                """
                CREATE TABLE p (id int PRIMARY KEY, code int UNIQUE, n int, tag int);
                CREATE INDEX ON p (tag);
                CREATE TABLE casc (id int PRIMARY KEY, pid int REFERENCES p ON DELETE CASCADE ON UPDATE CASCADE);
                CREATE TABLE grand (cid int REFERENCES casc ON DELETE SET NULL ON UPDATE CASCADE);
                CREATE TABLE plain (id int, pid int REFERENCES p ON UPDATE RESTRICT);
                CREATE TABLE late (id int UNIQUE INITIALLY DEFERRED, pid int REFERENCES p INITIALLY DEFERRED)""");
        String faults =
                String.join(
                        " UNION ALL ", FAULTS.stream().map(query -> "(" + query + ")").toList());
        AtomicInteger commits = new AtomicInteger();
        inParallel(
                (own, random) -> {
                    try {
                        own.run(
                                "BEGIN ISOLATION LEVEL "
                                        + LEVELS.get(random.nextInt(LEVELS.size()))
                                        + "; SAVEPOINT s");
                        for (int steps = random.nextInt(1, 5); steps > 0; steps--) {
                            own.run(withKeys(CHANGES.get(random.nextInt(CHANGES.size())), random));
                            LockSupport.parkNanos(1000);
                        }
                        own.run("COMMIT");
                        commits.incrementAndGet();
                    } catch (SqlException e) {
                        assertThat(e.state().code())
                                .as(e.getMessage())
                                .isIn("23001", "23503", "23505", "40001", "40P01");
                        own.run("ROLLBACK");
                    }
                    assertThat(own.rows(faults)).isEmpty();
                });
        assertThat(commits.get()).isGreaterThan(ROUNDS);
    }

    @Test
    void upsertsAndIncrementsNeitherFailNorGetLost() throws Exception {
        sql.run(
                "CREATE TABLE t (id int PRIMARY KEY, twin int UNIQUE, n int, moves int); CREATE INDEX ON t (moves)");
        AtomicInteger added = new AtomicInteger();
        AtomicInteger started = new AtomicInteger();
        inParallel(
                (own, random) -> {
                    int key = started.getAndIncrement() / (2 * THREADS);
                    String change =
                            switch (random.nextInt(4)) {
                                case 0 -> "UPDATE t SET n = n + 1 WHERE id = $1";
                                case 1 -> "UPDATE t SET n = n + 1, moves = moves + 1 WHERE id = $1";
                                default ->
                                        "INSERT INTO t VALUES ($1, $1, 1, 0) ON CONFLICT (id) DO UPDATE SET n = t.n + 1";
                            };
                    added.addAndGet((int) own.run(change, key).count());
                });
        assertThat(sql.row("SELECT sum(n) FROM t")).isEqualTo(added.toString());
    }

    @Test
    void aLargeUpdateFinishesAmongSmallOnes() throws Exception {
        sql.run(
                "CREATE TABLE t (id int PRIMARY KEY, n int); INSERT INTO t SELECT g, 0 FROM generate_series(0, 49999) g");
        AtomicBoolean taken = new AtomicBoolean();
        AtomicBoolean done = new AtomicBoolean();
        AtomicInteger added = new AtomicInteger();
        inParallel(
                (own, random) -> {
                    if (added.get() > THREADS && !taken.getAndSet(true)) {
                        try {
                            added.addAndGet((int) own.run("UPDATE t SET n = n + 1").count());
                        } finally {
                            done.set(true);
                        }
                    }
                    do {
                        added.addAndGet(
                                (int)
                                        own.run(
                                                        "UPDATE t SET n = n + 1 WHERE id = $1",
                                                        random.nextInt(50_000))
                                                .count());
                    } while (taken.get() && !done.get());
                });
        assertThat(added.get()).isGreaterThan(50_000);
        assertThat(sql.row("SELECT sum(n) FROM t")).isEqualTo(added.toString());
    }

    @Test
    void serializableWritersNeverOverfillALimitThatTheyEachCheck() throws Exception {
        sql.run("CREATE TABLE seat (taken int)");
        inParallel(
                (own, random) -> {
                    try {
                        own.run("BEGIN ISOLATION LEVEL SERIALIZABLE");
                        int taken = Integer.parseInt(own.row("SELECT count(*) FROM seat"));
                        assertThat(taken).isLessThanOrEqualTo(2);
                        LockSupport.parkNanos(1000);
                        own.run(
                                taken < 2
                                        ? "INSERT INTO seat VALUES (1); COMMIT"
                                        : "DELETE FROM seat; COMMIT");
                    } catch (SqlException e) {
                        assertThat(e.state().code()).as(e.getMessage()).isEqualTo("40001");
                        own.run("ROLLBACK");
                    }
                });
    }

    private static String withKeys(String template, SplittableRandom random) {
        return Pattern.compile("#")
                .matcher(template)
                .replaceAll(hole -> Integer.toString(random.nextInt(4)));
    }

    /** The timeout turns a hang into a failure. */
    private void inParallel(BiConsumer<Sql, SplittableRandom> round) throws Exception {
        List<Callable<Boolean>> workers = new ArrayList<>();
        for (int thread = 0; thread < THREADS; thread++) {
            SplittableRandom random = new SplittableRandom(thread);
            workers.add(
                    () -> {
                        try (Sql own = Sql.on(database)) {
                            own.run("SET statement_timeout = '1min'");
                            for (int i = 0; i < ROUNDS; i++) {
                                round.accept(own, random);
                            }
                        }
                        return true;
                    });
        }
        ExecutorService threads = Executors.newFixedThreadPool(THREADS);
        try {
            for (Future<Boolean> worker : threads.invokeAll(workers)) {
                worker.get();
            }
        } finally {
            threads.shutdown();
        }
    }
}
