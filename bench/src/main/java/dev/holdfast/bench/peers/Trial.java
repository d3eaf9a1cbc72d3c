package dev.holdfast.bench.peers;

import dev.holdfast.bench.data.Workload;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A database with the customers and the staged orders, on which jobs run one after another. */
final class Trial implements AutoCloseable {
    /** Something to time. */
    interface Step {
        void run() throws Exception;
    }

    private interface CsvFile {
        Path write() throws IOException;
    }

    /** Milliseconds for a job, and for the checkpoint after it, which does what the job put off. */
    record Timing(double millis, double deferredMillis) {}

    final Peer peer;
    final Workload workload;
    final Site site;
    final Scratch scratch;
    final Connection connection;

    /** Whether {@code orders} holds a full load, so that the jobs which change it can share one. */
    private boolean loaded;

    private @Nullable Job running;

    Trial(Peer peer, int orders, Scratch scratch) throws IOException, SQLException {
        this.peer = peer;
        this.workload = new Workload(orders / peer.shrinkage());
        this.scratch = scratch;
        this.site = new Site(peer, scratch.resolve(peer.name()));
        this.connection = site.connect();
        recreate("customers", Workload.CUSTOMERS);
        fill(
                "customers",
                workload.customers(),
                workload::customer,
                () -> scratch.customers(workload));
        recreate("staged", Workload.BARE_ORDERS);
        fill("staged", workload.orders(), workload::order, () -> scratch.orders(workload));
    }

    Timing run(Job job) throws Exception {
        running = job;
        return job.body().run(this);
    }

    /** A CSV file of rows that belong to the running job. */
    Path csv(String name, int count, IntFunction<List<@Nullable Object>> rows) throws IOException {
        return scratch.csv(Objects.requireNonNull(running).name(), name, count, rows);
    }

    void execute(String... statements) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            for (String sql : statements) {
                statement.execute(sql);
            }
        }
    }

    void recreate(String table, String columns) throws SQLException {
        loaded &= !table.equals("orders");
        // DuckDB refuses the clause.
        execute(
                "DROP TABLE IF EXISTS " + table,
                "CREATE TABLE "
                        + table
                        + " "
                        + (peer == Peer.DUCKDB
                                ? columns.replace(" ON DELETE CASCADE", "")
                                : columns));
    }

    void ensureLoaded() throws SQLException {
        if (!loaded) {
            recreate("orders", Workload.ORDERS);
            execute("INSERT INTO orders SELECT * FROM staged");
            markLoaded();
        }
    }

    void markLoaded() {
        loaded = true;
    }

    /** Puts rows into a table, outside any time. */
    void fill(String table, int count, IntFunction<List<@Nullable Object>> rows)
            throws IOException, SQLException {
        fill(table, count, rows, () -> csv(table, count, rows));
    }

    private void fill(
            String table, int count, IntFunction<List<@Nullable Object>> rows, CsvFile file)
            throws IOException, SQLException {
        if (peer != Peer.SQLITE && peer != Peer.H2) {
            execute(copy(table, file.write(), ""));
            return;
        }
        inOneTransaction(connection, table, 0, count, rows);
    }

    static String copy(String table, Path csv, String moreOptions) {
        return "COPY "
                + table
                + " FROM '"
                + csv.toString().replace("'", "''")
                + "' (FORMAT csv, HEADER false"
                + moreOptions
                + ")";
    }

    /** Inserts rows with one prepared statement each, and commits. */
    static void inOneTransaction(
            Connection target,
            String table,
            int from,
            int to,
            IntFunction<List<@Nullable Object>> rows)
            throws SQLException {
        target.setAutoCommit(false);
        Workload.insertEach(target, table, from, to, rows);
        target.commit();
        target.setAutoCommit(true);
    }

    Timing time(String... statements) throws Exception {
        return time(() -> execute(statements));
    }

    Timing time(Step step) throws Exception {
        checkpoint();
        long start = System.nanoTime();
        step.run();
        // H2 does not sync a commit by itself.
        if (peer == Peer.H2) {
            checkpoint();
        }
        long end = System.nanoTime();
        checkpoint();
        return new Timing((end - start) / 1e6 * peer.shrinkage(), (System.nanoTime() - end) / 1e6);
    }

    long number(String query) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet result = statement.executeQuery(query)) {
            result.next();
            return result.getLong(1);
        }
    }

    void expect(String query, long expected) throws SQLException {
        long actual = number(query);
        if (actual != expected) {
            throw new IllegalStateException(
                    peer + " gives " + actual + ", not " + expected + ", for " + query);
        }
    }

    /** Fails unless the statement is refused for breaking a constraint. */
    void expectRefused(String sql) throws SQLException {
        try {
            execute(sql);
        } catch (SQLException e) {
            if (String.valueOf(e.getSQLState()).startsWith("23")
                    || String.valueOf(e.getMessage())
                            .toLowerCase(Locale.ROOT)
                            .contains("constraint")) {
                return;
            }
            throw e;
        }
        throw new IllegalStateException(peer + " accepts " + sql);
    }

    @Override
    public void close() throws IOException, SQLException {
        try (site) {
            connection.close();
        }
    }

    private void checkpoint() throws SQLException {
        execute(
                peer == Peer.SQLITE
                        ? "PRAGMA wal_checkpoint(TRUNCATE)"
                        : peer == Peer.H2 ? "CHECKPOINT SYNC" : "CHECKPOINT");
    }
}
