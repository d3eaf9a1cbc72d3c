package dev.holdfast.bench.peers;

import dev.holdfast.Session;
import dev.holdfast.bench.data.ArrowOrders;
import dev.holdfast.bench.data.Workload;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.arrow.c.ArrowArrayStream;
import org.apache.arrow.c.Data;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.duckdb.DuckDBConnection;
import org.jspecify.annotations.Nullable;

/** The jobs that put many rows into an empty table. */
final class LoadJobs {
    private static final String ADD_RULES =
            "ALTER TABLE orders ADD PRIMARY KEY (id), ADD UNIQUE (ref), ADD FOREIGN KEY (customer_id) REFERENCES customers ON DELETE CASCADE,"
                    + " ADD CHECK (qty > 0), ADD CHECK (price >= 0), ADD CHECK (shipped >= placed), ALTER customer_id SET NOT NULL, ALTER ref SET NOT NULL,"
                    + " ALTER qty SET NOT NULL, ALTER price SET NOT NULL, ALTER placed SET NOT NULL";
    private static final String LOAD = "INSERT INTO orders SELECT * FROM staged";
    private static final int SLOT_MINUTES = 30;

    private LoadJobs() {}

    static Trial.Timing bare(Trial trial) throws Exception {
        trial.recreate("orders", Workload.BARE_ORDERS);
        Trial.Timing timing = trial.time(LOAD);
        trial.expect("SELECT sum(qty) FROM orders", trial.number("SELECT sum(qty) FROM staged"));
        return timing;
    }

    static Trial.Timing load(Trial trial) throws Exception {
        Trial.Timing timing = intoOrders(trial, Workload.ORDERS, () -> trial.execute(LOAD));
        trial.markLoaded();
        return timing;
    }

    /** PostgreSQL's fastest route, against which Holdfast runs its ordinary load. */
    static Trial.Timing loadFirst(Trial trial) throws Exception {
        return trial.peer == Peer.HOLDFAST
                ? load(trial)
                : intoOrders(
                        trial,
                        Workload.BARE_ORDERS,
                        () -> trial.execute("BEGIN", LOAD, ADD_RULES, "COMMIT"));
    }

    static Trial.Timing csv(Trial trial) throws Exception {
        Path file = trial.scratch.orders(trial.workload);
        return intoOrders(
                trial, Workload.ORDERS, () -> trial.execute(Trial.copy("orders", file, "")));
    }

    /** Each engine reads the same file, which DuckDB has written with its defaults. */
    static Trial.Timing parquet(Trial trial) throws Exception {
        Path file = trial.scratch.resolve("staged-" + trial.workload.orders() + ".parquet");
        String copy = "'" + file.toString().replace("'", "''") + "' (FORMAT parquet)";
        if (!Files.exists(file)) {
            Path csv = trial.scratch.orders(trial.workload);
            try (Connection writer = DriverManager.getConnection("jdbc:duckdb:");
                    Statement statement = writer.createStatement()) {
                statement.execute("CREATE TABLE orders " + Workload.BARE_ORDERS);
                statement.execute(Trial.copy("orders", csv, ""));
                statement.execute("COPY orders TO " + copy);
            }
        }
        return intoOrders(trial, Workload.ORDERS, () -> trial.execute("COPY orders FROM " + copy));
    }

    static Trial.Timing csvWithRejects(Trial trial) throws Exception {
        int rows = trial.workload.orders();
        Path file = trial.csv("spoilt", rows, trial.workload::spoiltOrder);
        trial.recreate("orders", Workload.ORDERS);
        trial.execute("DROP TABLE IF EXISTS rejects");
        Trial.Timing timing =
                trial.time(Trial.copy("orders", file, ", ON_ERROR reject, REJECT_TABLE rejects"));
        trial.expect("SELECT count(*) FROM orders", rows - rows / 100);
        trial.expect("SELECT count(*) FROM rejects", rows / 100);
        return timing;
    }

