package dev.holdfast.core.page;

import dev.holdfast.core.error.SqlException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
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

    private final DataFile dataFile;
    private final Consumer<Throwable> onFailedSync;
    private final ExecutorService writer = onDemand("holdfast-write");
    private final ExecutorService syncer = onDemand("holdfast-sync");
    private final AtomicLong unsyncedBytes = new AtomicLong();
    private final AtomicBoolean syncQueued = new AtomicBoolean();

    WriteBehind(DataFile dataFile, Consumer<Throwable> onFailedSync) {
        this.dataFile = dataFile;
        this.onFailedSync = onFailedSync;
    }

    void writeSoon(Extent frozen) {
        writer.execute(
                () -> {
                    try {
                        write(frozen);
                    } catch (SqlException ignored) {
                        // The page stays frozen, and whoever needs it written meets the fault and
                        // reports it.
                    }
                });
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
            syncer.execute(this::sync);
        }
    }

    /** Returns once no thread uses the pages or the file any more. */
    @Override
    public void close() {
        for (ExecutorService executor : List.of(writer, syncer)) {
            if (!executor.isShutdown()) {
                CompletableFuture.runAsync(() -> {}, executor).join();
                executor.shutdown();
            }
        }
    }

    private void sync() {
        unsyncedBytes.set(0);
        syncQueued.set(false);
        try {
            dataFile.sync();
        } catch (SqlException e) {
            onFailedSync.accept(e);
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
