package dev.holdfast.core.page;

import dev.holdfast.core.error.SqlException;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Gets frozen pages to the disk while their transaction is still at work, so that its commit has
 * little left to write and to wait for. Nothing depends on it: a checkpoint writes and syncs
 * whatever is not there yet. Its threads exist only while there is work.
 */
final class WriteBehind implements AutoCloseable {
    /** A sync starts in the background once this much has been written. */
    private static final long SYNC_BYTES = 4 << 20;

    /**
     * A commit's fsync of the log queues at the disk behind a sync of pages, so the size of that
     * sync is how long the commit waits.
     */
    private static final long LARGEST_SYNC_BYTES = 4 * SYNC_BYTES;

    private final DataFile dataFile;
    private final Consumer<Throwable> onFailedSync;
    private final ExecutorService writer = onDemand("holdfast-write");
    private final ExecutorService syncer = onDemand("holdfast-sync");
    private final AtomicLong unsyncedBytes = new AtomicLong();
    private final AtomicBoolean syncQueued = new AtomicBoolean();

    /** Held during a sync. It is fair, so those who wait for one do not wait for the next too. */
    private final Semaphore syncing = new Semaphore(1, true);

    WriteBehind(DataFile dataFile, Consumer<Throwable> onFailedSync) {
        this.dataFile = dataFile;
        this.onFailedSync = onFailedSync;
    }

    void writeSoon(Extent frozen) {
        offer(
                writer,
                () -> {
                    try {
                        write(frozen);
                    } catch (SqlException | OutOfMemoryError ignored) {
                        // The page stays frozen, and whoever needs it written meets the fault and
                        // reports it.
                    }
                });
    }

    /**
     * Writes a checkpoint's page, no faster than the disk takes them. It may wait for a sync, so
     * the caller holds no latch.
     */
    void writePaced(Extent frozen) {
        if (unsyncedBytes.get() > LARGEST_SYNC_BYTES) {
            syncing.acquireUninterruptibly();
            syncing.release();
        }
        write(frozen);
    }

    /**
     * Writes a frozen page unless someone has. It needs no latch: the page cannot change before
     * this.
     */
    void write(Extent frozen) {
        synchronized (frozen) {
            if (frozen.source == 0) {
                return;
            }
            dataFile.write(frozen, frozen.source);
            frozen.source = 0;
        }
        if (unsyncedBytes.addAndGet(frozen.length) > SYNC_BYTES
                && syncQueued.compareAndSet(false, true)) {
            offer(syncer, this::sync);
        }
    }

    /** Drops the work that has not begun, and returns once no thread uses the pages or the file. */
    @Override
    public void close() {
        boolean interrupted = false;
        for (ExecutorService executor : List.of(writer, syncer)) {
            executor.shutdownNow();
            while (!executor.isTerminated()) {
                try {
                    executor.awaitTermination(1, TimeUnit.DAYS);
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private void sync() {
        unsyncedBytes.set(0);
        syncQueued.set(false);
        syncing.acquireUninterruptibly();
        try {
            dataFile.sync();
        } catch (SqlException | OutOfMemoryError e) {
            onFailedSync.accept(e);
        } finally {
            syncing.release();
        }
    }

    private static void offer(ExecutorService executor, Runnable task) {
        try {
            executor.execute(task);
        } catch (OutOfMemoryError ignored) {
            // The JVM has no room for a thread, and the checkpoint will do the work.
        }
    }

    private static ExecutorService onDemand(String name) {
        return new ThreadPoolExecutor(
                0,
                1,
                1,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(),
                task -> {
                    Thread thread = new Thread(task, name);
                    thread.setDaemon(true);
                    return thread;
                });
    }
}
