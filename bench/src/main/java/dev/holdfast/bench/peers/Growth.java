package dev.holdfast.bench.peers;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How Holdfast's times grow with the table. */
@Command(name = "growth", description = "Each job at one size and at ten times that size.")
public final class Growth implements Callable<Integer> {
    private static final int FACTOR = 10;

    /** These do the same number of operations at either size. */
    private static final List<Job> POINT_JOBS =
            List.of(
                    new Job(
                            "refuse-duplicates",
                            0,
                            Set.of(Peer.HOLDFAST),
                            RowJobs::refuseDuplicates),
                    new Job("delete-parents", 0, Set.of(Peer.HOLDFAST), RowJobs::deleteParents));

    @Mixin private RunOptions options = new RunOptions();

    @Option(names = "--orders", description = "The smaller size (default: ${DEFAULT-VALUE}).")
    private int orders = 1_000_000;

    @Override
    public Integer call() throws Exception {
        List<Job> jobs =
                new ArrayList<>(
                        Jobs.named(
                                List.of(
                                        "bare",
                                        "load",
                                        "update",
                                        "update-fk",
                                        "cascade",
                                        "csv",
                                        "add-check",
                                        "add-unique",
                                        "add-fk",
                                        "row")));
        jobs.addAll(2, POINT_JOBS);
        Results small = new Results();
        Results large = new Results();
        try (Scratch scratch = new Scratch(options.directory)) {
            Results.warmUp(Peer.HOLDFAST, jobs, orders, scratch);
            for (int round = 0; round < options.rounds; round++) {
                large.runRound(Peer.HOLDFAST, jobs, orders * FACTOR, scratch);
                small.runRound(Peer.HOLDFAST, jobs, orders, scratch);
            }
        }
        System.out.printf(
                Locale.ROOT,
                "| job | %,d orders | %,d orders | time per row |%n| --- | --: | --: | --: |%n",
                orders,
                orders * FACTOR);
        for (Job job : jobs) {
            double before = small.median(job, Peer.HOLDFAST).millis();
            double after = large.median(job, Peer.HOLDFAST).millis();
            System.out.println(
                    "| "
                            + job.name()
                            + " | "
                            + Results.millis(before)
                            + " | "
                            + Results.millis(after)
                            + " | "
                            + Results.times(
                                    after / before / (POINT_JOBS.contains(job) ? 1 : FACTOR))
                            + " |");
        }
        GrowthCases.print(FACTOR, options.rounds);
        return 0;
    }
}
