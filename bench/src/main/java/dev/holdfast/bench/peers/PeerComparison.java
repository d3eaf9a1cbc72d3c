package dev.holdfast.bench.peers;

import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * Every job on every engine, with no warm-up. Each of Holdfast's jobs has a new JVM, so that no
 * other job has warmed it. The peers share this one, which is new too: that saves them a load for
 * each job, and can only make them faster.
 */
@Command(
        name = "peers",
        description =
                "Every job beside DuckDB, PostgreSQL, SQLite and H2. Writes peers.md and peers.svg.")
public final class PeerComparison implements Callable<Integer> {
    @Mixin private RunOptions options = new RunOptions(3);

    @Option(
            names = "--orders",
            description = "The size of the workload (default: ${DEFAULT-VALUE}).")
    private int orders = 1_000_000;

    @Option(names = "--jobs", split = ",", description = "Only these jobs.")
    private List<String> jobNames = new ArrayList<>();

    @Option(
            names = "--engines",
            split = ",",
            description = "Only these of ${COMPLETION-CANDIDATES}.")
    private List<Peer> peers = new ArrayList<>();

    @Override
    public Integer call() throws Exception {
        List<Job> jobs = Jobs.named(jobNames);
        Results results = new Results();
        try (Scratch scratch = new Scratch(options.directory)) {
            List<Peer> chosen = peers.isEmpty() ? List.of(Peer.values()) : peers;
            List<Job> own = chosen.contains(Peer.HOLDFAST) ? jobs : List.of();
            // The engines take turns, so that a slow minute of the machine falls on all of them.
            for (int round = 0; round < options.rounds; round++) {
                for (int job = round; job < own.size(); job += options.rounds) {
                    results.runInNewJvm(own.get(job), options.rounds, orders, scratch);
                }
                for (Peer peer : chosen) {
                    if (peer != Peer.HOLDFAST) {
                        results.runRound(peer, jobs, orders, scratch);
                    }
                }
            }
        }
        System.out.print(results.markdown(jobs));
        Files.writeString(options.directory.resolve("peers.md"), results.markdown(jobs));
        Files.writeString(options.directory.resolve("peers.svg"), Chart.svg(jobs, results));
        return 0;
    }
}
