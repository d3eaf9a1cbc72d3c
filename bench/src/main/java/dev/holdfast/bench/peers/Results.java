package dev.holdfast.bench.peers;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.StringJoiner;

/** The timings of one run, and their medians. */
final class Results {
    private static final int SLOW_MILLIS = 10_000;

    /** Code that runs for one row in a hundred is still being compiled in the third round. */
    private static final int WARM_UP_ROUNDS = 3;

    private record Cell(String job, Peer peer) {}

    private final Map<Cell, List<Trial.Timing>> timings = new HashMap<>();

    /** The timings of the rounds that followed those which count. */
    private final Map<Cell, List<Trial.Timing>> warm = new HashMap<>();

    /** Runs rounds that do not count. */
    static void warmUp(Peer peer, List<Job> jobs, int orders, Scratch scratch) throws Exception {
        for (int round = 0; round < WARM_UP_ROUNDS; round++) {
            new Results().runRound(peer, jobs, orders, scratch);
        }
    }

    /**
     * Runs one of Holdfast's jobs in a new JVM. The first {@code rounds} count, and as many more
     * give the warm time.
     */
    void runInNewJvm(Job job, int rounds, int orders, Scratch scratch) throws Exception {
        List<Trial.Timing> all = JobProcess.run(job, 2 * rounds, orders, scratch);
        Cell cell = new Cell(job.name(), Peer.HOLDFAST);
        timings.put(cell, all.subList(0, rounds));
        warm.put(cell, all.subList(rounds, all.size()));
    }

    /** Runs each job that the peer can, on a fresh database. */
    void runRound(Peer peer, List<Job> jobs, int orders, Scratch scratch) throws Exception {
        List<Job> own =
                jobs.stream()
                        .filter(job -> job.peers().contains(peer) && !isSlow(job, peer))
                        .toList();
        if (own.isEmpty()) {
            return;
        }
        try (Trial trial = new Trial(peer, orders, scratch)) {
            for (Job job : own) {
                Trial.Timing timing = trial.run(job);
                log(peer, job, timing);
                timings.computeIfAbsent(new Cell(job.name(), peer), cell -> new ArrayList<>())
                        .add(timing);
            }
        }
    }

    /** A peer's long timing is taken once. */
    private boolean isSlow(Job job, Peer peer) {
        return peer != Peer.HOLDFAST && has(job, peer) && median(job, peer).millis() > SLOW_MILLIS;
    }

    boolean has(Job job, Peer peer) {
        return timings.containsKey(new Cell(job.name(), peer));
    }

    Trial.Timing median(Job job, Peer peer) {
        return median(Objects.requireNonNull(timings.get(new Cell(job.name(), peer))));
    }

    private static Trial.Timing median(List<Trial.Timing> rounds) {
        List<Trial.Timing> sorted = new ArrayList<>(rounds);
        sorted.sort(Comparator.comparingDouble(Trial.Timing::millis));
        return sorted.get(sorted.size() / 2);
    }

    static void log(Peer peer, Job job, Trial.Timing timing) {
        System.err.printf(
                Locale.ROOT, "%-10s %-16s %,10.1f ms%n", peer.title(), job.name(), timing.millis());
    }

    /** The fastest of the others, if Holdfast and any other ran the job. */
    Optional<Peer> bestPeer(Job job) {
        return Arrays.stream(Peer.values())
                .filter(peer -> peer != Peer.HOLDFAST && has(job, peer) && has(job, Peer.HOLDFAST))
                .min(Comparator.comparingDouble(peer -> median(job, peer).millis()));
    }

    double speedUp(Job job, Peer over) {
        return median(job, over).millis() / median(job, Peer.HOLDFAST).millis();
    }

    String markdown(List<Job> jobs) {
        StringBuilder table =
                new StringBuilder(
                        "| job | Holdfast | Holdfast, warm | next checkpoint | DuckDB | PostgreSQL | SQLite | H2 | against the best peer | target |\n| --- |"
                                + " --: |".repeat(9)
                                + "\n");
        for (Job job : jobs) {
            StringJoiner row = new StringJoiner(" | ", "| ", " |\n").add(job.name());
            for (Peer peer : Peer.values()) {
                row.add(has(job, peer) ? millis(median(job, peer).millis()) : "-");
                if (peer == Peer.HOLDFAST) {
                    List<Trial.Timing> later = warm.get(new Cell(job.name(), peer));
                    row.add(later == null ? "-" : millis(median(later).millis()));
                    row.add(has(job, peer) ? millis(median(job, peer).deferredMillis()) : "-");
                }
            }
            row.add(bestPeer(job).map(best -> times(speedUp(job, best))).orElse("-"));
            table.append(
                    row.add(
                            job.target() == 0
                                    ? "-"
                                    : BigDecimal.valueOf(job.target())
                                                    .stripTrailingZeros()
                                                    .toPlainString()
                                            + "x"));
        }
        return table.toString();
    }

    static String millis(double millis) {
        return String.format(Locale.ROOT, millis < 10 ? "%.1f" : "%,.0f", millis);
    }

    static String times(double ratio) {
        return String.format(Locale.ROOT, ratio < 1 ? "%.2fx" : "%.1fx", ratio);
    }
}
