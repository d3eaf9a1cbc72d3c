package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Cuts the power while commits, index builds, VACUUM and checkpoints overlap. */
class ConcurrentPowerCutTest {
    private static final boolean LONG = Boolean.getBoolean("holdfast.long");
    private static final int COMMITS = LONG ? 50 : 22;
    private static final int CUTS = 12 * (LONG ? Integer.getInteger("holdfast.longFactor", 20) : 1);

    private final SimulatedDisk disk = new SimulatedDisk();

    /** The lengths of the disk's history when one commit was begun and when it had returned. */
    private record Span(int begun, int returned) {}

    @Test
    void everyAcknowledgedCommitIsThereAndNoneIsInPart() {
        List<List<Span>> commits;
        int start;
        try (SqlDatabase database = disk.openDatabase(TransferLoop.MEMORY)) {
            TransferLoop.create(Sql.on(database));
            start = disk.position();
            commits = work(database);
        }
        List<DiskEvent> history = disk.history();
        List<Integer> ends =
                IntStream.range(start, history.size())
                        .filter(end -> history.get(end) instanceof DiskEvent.Sync)
                        .boxed()
                        .toList();
        Random random = new Random(7);
        for (int cut = 0; cut < CUTS; cut++) {
            int end = ends.get(random.nextInt(ends.size()));
            try (SqlDatabase database =
                    PowerCut.after(history.subList(0, end), PowerCut.Loss.RANDOM, cut)
                            .openDatabase(Sql.MEMORY)) {
                for (int account = 1; account <= TransferLoop.WRITERS; account++) {
                    List<Span> own = commits.get(account - 1);
                    int acknowledged =
                            (int) own.stream().filter(span -> span.returned <= end).count();
                    assertThat(TransferLoop.requireWhole(Sql.on(database), account, acknowledged))
                            .isLessThanOrEqualTo(
                                    (int) own.stream().filter(span -> span.begun < end).count());
                }
                assertThat(database.verify().problems()).isEmpty();
            }
        }
    }

    private List<List<Span>> work(SqlDatabase database) {
        ExecutorService threads = Executors.newCachedThreadPool();
        try {
            List<CompletableFuture<List<Span>>> writers =
                    IntStream.rangeClosed(1, TransferLoop.WRITERS)
                            .mapToObj(
                                    account ->
                                            CompletableFuture.supplyAsync(
                                                    () -> write(Sql.on(database), account),
                                                    threads))
                            .toList();
            Sql chores = Sql.on(database);
            for (int turn = 0;
                    turn < 2 * COMMITS && !writers.stream().allMatch(CompletableFuture::isDone);
                    turn++) {
                TransferLoop.doChore(chores, turn);
            }
            return writers.stream().map(CompletableFuture::join).toList();
        } finally {
            threads.shutdown();
        }
    }

    private List<Span> write(Sql sql, int account) {
        List<Span> spans = new ArrayList<>();
        while (spans.size() < COMMITS) {
            int begun = disk.position();
            TransferLoop.commitNext(sql, account);
            spans.add(new Span(begun, disk.position()));
        }
        return spans;
    }
}
