package dev.holdfast.spark;

import com.sun.management.OperatingSystemMXBean;
import dev.holdfast.bench.data.RaceInput;
import dev.holdfast.bench.data.Workload;
import dev.holdfast.cli.print.Console;
import dev.holdfast.spark.cli.SparkMain;
import dev.holdfast.testing.Folder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The benchmark that {@code bench/run spark} runs. */
@Command(
        name = "bench/run spark",
        mixinStandardHelpOptions = true,
        description =
                "The check on Spark beside the same rules in Spark SQL, in one local session.")
public final class SparkRace implements Callable<Integer> {
    private static final Map<String, String> TABLES =
            Map.of(
                    "customers", "id BIGINT, email STRING, country STRING, age INT",
                    "orders",
                            "id BIGINT, customer_id BIGINT, ref STRING, qty INT, price DECIMAL(12,2), placed DATE, shipped DATE");

    /** Who checks the files. */
    enum Way {
        HOLDFAST("Holdfast"),
        SQL("Spark SQL"),
        SQL_CACHED("Spark SQL, tables cached");

        final String label;

        Way(String label) {
            this.label = label;
        }
    }

    private record Run(double millis, double cpuMillis, double shuffledBytes) {}

    @Option(names = "--orders", split = ",", description = "The sizes (default: ${DEFAULT-VALUE}).")
    private List<Integer> sizes = List.of(10_000_000);

    @Option(
            names = "--inputs",
            split = ",",
            description = "csv, parquet or both (default: ${DEFAULT-VALUE}).")
    private List<String> inputs = List.of("csv", "parquet");

    @Option(
            names = "--ways",
            split = ",",
            description = "Any of ${COMPLETION-CANDIDATES} (default: all).")
    private List<Way> ways = List.of(Way.values());

    @Option(
            names = "--rounds",
            description = "Counted rounds, after one that is not (default: ${DEFAULT-VALUE}).")
    private int rounds = 3;

    private final AtomicLong shuffled = new AtomicLong();

    public static void main(String[] arguments) {
        System.exit(
                new CommandLine(new SparkRace())
                        .setCaseInsensitiveEnumValuesAllowed(true)
                        .execute(arguments));
    }

    @Override
    public Integer call() throws Exception {
        SparkSession.Builder builder = SparkSession.builder().master("local[*]");
        LocalSpark.PRIVATE.forEach(builder::config);
        try (SparkSession spark = builder.getOrCreate()) {
            spark.sparkContext()
                    .addSparkListener(
                            new SparkListener() {
                                @Override
                                public void onTaskEnd(SparkListenerTaskEnd end) {
                                    shuffled.addAndGet(
                                            end.taskMetrics() == null
                                                    ? 0
                                                    : end.taskMetrics()
                                                            .shuffleWriteMetrics()
                                                            .bytesWritten());
                                }
                            });
            System.out.println(
                    "| input | orders | checked by | ms | ns per order | CPU, ns per order | shuffled, bytes per order |");
            System.out.println("| --- | --: | --- | --: | --: | --: | --: |");
            for (int orders : sizes) {
                try (Folder folder = Folder.create()) {
                    write(spark, folder, orders);
                    for (String input : inputs) {
                        race(spark, folder, input, orders);
                    }
                }
            }
        }
        return 0;
    }

    private void write(SparkSession spark, Folder folder, int orders) throws IOException {
        folder.write("schema.sql", RaceInput.CSV.schema());
        RaceInput.CSV.write(
                new Workload(orders), Files.createDirectory(folder.root().resolve("csv")));
        if (inputs.contains("parquet")) {
            TABLES.keySet()
                    .forEach(
                            table ->
                                    read(spark, folder, "csv", table)
                                            .write()
                                            .parquet(folder.path("parquet/" + table)));
        }
    }

    private void race(SparkSession spark, Folder folder, String input, int orders)
            throws Exception {
        OperatingSystemMXBean process =
                ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
        Map<Way, List<Run>> runs = new EnumMap<>(Way.class);
        for (int round = 0; round <= rounds; round++) {
            for (Way way : ways) {
                spark.sparkContext().listenerBus().waitUntilEmpty();
                shuffled.set(0);
                long cpu = process.getProcessCpuTime();
                long start = System.nanoTime();
                long faults =
                        way == Way.HOLDFAST
                                ? check(spark, folder, input)
                                : query(spark, folder, input, way == Way.SQL_CACHED);
                double millis = (System.nanoTime() - start) / 1e6;
                double cpuMillis = (process.getProcessCpuTime() - cpu) / 1e6;
                spark.sparkContext().listenerBus().waitUntilEmpty();
                if (faults != RaceInput.CSV.faults(orders)) {
                    throw new IllegalStateException(
                            way.label
                                    + " has found "
                                    + faults
                                    + " faults, and not just the planted ones");
                }
                runs.computeIfAbsent(way, first -> new ArrayList<>())
                        .add(new Run(millis, cpuMillis, (double) shuffled.get()));
            }
        }
        runs.forEach(
                (way, all) ->
                        System.out.printf(
                                Locale.ROOT,
                                "| %s | %,d | %s | %,.0f | %,.0f | %,.0f | %.1f |%n",
                                input,
                                orders,
                                way.label,
                                median(all, Run::millis),
                                median(all, Run::millis) * 1e6 / orders,
                                median(all, Run::cpuMillis) * 1e6 / orders,
                                median(all, Run::shuffledBytes) / orders));
    }

    /** Returns how many violations the report lists. */
    private static long check(SparkSession spark, Folder folder, String input) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int code =
                SparkMain.run(
                        new Console(InputStream.nullInputStream(), out, err, false),
                        () -> spark,
                        "check",
                        folder.path("schema.sql"),
                        folder.path(input),
                        "--format",
                        "json");
        if (code > 1) {
            throw new IllegalStateException(err.toString(StandardCharsets.UTF_8));
        }
        return Pattern.compile("\"line\":\\d+,\"constraint\"")
                .matcher(out.toString(StandardCharsets.UTF_8))
                .results()
                .count();
    }

    private static long query(SparkSession spark, Folder folder, String input, boolean cached) {
        for (String table : TABLES.keySet()) {
            read(spark, folder, input, table).createOrReplaceTempView(table);
            if (cached) {
                spark.catalog().cacheTable(table);
            }
        }
        long faults =
                RaceInput.CSV
                        .duckDbRules()
                        .lines()
                        .mapToLong(rule -> spark.sql(rule).collectAsList().size())
                        .sum();
        spark.catalog().clearCache();
        return faults;
    }

    private static Dataset<org.apache.spark.sql.Row> read(
            SparkSession spark, Folder folder, String input, String table) {
        return spark.read()
                .format(input)
                .schema(TABLES.get(table))
                .option("header", true)
                .load(folder.path(input + "/" + table + (input.equals("csv") ? ".csv" : "")));
    }

    /** The first round only warms the JVM and the system's file cache. */
    private static double median(List<Run> runs, ToDoubleFunction<Run> figure) {
        return runs.stream().skip(1).mapToDouble(figure).sorted().toArray()[(runs.size() - 1) / 2];
    }
}
