package dev.holdfast.bench.peers;

import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Every job on every engine. */
@Command(
        name = "peers",
        description =
                "Every job beside DuckDB, PostgreSQL, SQLite and H2. Writes peers.md and peers.svg.")
public final class PeerComparison implements Callable<Integer> {
    @Mixin private RunOptions options = new RunOptions();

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
            for (Peer peer : chosen) {
                if (peer == Peer.HOLDFAST || peer == Peer.H2) {
                    results.warmUp(peer, jobs, orders, scratch);
                }
            }
            // The engines take turns, so that a slow minute of the machine falls on all of them.
            for (int round = 0; round < options.rounds; round++) {
                for (Peer peer : chosen) {
                    results.runRound(peer, jobs, orders, scratch);
                }
            }
        }
        System.out.print(results.markdown(jobs));
        Files.writeString(options.directory.resolve("peers.md"), results.markdown(jobs));
        Files.writeString(options.directory.resolve("peers.svg"), Chart.svg(jobs, results));
        return 0;
    }
}
