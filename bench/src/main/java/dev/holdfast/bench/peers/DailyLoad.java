package dev.holdfast.bench.peers;

import dev.holdfast.bench.data.Workload;
import dev.holdfast.cli.Main;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What an upsert costs beside a plain load of the same file. */
@Command(
        name = "upsert",
        description = "holdfast load --upsert, against a plain load of as many rows.")
public final class DailyLoad implements Callable<Integer> {
    private static final int REF = 2;
    private static final int QTY = 3;
    private static final int CHANGED = 1_000_000;

    @Mixin private RunOptions options = new RunOptions();

    @Option(names = "--orders", description = "The rows of the file (default: ${DEFAULT-VALUE}).")
    private int orders = 1_000_000;

    /**
     * A file, and how many of its rows an upsert inserts and updates. The table has the workload's
     * orders unless all are new.
     */
    private record Case(
            String name, IntFunction<List<@Nullable Object>> rows, int inserted, int updated) {}

    @Override
    public Integer call() throws Exception {
        Workload workload = new Workload(orders);
        int tenth = orders / 10;
        List<Case> cases =
                List.of(
                        new Case("all new", workload::order, orders, 0),
                        new Case("all unchanged", workload::order, 0, 0),
                        new Case(
                                "a tenth new, a tenth updated",
                                n ->
                                        n < tenth
                                                ? with(workload.order(n), QTY, CHANGED)
                                                : workload.order(
                                                        n < orders - tenth ? n : n + tenth),
                                tenth,
                                tenth),
                        new Case(
                                "all updated",
                                n -> with(workload.order(n), QTY, CHANGED),
                                0,
                                orders),
                        new Case(
                                "all updated in a unique column",
                                n -> with(workload.order(n), REF, "new" + n),
                                0,
                                orders));
        System.out.printf(
                "| rows | plain load, CPU ms | upsert, CPU ms | ratio |%n| --- | --: | --: | --: |%n");
        for (Case each : cases) {
            double[] plain = new double[options.rounds];
            double[] upsert = new double[options.rounds];
            for (int round = 0; round < options.rounds; round++) {
                try (Scratch scratch = new Scratch(options.directory)) {
                    String customers = scratch.customers(workload).toString();
                    String first = scratch.orders(workload).toString();
                    String second = scratch.csv(each.name, "next", orders, each.rows).toString();
                    String full = create(scratch.resolve("full"), customers);
                    plain[round] = load("Loaded", full, "orders", first);
                    String target =
                            each.inserted == orders
                                    ? create(scratch.resolve("empty"), customers)
                                    : full;
                    upsert[round] =
                            load(
                                    String.format(
                                            Locale.ROOT,
                                            "(%,d inserted, %,d updated,",
                                            each.inserted,
                                            each.updated),
                                    target,
                                    "orders",
                                    second,
                                    "--upsert");
                }
            }
            System.out.printf(
                    "| %s | %s | %s | %s |%n",
                    each.name,
                    Results.millis(ManyFiles.median(plain)),
                    Results.millis(ManyFiles.median(upsert)),
                    Results.times(ManyFiles.median(upsert) / ManyFiles.median(plain)));
        }
        return 0;
    }

    /** Runs the command line, and prints last the nanoseconds of CPU time that the process took. */
    public static void main(String[] arguments) {
        Runtime.getRuntime()
                .addShutdownHook(
                        new Thread(
                                () ->
                                        System.out.println(
                                                ProcessHandle.current()
                                                        .info()
                                                        .totalCpuDuration()
                                                        .orElseThrow()
                                                        .toNanos())));
        Main.main(arguments);
    }

    private static List<@Nullable Object> with(
            List<@Nullable Object> row, int column, Object value) {
        List<@Nullable Object> changed = new ArrayList<>(row);
        changed.set(column, value);
        return changed;
    }

    private static String create(Path database, String customers)
            throws IOException, InterruptedException {
        ChildJvm.run(
                List.of(),
                Main.class,
                "sql",
                database.toString(),
                "-c",
                "CREATE TABLE customers "
                        + Workload.CUSTOMERS
                        + "; CREATE TABLE orders "
                        + Workload.ORDERS);
        load("Loaded", database.toString(), "customers", customers);
        return database.toString();
    }

    private static double load(String expected, String... arguments)
            throws IOException, InterruptedException {
        String report =
                ChildJvm.run(
                        List.of(),
                        DailyLoad.class,
                        Stream.concat(Stream.of("load"), Stream.of(arguments))
                                .toArray(String[]::new));
        if (!report.contains(expected)) {
            throw new IllegalStateException("the counts are wrong: " + report);
        }
        return Long.parseLong(report.substring(report.lastIndexOf('\n') + 1)) / 1e6;
    }
}
