package dev.holdfast.bench.peers;

import dev.holdfast.bench.data.Workload;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The jobs that run one statement per row. */
final class RowJobs {
    private static final int COMMITS = 2000;
    private static final int POINT_OPERATIONS = 5000;

    private RowJobs() {}

    /**
     * A tenth as many rows as there are orders. DuckDB and PostgreSQL get fewer, and their time is
     * scaled.
     */
    static Trial.Timing rows(Trial trial) throws Exception {
        int shrinkage = trial.peer == Peer.DUCKDB ? 50 : trial.peer == Peer.POSTGRES ? 5 : 1;
        int count = trial.workload.orders() / 10 / shrinkage;
        List<List<@Nullable Object>> rows =
                IntStream.range(0, count).mapToObj(trial.workload::order).toList();
        trial.recreate("orders", Workload.ORDERS);
        Trial.Timing timing =
                trial.time(
                        () ->
                                Trial.inOneTransaction(
                                        trial.connection, "orders", 0, count, rows::get));
        trial.expect("SELECT count(*) FROM orders", count);
        LoadJobs.expectRulesHold(trial);
        return new Trial.Timing(timing.millis() * shrinkage, timing.deferredMillis());
    }

    /** Rows that each commit by themselves, shared among some connections. */
    static Job.Body commits(int writers) {
        return trial -> {
            trial.recreate("orders", Workload.ORDERS);
            int each = Math.min(COMMITS, trial.workload.orders()) / writers;
            List<Connection> connections = new ArrayList<>();
            ExecutorService threads = Executors.newFixedThreadPool(writers);
            journal(trial, "WAL");
            try {
                while (connections.size() < writers) {
                    connections.add(trial.site.connect());
                }
                Trial.Timing timing =
                        trial.time(() -> insertOnAll(trial, connections, each, threads));
                trial.expect("SELECT count(*) FROM orders", (long) each * writers);
                return timing;
            } finally {
                threads.shutdown();
                for (Connection connection : connections) {
                    connection.close();
                }
                journal(trial, "DELETE");
            }
        };
    }

    /** Refuses one duplicate after another in a full table. */
    static Trial.Timing refuseDuplicates(Trial trial) throws Exception {
        trial.ensureLoaded();
        return trial.time(
                () -> {
                    for (int number = 0; number < POINT_OPERATIONS; number++) {
                        trial.expectRefused(
                                "INSERT INTO orders VALUES ("
                                        + Workload.key(number)
                                        + ", "
                                        + Workload.key(0)
                                        + ", 'new', 1, 1, '2024-01-01', NULL)");
                    }
                });
    }

    /** Deletes one parent after another, with its children, and takes it all back. */
    static Trial.Timing deleteParents(Trial trial) throws Exception {
        trial.ensureLoaded();
        trial.execute("BEGIN");
        long start = System.nanoTime();
        for (int number = 0; number < POINT_OPERATIONS; number++) {
            trial.execute("DELETE FROM customers WHERE id = " + Workload.key(number));
        }
        double millis = (System.nanoTime() - start) / 1e6;
        trial.expect("SELECT count(*) FROM orders WHERE customer_id = " + Workload.key(0), 0);
        trial.execute("ROLLBACK");
        return new Trial.Timing(millis, 0);
    }

    private static void insertOnAll(
            Trial trial, List<Connection> connections, int each, ExecutorService threads)
            throws InterruptedException, ExecutionException {
        List<Future<Integer>> writers = new ArrayList<>();
        for (Connection connection : connections) {
            int first = writers.size() * each;
            writers.add(
                    threads.submit(
                            () -> {
                                Workload.insertEach(
                                        connection,
                                        "orders",
                                        first,
                                        first + each,
                                        trial.workload::order);
                                return each;
                            }));
        }
        for (Future<Integer> writer : writers) {
            writer.get();
        }
    }

    /** SQLite commits single rows fastest with a write-ahead log, and bulk loads without one. */
    private static void journal(Trial trial, String mode) throws SQLException {
        if (trial.peer == Peer.SQLITE) {
            trial.execute("PRAGMA journal_mode = " + mode);
        }
    }
}
