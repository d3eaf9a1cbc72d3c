package dev.holdfast.bench.kernels;

import dev.holdfast.bench.data.Workload;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The whole load with all its rules, in memory, so that the gc profiler can count its heap bytes
 * per row.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(LoadBenchmark.ORDERS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
public class LoadBenchmark {
    static final int ORDERS = 1_000_000;

    @SuppressWarnings("NullAway.Init") // JMH calls open first.
    private Connection connection;

    @Setup
    public void open() throws SQLException {
        Workload workload = new Workload(ORDERS);
        connection = DriverManager.getConnection("jdbc:holdfast:mem:");
        execute("CREATE TABLE customers " + Workload.CUSTOMERS);
        execute("CREATE TABLE staged " + Workload.BARE_ORDERS);
        execute("CREATE TABLE orders " + Workload.ORDERS);
        Workload.insertEach(connection, "customers", 0, workload.customers(), workload::customer);
        Workload.insertEach(connection, "staged", 0, ORDERS, workload::order);
    }

    @TearDown
    public void close() throws SQLException {
        connection.close();
    }

    @Benchmark
    public void load() throws SQLException {
        execute("TRUNCATE orders");
        int count = execute("INSERT INTO orders SELECT * FROM staged");
        if (count != ORDERS) {
            throw new IllegalStateException("only " + count + " orders were loaded");
        }
    }

    private int execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            return statement.executeUpdate(sql);
        }
    }
}
