package dev.holdfast.exec.io.parquet;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.ReadContext;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Reads every n-th row group of a file, a few batches ahead of the statement that takes them. */
final class RowGroupThread {
    private static final int BATCHES_IN_FLIGHT = 6;
    private static final long POLL_MILLIS = 20;

    /** A batch, or else a failure, or else the end of a row group. */
    private record Step(@Nullable InputBatch batch, @Nullable Throwable failure) {}

    private final BlockingQueue<Batch> free = new LinkedBlockingQueue<>();
    private final BlockingQueue<Step> ready = new LinkedBlockingQueue<>();
    private final Thread thread;
    private volatile boolean stopped;
    private @Nullable InputBatch lent;

    /** The thread ends before {@code arena} gives up the vectors that it writes. */
    RowGroupThread(
            ParquetInput input, RowGroupReader reader, int firstGroup, int step, Arena arena) {
        for (int i = 0; i < BATCHES_IN_FLIGHT; i++) {
            free.add(reader.newBatch(arena));
        }
        thread = new Thread(() -> run(input, reader, firstGroup, step), "holdfast-parquet");
        thread.setDaemon(true);
        arena.onClose(this::stop);
        thread.start();
    }

    /** The next batch, good until the next call; null once at the end of each row group. */
    @Nullable InputBatch next(ReadContext context) {
        if (lent != null) {
            free.add(lent.values());
            lent = null;
        }
        Step step = null;
        try {
            while (step == null) {
                context.checkInterrupts();
                step = ready.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw SqlState.QUERY_CANCELED.error(
                    "canceling statement because its thread was interrupted");
        }
        if (step.failure() instanceof Error error) {
            throw error;
        } else if (step.failure() instanceof RuntimeException failure) {
            throw failure;
        }
        lent = step.batch();
        return lent;
    }

    private void run(ParquetInput input, RowGroupReader reader, int firstGroup, int step) {
        try {
            Batch values = free.take();
            for (int group = firstGroup; group < input.rowGroups() && !stopped; group += step) {
                reader.seek(input.firstRow(group));
                InputBatch batch;
                do {
                    batch = reader.read(values, Batch.DEFAULT_ROWS);
                    ready.add(new Step(batch, null));
                    values = batch == null ? values : free.take();
                } while (batch != null && !stopped);
            }
        } catch (InterruptedException e) {
            ready.add(
                    new Step(
                            null,
                            SqlState.QUERY_CANCELED.error(
                                    "canceling statement because a thread that reads for it was interrupted")));
        } catch (RuntimeException | Error e) {
            ready.add(new Step(null, e));
        }
    }

    /** Waits for one batch at most. The empty batch only wakes the thread, which never fills it. */
    private void stop() {
        stopped = true;
        free.add(new Batch(0));
        boolean interrupted = false;
        while (thread.isAlive()) {
            try {
                thread.join();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
