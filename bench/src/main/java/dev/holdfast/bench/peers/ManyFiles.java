package dev.holdfast.bench.peers;

import dev.holdfast.bench.data.Workload;
import dev.holdfast.cli.Main;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What it costs that a table's rows come in many small files. */
@Command(
        name = "files",
        description = "holdfast check on many small files, and on their rows in one file.")
public final class ManyFiles implements Callable<Integer> {
    private static final String HEADER = "id,customer_id,ref,qty,price,placed,shipped\n";

    @Mixin private RunOptions options = new RunOptions();

    @Option(names = "--orders", description = "The rows in all (default: ${DEFAULT-VALUE}).")
    private int orders = 1_000_000;

    @Option(
            names = "--files",
            description = "How many files share them (default: ${DEFAULT-VALUE}).")
    private int files = 10_000;

    @Override
    public Integer call() throws Exception {
        Workload workload = new Workload(orders);
        double[] one = new double[options.rounds];
        double[] many = new double[options.rounds];
        try (Scratch scratch = new Scratch(options.directory)) {
            Path schema =
                    Files.writeString(
                            scratch.resolve("schema.sql"),
                            "CREATE TABLE customers "
                                    + Workload.CUSTOMERS
                                    + "; CREATE TABLE orders "
                                    + Workload.ORDERS);
            Path customers = scratch.customers(workload);
            List<String> rows = Files.readAllLines(scratch.orders(workload));
            Path whole = divide(rows, 1, scratch.resolve("one"));
            Path parts = divide(rows, files, scratch.resolve("many"));
            for (int round = 0; round < options.rounds; round++) {
                one[round] = check(schema, customers, whole, workload);
                many[round] = check(schema, customers, parts, workload);
            }
        }
        System.out.printf(
                Locale.ROOT,
                "| orders | one file, ms | %,d files, ms | ratio |%n| --: | --: | --: | --: |%n| %,d | %s | %s | %s |%n",
                files,
                orders,
                Results.millis(median(one)),
                Results.millis(median(many)),
                Results.times(median(many) / median(one)));
        return 0;
    }

    private static Path divide(List<String> rows, int count, Path folder) throws IOException {
        Files.createDirectory(folder);
        for (int file = 0; file < count; file++) {
            int from = (int) ((long) rows.size() * file / count);
            int to = (int) (rows.size() * (file + 1L) / count);
            Files.writeString(
                    folder.resolve("part-" + file + ".csv"),
                    HEADER + String.join("\n", rows.subList(from, to)) + "\n");
        }
        return folder;
    }

    /** The milliseconds of a whole process. */
    private static double check(Path schema, Path customers, Path orders, Workload workload)
            throws IOException, InterruptedException {
        long start = System.nanoTime();
        String report =
                ChildJvm.run(
                        List.of(),
                        Main.class,
                        "check",
                        schema.toString(),
                        "customers=" + customers,
                        "orders=" + orders);
        double millis = (System.nanoTime() - start) / 1e6;
        if (!report.endsWith(
                String.format(
                        Locale.ROOT,
                        "%,d good rows, 0 bad.",
                        workload.orders() + workload.customers()))) {
            throw new IllegalStateException("rows are missing: " + report);
        }
        return millis;
    }

    static double median(double[] times) {
        return Arrays.stream(times).sorted().toArray()[times.length / 2];
    }
}