    static Trial.Timing arrow(Trial trial) throws Exception {
        try (BufferAllocator allocator = new RootAllocator();
                ArrowOrders orders = new ArrowOrders(trial.workload, allocator);
                ArrowArrayStream stream = ArrowArrayStream.allocateNew(allocator)) {
            if (trial.peer == Peer.HOLDFAST) {
                return intoOrders(
                        trial,
                        Workload.ORDERS,
                        () -> trial.connection.unwrap(Session.class).append("orders", orders));
            }
            Data.exportArrayStream(allocator, orders, stream);
            trial.connection.unwrap(DuckDBConnection.class).registerArrowStream("batches", stream);
            return intoOrders(
                    trial,
                    Workload.ORDERS,
                    () -> trial.execute("INSERT INTO orders SELECT * FROM batches"));
        }
    }

    /** Loads a table that has nothing but a primary key of some shape. */
    static Job.Body keyed(
            String name, String columns, String key, IntFunction<List<@Nullable Object>> rows) {
        return trial -> {
            trial.recreate(name, "(" + columns + ")");
            trial.fill(name, trial.workload.orders(), rows);
            trial.recreate("keyed", "(" + columns + ", PRIMARY KEY (" + key + "))");
            Trial.Timing timing = trial.time("INSERT INTO keyed SELECT * FROM " + name);
            trial.expect("SELECT count(*) FROM keyed", trial.workload.orders());
            trial.expectRefused("INSERT INTO keyed SELECT * FROM " + name + " LIMIT 1");
            trial.execute("DROP TABLE keyed", "DROP TABLE " + name);
            return timing;
        };
    }

    /** Loads bookings of one room, in random order, under an exclusion constraint. */
    static Job.Body bookings(int shrinkage) {
        return trial -> {
            int count = trial.workload.orders() / shrinkage;
            List<Integer> slots = new ArrayList<>(IntStream.range(0, count).boxed().toList());
            Collections.shuffle(slots, new Random(1));
            LocalDateTime opening = LocalDateTime.of(2024, 1, 1, 0, 0);
            trial.execute("CREATE EXTENSION IF NOT EXISTS btree_gist");
            trial.recreate("requests", "(room INT, since TIMESTAMP, until TIMESTAMP)");
            trial.fill(
                    "requests",
                    count,
                    number ->
                            Arrays.asList(
                                    1,
                                    opening.plusMinutes((long) slots.get(number) * SLOT_MINUTES),
                                    opening.plusMinutes((slots.get(number) + 1L) * SLOT_MINUTES)));
            trial.recreate(
                    "bookings",
                    "(room INT, during TSRANGE, EXCLUDE USING gist (room WITH =, during WITH &&))");
            Trial.Timing timing =
                    trial.time(
                            "INSERT INTO bookings SELECT room, tsrange(since, until) FROM requests");
            trial.expect("SELECT count(*) FROM bookings", count);
            trial.expectRefused(
                    "INSERT INTO bookings VALUES (1, '[2024-01-01 00:10, 2024-01-01 00:20)')");
            trial.execute("DROP TABLE bookings", "DROP TABLE requests");
            return timing;
        };
    }

    /** Checks that a duplicate, an orphan and a failed CHECK are all still refused. */
    static void expectRulesHold(Trial trial) throws SQLException {
        long customer = trial.number("SELECT min(customer_id) FROM orders");
        for (String row :
                List.of(
                        trial.number("SELECT min(id) FROM orders") + ", " + customer + ", 'new', 1",
                        "-1, -1, 'new', 1",
                        "-1, " + customer + ", 'new', 0")) {
            trial.expectRefused("INSERT INTO orders VALUES (" + row + ", 1, '2024-01-01', NULL)");
        }
    }

    static Trial.Timing intoOrders(Trial trial, String columns, Trial.Step step) throws Exception {
        trial.recreate("orders", columns);
        Trial.Timing timing = trial.time(step);
        trial.expect("SELECT count(*) FROM orders", trial.workload.orders());
        trial.expect("SELECT sum(qty) FROM orders", trial.number("SELECT sum(qty) FROM staged"));
        expectRulesHold(trial);
        return timing;
    }
}
