package dev.holdfast.bench.peers;

import dev.holdfast.bench.data.RaceInput;
import dev.holdfast.bench.data.Workload;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What a person with files to check waits for: each command line, from its start to its end. */
@Command(
        name = "race",
        description = "holdfast check beside DuckDB's command line, as whole processes.")
public final class CheckRace implements Callable<Integer> {
    private static final long POLL_MILLIS = 20;
    private static final Pattern PEAK_MEMORY = Pattern.compile("VmHWM:\\s*(\\d+)");

    /** The megabytes are 0 where the system has no /proc. */
    private record Run(double millis, double megabytes) {}

    @Mixin private RunOptions options = new RunOptions();

    @Option(names = "--duckdb", description = "DuckDB's command line (default: ${DEFAULT-VALUE}).")
    private String duckDb = "duckdb";

    @Option(names = "--holdfast", description = "The launcher (default: ${DEFAULT-VALUE}).")
    private Path launcher = Path.of("holdfast");

    @Option(names = "--orders", split = ",", description = "The sizes (default: ${DEFAULT-VALUE}).")
    private List<Integer> sizes = List.of(10_000, 1_000_000, 10_000_000);

    @Option(
            names = "--inputs",
            split = ",",
            description = "Any of ${COMPLETION-CANDIDATES} (default: ${DEFAULT-VALUE}).")
    private List<RaceInput> inputs = List.of(RaceInput.CSV, RaceInput.PARQUET);

    @Override
    public Integer call() throws Exception {
        System.out.println("| input | orders | Holdfast, ms | MB | DuckDB, ms | MB | speed |");
        System.out.println("| --- | --: | --: | --: | --: | --: | --: |");
        for (RaceInput input : inputs) {
            for (int orders : sizes) {
                try (Scratch scratch = new Scratch(options.directory)) {
                    race(input, orders, scratch);
                }
            }
        }
        return 0;
    }

    private void race(RaceInput input, int orders, Scratch scratch)
            throws IOException, InterruptedException {
        String folder = prepare(input, orders, scratch);
        List<String> check =
                List.of(
                        launcher.toAbsolutePath().toString(),
                        "check",
                        "schema.sql",
                        folder,
                        "--format",
                        "json");
        List<Run> ours = new ArrayList<>();
        List<Run> theirs = new ArrayList<>();
        for (int round = 0; round <= options.rounds; round++) {
            ours.add(run(check, scratch));
            String bad = String.format(Locale.ROOT, " good rows, %,d bad.", input.faults(orders));
            require(Files.readString(scratch.resolve("err")).contains(bad), "Holdfast", scratch);
            theirs.add(run(duckDb("rules.sql"), scratch));
            require(
                    Files.readAllLines(scratch.resolve("out")).size() == input.faults(orders),
                    "DuckDB",
                    scratch);
        }
        System.out.printf(
                Locale.ROOT,
                "| %s | %,d | %s | %,.0f | %s | %,.0f | %.2fx |%n",
                input.name().toLowerCase(Locale.ROOT).replace('_', ' '),
                orders,
                Results.millis(median(ours, Run::millis)),
                median(ours, Run::megabytes),
                Results.millis(median(theirs, Run::millis)),
                median(theirs, Run::megabytes),
                median(theirs, Run::millis) / median(ours, Run::millis));
    }

    /** Writes the files and both peers' rules, and returns the name of the files' folder. */
    private String prepare(RaceInput input, int orders, Scratch scratch)
            throws IOException, InterruptedException {
        input.write(new Workload(orders), Files.createDirectory(scratch.resolve("csv")));
        Files.writeString(scratch.resolve("schema.sql"), input.schema());
        String tables = input.duckDbTables("csv");
        if (input == RaceInput.PARQUET) {
            Files.createDirectory(scratch.resolve("parquet"));
            Files.writeString(
                    scratch.resolve("convert.sql"),
                    tables + forBothTables("COPY ? TO 'parquet/?.parquet';"));
            run(duckDb("convert.sql"), scratch);
            tables = forBothTables("CREATE VIEW ? AS FROM 'parquet/?.parquet';");
        }
        Files.writeString(scratch.resolve("rules.sql"), tables + input.duckDbRules());
        return input == RaceInput.PARQUET ? "parquet" : "csv";
    }

    private static String forBothTables(String statement) {
        return statement.replace("?", "customers") + "\n" + statement.replace("?", "orders") + "\n";
    }

    private List<String> duckDb(String script) {
        Path file = Path.of(duckDb);
        return List.of(
                file.getParent() == null ? duckDb : file.toAbsolutePath().toString(),
                "-list",
                "-noheader",
                "-f",
                script);
    }

    private static Run run(List<String> command, Scratch scratch)
            throws IOException, InterruptedException {
        ProcessBuilder builder =
                new ProcessBuilder(command)
                        .directory(new File(scratch.location()))
                        .redirectOutput(scratch.resolve("out").toFile())
                        .redirectError(scratch.resolve("err").toFile());
        long start = System.nanoTime();
        Process process = builder.start();
        process.getOutputStream().close();
        long kilobytes = 0;
        while (!process.waitFor(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
            kilobytes = Math.max(kilobytes, peakKilobytes(process));
        }
        return new Run((System.nanoTime() - start) / 1e6, kilobytes / 1024.0);
    }

    private static long peakKilobytes(Process process) {
        try {
            Matcher peak =
                    PEAK_MEMORY.matcher(
                            Files.readString(Path.of("/proc/" + process.pid() + "/status")));
            return peak.find() ? Long.parseLong(peak.group(1)) : 0;
        } catch (IOException endedOrNotLinux) {
            return 0;
        }
    }

    private static void require(boolean foundAll, String peer, Scratch scratch) throws IOException {
        if (!foundAll) {
            throw new IllegalStateException(
                    peer
                            + " did not find just the planted faults: "
                            + Files.readString(scratch.resolve("err")));
        }
    }

    /**
     * The first round only fills the system's file cache, and lets the launcher make its class
     * archive.
     */
    private static double median(List<Run> runs, ToDoubleFunction<Run> figure) {
        return runs.stream().skip(1).mapToDouble(figure).sorted().toArray()[(runs.size() - 1) / 2];
    }
}
