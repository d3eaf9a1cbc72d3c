package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.Verification;
import dev.holdfast.testing.Sql;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConcurrentStorageTest {
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final SimulatedDisk disk = new SimulatedDisk();

    @TempDir Path directory;

    @AfterEach
    void stopThreads() {
        threads.shutdownNow();
    }

    @Test
    void oneSyncServesAllTheCommitsThatWait() throws InterruptedException, ExecutionException {
        try (SqlDatabase database = disk.openDatabase(Sql.MEMORY)) {
            Sql.on(database).run("CREATE TABLE t (id int)");
            int start = disk.position();
            AtomicInteger syncs = new AtomicInteger();
            disk.inject(
                    (call, file) -> {
                        // The first sync lasts until all eight frames are written.
                        if (call.equals("sync") && syncs.incrementAndGet() == 1) {
                            while (disk.history().stream()
                                            .skip(start)
                                            .filter(
                                                    event ->
                                                            event instanceof DiskEvent.Write write
                                                                    && write.bytes().remaining()
                                                                            > 16)
                                            .count()
                                    < 8) {
                                LockSupport.parkNanos(1_000_000);
                            }
                        }
                    });
            for (Future<Sql.Outcome> commit :
                    threads.invokeAll(
                            Collections.<Callable<Sql.Outcome>>nCopies(
                                    8, () -> Sql.on(database).run("INSERT INTO t VALUES (1)")))) {
                assertThat(commit.get().count()).isEqualTo(1);
            }
            assertThat(syncs.get()).isLessThanOrEqualTo(4);
        }
    }

    @Test
    void anAsynchronousCommitBecomesDurableByItself() throws InterruptedException {
        try (SqlDatabase database = disk.openDatabase(Sql.MEMORY)) {
            Sql.on(database).run("CREATE TABLE t (id int)");
            Thread committer = Thread.currentThread();
            disk.inject(
                    (call, file) ->
                            assertThat(call.equals("sync") && Thread.currentThread() == committer)
                                    .as("the commit syncs")
                                    .isFalse());
            Sql.on(database).run("SET synchronous_commit = off; INSERT INTO t VALUES (1)");
            disk.mend();
            for (String count = "0"; count.equals("0"); Thread.sleep(50)) {
                try (SqlDatabase recovered =
                        PowerCut.after(disk.history(), PowerCut.Loss.ALL, 0)
                                .openDatabase(Sql.MEMORY)) {
                    count = Sql.on(recovered).row("SELECT count(*) FROM t");
                }
            }
        }
    }

    @Test
    void writersGoOnWhileACheckpointWaitsForTheDisk()
            throws InterruptedException, ExecutionException {
        try (SqlDatabase database = disk.openDatabase(Sql.MEMORY)) {
            Sql sql = Sql.on(database);
            sql.run("CREATE TABLE t (id int PRIMARY KEY, n int); INSERT INTO t VALUES (1, 1)");
            Semaphore arrived = new Semaphore(0);
            Semaphore proceed = new Semaphore(0);
            disk.inject(
                    (call, file) -> {
                        if (call.equals("sync") && file.equals("data")) {
                            disk.mend();
                            arrived.release();
                            proceed.acquireUninterruptibly();
                        }
                    });
            Future<Sql.Outcome> checkpoint =
                    threads.submit(() -> Sql.on(database).run("CHECKPOINT"));
            arrived.acquire();
            sql.run("UPDATE t SET n = 2; INSERT INTO t VALUES (2, 3)");
            List<DiskEvent> during = disk.history();
            proceed.release();
            checkpoint.get();
            for (List<DiskEvent> events : List.of(during, disk.history())) {
                try (SqlDatabase recovered =
                        PowerCut.after(events, PowerCut.Loss.ALL, 0).openDatabase(Sql.MEMORY)) {
                    assertThat(Sql.on(recovered).rows("SELECT * FROM t"))
                            .containsExactly("1|2", "2|3");
                }
            }
        }
    }

    @Test
    void aCheckpointPilesUpNoPagesBehindASlowSync() {
        try (SqlDatabase database = disk.openDatabase(Sql.MEMORY)) {
            Sql sql = Sql.on(database);
            sql.run("CREATE TABLE t (id int); INSERT INTO t SELECT generate_series(1, 300000)");
            sql.run("BEGIN" + "; CREATE UNIQUE INDEX ON t (id)".repeat(10));
            int start = disk.position();
            AtomicLong writtenMeanwhile = new AtomicLong();
            disk.inject(
                    (call, file) -> {
                        if (call.equals("sync") && file.equals("data")) {
                            disk.mend();
                            int position = disk.position();
                            LockSupport.parkNanos(1_500_000_000);
                            writtenMeanwhile.set(disk.bytesWrittenSince(position));
                        }
                    });
            sql.run("COMMIT");
            assertThat(disk.bytesWrittenSince(start)).isGreaterThan(36 << 20);
            assertThat(writtenMeanwhile.get()).isLessThan(20 << 20);
        }
    }

    @Test
    void indexesThatARejectingLoadWroteEarlyTakeLaterChanges() throws IOException {
        Path file = directory.resolve("rows.csv");
        Files.write(
                file,
                IntStream.range(0, 140_000)
                        .mapToObj(i -> (i % 1000 == 999 ? i - 1 : i) + "," + i % 7)
                        .toList());
        String load =
                "COPY t FROM '" + file + "' (FORMAT csv, ON_ERROR reject, REJECT_TABLE rejects)";
        try (SqlDatabase database = disk.openDatabase(Sql.MEMORY)) {
            Sql sql = Sql.on(database);
            sql.run("CREATE TABLE t (id int PRIMARY KEY, kind int); CREATE INDEX ON t (kind)");
            sql.run("BEGIN; " + load + "; ROLLBACK");
            sql.run(
                    "BEGIN; "
                            + load
                            + "; DELETE FROM t WHERE id < 500; INSERT INTO t VALUES (999, 1); COMMIT");
            try (SqlDatabase recovered =
                    PowerCut.after(disk.history(), PowerCut.Loss.ALL, 0).openDatabase(Sql.MEMORY)) {
                assertThat(recovered.verify())
                        .isEqualTo(new Verification(2, 139_361 + 140, List.of()));
                assertThat(
                                Sql.on(recovered)
                                        .row(
                                                "SELECT column_values[1] FROM rejects WHERE line = 140000"))
                        .isEqualTo("139998");
            }
        }
    }

    @Test
    void anInterruptedThreadClosesNoFile() {
        try (SqlDatabase database = SqlDatabase.open(directory, 2 << 20)) {
            Sql sql = Sql.on(database);
            sql.run("CREATE TABLE t (id int PRIMARY KEY, note text)");
            Thread.currentThread().interrupt();
            try {
                sql.run(
                        "INSERT INTO t SELECT g, repeat('x', 30) FROM generate_series(1, 60000) g; INSERT INTO t VALUES (0, ''); CHECKPOINT");
            } finally {
                assertThat(Thread.interrupted()).as("the interrupt is kept").isTrue();
            }
            Sql.on(database).run("INSERT INTO t VALUES (-1, '')");
            assertThat(database.verify()).isEqualTo(new Verification(1, 60_002, List.of()));
        }
    }

    @Test
    void closingStopsRunningStatementsBeforeItFreesTheirMemory()
            throws InterruptedException, ExecutionException {
        String sum = "SELECT sum(length(note)) FROM t WHERE id > 0";
        for (int round = 0; round < 5; round++) {
            SqlDatabase database = SqlDatabase.open(directory.resolve("db" + round), 8 << 20);
            Sql.on(database)
                    .run(
                            "CREATE TABLE t (id int, note text); INSERT INTO t SELECT g, repeat('x', 40) FROM generate_series(1, 30000) g");
            CountDownLatch running = new CountDownLatch(4);
            List<Future<SqlException>> ends = new ArrayList<>();
            for (String statement :
                    List.of(
                            sum,
                            "SELECT * FROM t WHERE id % 50 = 0",
                            "INSERT INTO t SELECT -g, 'y' FROM generate_series(1, 5000) g",
                            "CHECKPOINT")) {
                Sql sql = Sql.on(database);
                ends.add(
                        threads.submit(
                                () ->
                                        catchThrowableOfType(
                                                SqlException.class,
                                                () -> {
                                                    for (boolean first = true; ; first = false) {
                                                        sql.run(statement);
                                                        if (first) {
                                                            running.countDown();
                                                        }
                                                        assertThat(sql.row(sum))
                                                                .isEqualTo("1200000");
                                                    }
                                                })));
            }
            running.await();
            database.close();
            for (Future<SqlException> end : ends) {
                assertThat(end.get().state().code()).isIn("57P01", "08003");
            }
        }
    }

    /** The validation starts while the copy is being committed, or the other way round. */
    @Test
    void aVacuumBesideValidationsLosesNoTable() throws InterruptedException, ExecutionException {
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY)) {
            Sql sql = Sql.on(database);
            sql.run(
                    "CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1), (2); ALTER TABLE t ADD CONSTRAINT c CHECK (id > 0) NOT VALID");
            Future<?> vacuums =
                    threads.submit(
                            () -> {
                                Sql own = Sql.on(database);
                                for (int i = 0; i < 300; i++) {
                                    own.run("VACUUM t");
                                }
                            });
            while (!vacuums.isDone()) {
                sql.run("ALTER TABLE t VALIDATE CONSTRAINT c");
            }
            vacuums.get();
            assertThat(database.verify()).isEqualTo(new Verification(1, 2, List.of()));
        }
    }

    @Test
    void backupsAndVacuumsAmongWritersKeepEveryTransactionWhole()
            throws InterruptedException, ExecutionException {
        try (SqlDatabase database = SqlDatabase.open(directory.resolve("live"), 3 << 20)) {
            Sql sql = Sql.on(database);
            sql.run(
                    "CREATE TABLE account (id int PRIMARY KEY, balance int, note text); CREATE TABLE entry (account int REFERENCES account, amount int)");
            sql.run(
                    "INSERT INTO account SELECT g, 0, repeat('x', 30) FROM generate_series(0, 49999) g");
            AtomicBoolean stop = new AtomicBoolean();
            AtomicInteger commits = new AtomicInteger();
            List<Future<Boolean>> writers = new ArrayList<>();
            for (int writer = 0; writer < 2; writer++) {
                Random random = new Random(writer);
                writers.add(
                        threads.submit(
                                () -> {
                                    Sql own = Sql.on(database);
                                    while (!stop.get()) {
                                        commits.addAndGet(deposit(own, random) ? 1 : 0);
                                    }
                                    return true;
                                }));
            }
            for (int round = 0; round < 4; round++) {
                int before = commits.get();
                database.backup(directory.resolve("copy" + round));
                vacuum(sql);
                try (SqlDatabase copy =
                        SqlDatabase.open(directory.resolve("copy" + round), Sql.MEMORY)) {
                    String entries = Sql.on(copy).row("SELECT count(*) FROM entry");
                    assertThat(Integer.parseInt(entries)).isGreaterThanOrEqualTo(before);
                    assertThat(Sql.on(copy).row("SELECT sum(balance) FROM account"))
                            .isEqualTo(entries);
                    assertThat(copy.verify().problems()).isEmpty();
                }
            }
            stop.set(true);
            for (Future<Boolean> writer : writers) {
                writer.get();
            }
            assertThat(sql.row("SELECT sum(balance) FROM account"))
                    .isEqualTo(String.valueOf(commits.get()));
            assertThat(database.verify().problems()).isEmpty();
        }
    }

    private static void vacuum(Sql sql) {
        try {
            sql.run("VACUUM");
        } catch (SqlException e) {
            assertThat(e.state()).isEqualTo(SqlState.DEADLOCK_DETECTED);
        }
    }

    private static boolean deposit(Sql sql, Random random) {
        int account = random.nextInt(50_000);
        boolean commits = random.nextInt(4) > 0;
        try {
            sql.run(
                    "BEGIN; INSERT INTO entry VALUES ("
                            + account
                            + ", 1); UPDATE account SET balance = balance + 1 WHERE id = "
                            + account);
        } catch (SqlException e) {
            assertThat(e.state()).isEqualTo(SqlState.DEADLOCK_DETECTED);
            commits = false;
        }
        sql.run(
                (random.nextInt(8) == 0 && commits ? "CHECKPOINT; " : "")
                        + (commits ? "COMMIT" : "ROLLBACK"));
        return commits;
    }
}
