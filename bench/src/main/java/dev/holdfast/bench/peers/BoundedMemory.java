package dev.holdfast.bench.peers;

import dev.holdfast.bench.data.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A load from a CSV file in a fresh JVM, within a memory budget and without one. */
@Command(
        name = "memory",
        description =
                "A load in a fresh JVM, in 512 MB and unbounded: time, peak size, reopening and bytes on disk.")
public final class BoundedMemory implements Callable<Integer> {
    private static final int FEW_ORDERS = 1000;
    private static final int REOPENINGS = 21;

    @Mixin private RunOptions options = new RunOptions();

    @Option(
            names = "--orders",
            description = "The size of the workload (default: ${DEFAULT-VALUE}).")
    private int orders = 10_000_000;

    @Override
    public Integer call() throws Exception {
        System.out.println(
                "| orders | limits | load, ms | peak resident, MB | on disk, MB | reopen in a fresh JVM, ms | reopen in a warm JVM, ms |\n| --: | --- |"
                        + " --: |".repeat(5));
        try (Scratch scratch = new Scratch(options.directory)) {
            measure(scratch, orders, List.of("-Xmx256m"), "512m");
            for (int count : List.of(orders, orders / 10, FEW_ORDERS)) {
                measure(scratch, count, List.of(), "16g");
            }
        }
        return 0;
    }

    private static void measure(Scratch scratch, int count, List<String> jvmOptions, String budget)
            throws Exception {
        Workload workload = new Workload(count);
        Path database = scratch.resolve("db");
        String url = "jdbc:holdfast:" + database + "?memory=" + budget;
        String load =
                ChildJvm.run(
                        jvmOptions,
                        Load.class,
                        url,
                        scratch.customers(workload).toString(),
                        scratch.orders(workload).toString(),
                        Integer.toString(count));
        long bytes;
        try (Stream<Path> files = Files.list(database)) {
            bytes = files.mapToLong(file -> file.toFile().length()).sum();
        }
        System.out.printf(
                Locale.ROOT,
                "| %,d | %s | %s | %,d | %s |%n",
                count,
                jvmOptions.isEmpty()
                        ? "none"
                        : "`" + String.join(" ", jvmOptions) + "`, `memory=" + budget + "`",
                load,
                bytes >> 20,
                ChildJvm.run(jvmOptions, Reopen.class, url));
        Scratch.delete(database);
    }

    /** Prints the load's time and the process's peak size. */
    public static final class Load {
        private Load() {}

        public static void main(String[] arguments) throws SQLException, IOException {
            try (Connection connection = DriverManager.getConnection(arguments[0]);
                    Statement statement = connection.createStatement()) {
                statement.execute("CREATE TABLE customers " + Workload.CUSTOMERS);
                statement.execute("CREATE TABLE orders " + Workload.ORDERS);
                statement.execute(Trial.copy("customers", Path.of(arguments[1]), ""));
                long start = System.nanoTime();
                int loaded =
                        statement.executeUpdate(Trial.copy("orders", Path.of(arguments[2]), ""));
                double millis = (System.nanoTime() - start) / 1e6;
                if (loaded != Integer.parseInt(arguments[3])) {
                    throw new IllegalStateException("only " + loaded + " orders were loaded");
                }
                System.out.print(Results.millis(millis) + " | " + peakMegabytes());
            }
        }

        private static String peakMegabytes() throws IOException {
            Path status = Path.of("/proc/self/status");
            List<String> lines = Files.exists(status) ? Files.readAllLines(status) : List.of();
            return lines.stream()
                    .filter(line -> line.startsWith("VmHWM"))
                    .findFirst()
                    .map(
                            line ->
                                    String.format(
                                            Locale.ROOT,
                                            "%,d",
                                            Long.parseLong(line.replaceAll("\\D", "")) >> 10))
                    .orElse("-");
        }
    }

    /**
     * Prints the time to open the database and be refused a duplicate: the first, and the median.
     */
    public static final class Reopen {
        private Reopen() {}

        public static void main(String[] arguments) throws SQLException {
            double[] millis = new double[REOPENINGS];
            for (int i = 0; i < millis.length; i++) {
                millis[i] = openAndBeRefused(arguments[0]);
            }
            System.out.print(
                    Results.millis(millis[0])
                            + " | "
                            + Results.millis(
                                    Arrays.stream(millis).sorted().toArray()[REOPENINGS / 2]));
        }

        private static double openAndBeRefused(String url) throws SQLException {
            long start = System.nanoTime();
            try (Connection connection = DriverManager.getConnection(url);
                    Statement statement = connection.createStatement()) {
                try {
                    statement.execute(
                            "INSERT INTO orders VALUES ("
                                    + Workload.key(1)
                                    + ", "
                                    + Workload.key(0)
                                    + ", 'new', 1, 1, '2024-01-01', NULL)");
                } catch (SQLIntegrityConstraintViolationException refused) {
                    return (System.nanoTime() - start) / 1e6;
                }
            }
            throw new IllegalStateException("the duplicate was accepted");
        }
    }
}
