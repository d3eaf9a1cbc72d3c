package dev.holdfast.core.store;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.page.CheckpointWriter;
import dev.holdfast.core.page.PageCache;
import dev.holdfast.core.page.Root;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.wal.Log;
import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Makes commits durable: a small one by a log frame, a large one by a checkpoint. */
final class Journal implements AutoCloseable {
    /** A frame is built in the heap, so a larger transaction always takes a checkpoint. */
    private static final long LARGEST_FRAME = 32 << 20;

    /** Up to here a frame is cheaper than any checkpoint. */
    private static final long SMALL_FRAME = 2 << 20;

    /** A checkpoint starts by itself at this size of the log. */
    private static final long LOG_LIMIT = 32 << 20;

    private static final long BACKGROUND_MILLIS = 200;

    private final DatabaseFiles files;
    private final PageCache cache;
    private final Structures structures;
    private final Log log;
    private final Health health;

    /** Orders frames, and keeps transactions from becoming logged during a checkpoint's cut. */
    private final Object commitLock = new Object();

    private final Object checkpointLock = new Object();
    private final CountDownLatch closing = new CountDownLatch(1);
    private final Thread background = new Thread(this::runBackground, "holdfast-journal");
    private volatile boolean changedSinceCheckpoint;

    Journal(DatabaseFiles files, PageCache cache, Structures structures, Log log, Health health) {
        this.files = files;
        this.cache = cache;
        this.structures = structures;
        this.log = log;
        this.health = health;
        this.changedSinceCheckpoint = log.size() > 0;
        background.setDaemon(true);
        background.start();
    }

    /** If this throws and the store is still sound, the transaction will never be recovered. */
    void commit(Transaction transaction, boolean synchronous) {
        long bytes = CommitFrame.estimateBytes(transaction);
        if (bytes > LARGEST_FRAME || (bytes > SMALL_FRAME && bytes > cache.dirtyBytes() / 4)) {
            checkpoint(transaction);
            return;
        }
        CommitFrame frame = new CommitFrame(transaction, structures);
        Log.Position end;
        synchronized (commitLock) {
            byte[] payload = frame.finish();
            if (payload.length == 0) {
                return;
            }
            health.requireSound();
            end = log.append(payload);
            transaction.setLogged(true);
            changedSinceCheckpoint = true;
        }
        if (synchronous) {
            log.sync(end);
        }
    }

    /** Notes a change that no frame holds, for the checkpoint at close. */
    void noteChange() {
        changedSinceCheckpoint = true;
    }

    /** Takes a checkpoint, which counts {@code committing} as committed. */
    void checkpoint(@Nullable Transaction committing) {
        synchronized (checkpointLock) {
            health.requireSound();
            Log.Next next = log.prepareNext();
            CheckpointWriter checkpoint = new CheckpointWriter(cache);
            try {
                synchronized (commitLock) {
                    log.rotate(next);
                    changedSinceCheckpoint = false;
                    if (committing != null) {
                        committing.setLogged(true);
                    }
                    structures.save(checkpoint);
                }
                switchTo(checkpoint.write(next.generation(), structures.seed));
            } catch (RuntimeException e) {
                changedSinceCheckpoint = true;
                if (committing != null) {
                    committing.setLogged(false);
                }
                throw e;
            }
            checkpoint.succeed();
            deleteOldLogs(next.generation());
        }
    }

    @Override
    public void close() {
        closing.countDown();
        joinBackground();
        try (DatabaseFiles closedLast = files;
                Log closedFirst = log) {
            if (changedSinceCheckpoint && health.isSound()) {
                checkpoint(null);
            }
        } catch (IOException e) {
            throw FileErrors.failed("close", files.data.location(), e);
        }
    }

    private void switchTo(Root root) {
        health.requireSound();
        try {
            files.switchTo(root);
        } catch (IOException e) {
            // Either root may be the one on the disk now.
            SqlException failure = FileErrors.failed("sync", files.data.location(), e);
            health.fail(failure);
            throw failure;
        }
    }

    private void deleteOldLogs(long generation) {
        try {
            log.deleteBefore(generation);
        } catch (IOException e) {
            // Recovery passes over old files, and the next checkpoint deletes them.
            changedSinceCheckpoint = true;
        }
    }

    /** Syncs asynchronous commits, and keeps the log short. */
    private void runBackground() {
        try {
            while (!closing.await(BACKGROUND_MILLIS, TimeUnit.MILLISECONDS) && health.isSound()) {
                try {
                    log.sync(log.end());
                    if (log.size() > LOG_LIMIT) {
                        checkpoint(null);
                    }
                } catch (SqlException e) {
                    // Nothing is lost: the log stays, and a writer meets the same fault and reports
                    // it.
                    changedSinceCheckpoint = true;
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void joinBackground() {
        boolean interrupted = false;
        while (background.isAlive()) {
            try {
                background.join();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
