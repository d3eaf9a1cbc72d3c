package dev.holdfast.exec.load.partition;

import dev.holdfast.core.parallel.Tasks;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ObjIntConsumer;

/** Compares keys, a partition at a time on each of several threads. */
public final class PartitionJudge {
    private static final class Worker {
        final SharedHashes hashes = new SharedHashes();
        final ParentTable parents = new ParentTable();
        final ByteBuffer spare;

        Worker(int blockBytes) {
            this.spare = ByteBuffer.allocateDirect(blockBytes);
        }
    }

    private final Worker[] workers;
    private final Runnable checkInterrupts;

    public PartitionJudge(BlockStore store, int threads, Runnable checkInterrupts) {
        this.workers = new Worker[threads];
        this.checkInterrupts = checkInterrupts;
        Arrays.setAll(workers, i -> new Worker(store.blockBytes));
    }

    /**
     * Adds every row that shares its key with another to {@code contested}, and a few that do not.
     */
    public void findShared(KeyPartitions keys, LineSet contested) {
        forEachPartition(
                (worker, partition) -> {
                    worker.hashes.reset(keys.mostEntries(partition));
                    keys.visit(
                            partition,
                            worker.spare,
                            (from, to) -> worker.hashes.add(from, to, keys.exact, contested));
                });
    }

    /**
     * Adds every child to {@code contested} that is not sure of a parent outside {@code
     * contestedParents}.
     */
    public void findUnsure(
            KeyPartitions children,
            KeyPartitions parents,
            LineSet contestedParents,
            LineSet contested) {
        forEachPartition(
                (worker, partition) -> {
                    enter(worker, parents, partition);
                    children.visit(
                            partition,
                            worker.spare,
                            (from, to) ->
                                    worker.parents.findUnsure(
                                            from, to, contestedParents, contested));
                });
    }

    /**
     * Adds the parents of the {@code chosen} children to {@code chosenParents}, which has those
     * that share a hash already.
     */
    public void findParents(
            KeyPartitions children, KeyPartitions parents, LineSet chosen, LineSet chosenParents) {
        forEachPartition(
                (worker, partition) -> {
                    enter(worker, parents, partition);
                    children.visit(
                            partition,
                            worker.spare,
                            (from, to) ->
                                    worker.parents.findParents(from, to, chosen, chosenParents));
                });
    }

    private static void enter(Worker worker, KeyPartitions parents, int partition) {
        worker.parents.reset(parents.mostEntries(partition));
        parents.visit(partition, worker.spare, worker.parents::add);
    }

    private void forEachPartition(ObjIntConsumer<Worker> action) {
        AtomicInteger next = new AtomicInteger();
        Tasks.runAll(
                workers.length,
                worker -> {
                    for (int partition = next.getAndIncrement();
                            partition < KeyPartitions.COUNT;
                            partition = next.getAndIncrement()) {
                        checkInterrupts.run();
                        action.accept(workers[worker], partition);
                    }
                });
    }
}
