package dev.holdfast.bench.peers;

import dev.holdfast.bench.data.Workload;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How long one-row writes wait while a unique constraint is added to their table. */
@Command(
        name = "online",
        description = "The longest one-row write while UNIQUE is added to a large table.")
public final class OnlineAlter implements Callable<Integer> {
    private static final long WARM_UP_MILLIS = 1000;

    private record Write(long start, long end) {}

    @Mixin private RunOptions options = new RunOptions();

    @Option(names = "--orders", description = "The size of the table (default: ${DEFAULT-VALUE}).")
    private int orders = 8_000_000;

    private volatile boolean writing;
    private int nextOrder;

    @Override
    public Integer call() throws Exception {
        System.out.println(
                "| ALTER, ms | writes meanwhile | longest write, ms | share of the ALTER |\n|"
                        + " --: |".repeat(4));
        nextOrder = orders;
        ExecutorService thread = Executors.newSingleThreadExecutor();
        try (Scratch scratch = new Scratch(options.directory);
                Trial trial = new Trial(Peer.HOLDFAST, orders, scratch)) {
            for (int round = 0; round < options.rounds; round++) {
                measure(trial, thread);
            }
        } finally {
            writing = false;
            thread.shutdown();
        }
        return 0;
    }

    private void measure(Trial trial, ExecutorService thread) throws Exception {
        writing = true;
        Future<List<Write>> writer = thread.submit(() -> write(trial));
        Thread.sleep(WARM_UP_MILLIS);
        long start = System.nanoTime();
        trial.execute("ALTER TABLE staged ADD CONSTRAINT one_ref UNIQUE (ref)");
        long end = System.nanoTime();
        writing = false;
        long[] nanos =
                writer.get().stream()
                        .filter(write -> write.end > start && write.start < end)
                        .mapToLong(write -> write.end - write.start)
                        .sorted()
                        .toArray();
        long longest = nanos[nanos.length - 1];
        System.out.printf(
                Locale.ROOT,
                "| %s | %,d | %s | %.1f%% |%n",
                Results.millis((end - start) / 1e6),
                nanos.length,
                Results.millis(longest / 1e6),
                100.0 * longest / (end - start));
        trial.expectRefused(
                "INSERT INTO staged SELECT * FROM staged WHERE id = "
                        + Workload.key(nextOrder - 1L));
        trial.execute("ALTER TABLE staged DROP CONSTRAINT one_ref", "CHECKPOINT");
    }

    private List<Write> write(Trial trial) throws SQLException {
        List<Write> writes = new ArrayList<>();
        try (Connection connection = trial.site.connect();
                PreparedStatement insert =
                        connection.prepareStatement(
                                "INSERT INTO staged VALUES (?, ?, ?, ?, ?, ?, ?)")) {
            while (writing) {
                Workload.bind(insert, trial.workload.order(nextOrder++));
                long start = System.nanoTime();
                insert.executeUpdate();
                writes.add(new Write(start, System.nanoTime()));
            }
        }
        return writes;
    }
}
