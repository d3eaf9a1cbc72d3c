package dev.holdfast.core.store;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.page.CheckpointWriter;
import dev.holdfast.core.page.PageCache;
import dev.holdfast.core.page.PinnedCheckpoint;
import dev.holdfast.core.page.Root;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.wal.Log;
import dev.holdfast.core.wal.LogFile;
import java.io.Closeable;
import java.io.IOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes commits durable: a small one by a frame of the write-ahead log, a large one by a
 * checkpoint.
 */
final class Journal implements AutoCloseable {
    /** A frame is built in the heap, so a larger transaction always takes a checkpoint. */
    private static final long LARGEST_FRAME =
            Math.min(16 << 20, Runtime.getRuntime().maxMemory() / 16);

    /** Up to here a frame is cheaper than any checkpoint. */
    private static final long SMALL_FRAME = 2 << 20;

    /** A checkpoint starts by itself at this size of the log. */
    private static final long LOG_TARGET = 32 << 20;

    /** At this size of the log, commits wait for a checkpoint, and fail if it does. */
    private static final long LOG_LIMIT = 4 * LOG_TARGET;

    private static final long BACKGROUND_MILLIS = 200;

    /**
     * Freed space is free after one checkpoint and filled by the next, and a gap may be too small
     * at first.
     */
    private static final int SHRINK_ROUNDS = 4;

    private final DatabaseFiles files;
    private final PageCache cache;
    private final Structures structures;
    private final Log log;
    private final Health health;

    /** Orders frames, and keeps transactions from becoming logged during a checkpoint's cut. */
    private final Object commitLock = new Object();

    private final Object checkpointLock = new Object();
    private final PeriodicTask syncer =
            new PeriodicTask("holdfast-log", BACKGROUND_MILLIS, this::syncLog);
    private final PeriodicTask checkpointer =
            new PeriodicTask("holdfast-checkpoint", BACKGROUND_MILLIS, this::keepLogShort);

    /** Guarded by the checkpoint lock. */
    private Root root;

    /** The log's total at the cut of the durable checkpoint. */
    private volatile long savedBytes;

    /** The log's total at the last attempt in the background. */
    private long triedBytes;

    private volatile boolean changedOutsideLog;

    Journal(
            DatabaseFiles files,
            PageCache cache,
            Structures structures,
            Root root,
            Log log,
            Health health) {
        this.files = files;
        this.cache = cache;
        this.structures = structures;
        this.root = root;
        this.log = log;
        this.health = health;
        syncer.start();
        checkpointer.start();
    }

    /**
     * If this throws, and leaves the store healthy and the transaction not logged, it will never be
     * recovered.
     */
    void commit(Transaction transaction, boolean synchronous) {
        if (transaction.needsNewestFormat()) {
            raiseFormatVersion();
        }
        long bytes = CommitFrame.estimateBytes(transaction);
        boolean large =
                bytes > LARGEST_FRAME || (bytes > SMALL_FRAME && bytes > cache.dirtyBytes() / 4);
        CommitFrame frame =
                large ? null : CommitFrame.within(LARGEST_FRAME, transaction, structures);
        if (frame == null) {
            checkpoint(transaction);
            return;
        }
        // No checkpoint can be taken until the unrecovered tables are dropped, which takes a
        // commit.
        if (unsavedBytes() > LOG_LIMIT && structures.unrecovered.isEmpty()) {
            checkpointBeyond(LOG_LIMIT);
        }
        Log.Position end;
        synchronized (commitLock) {
            byte[] payload = frame.finish();
            if (payload.length == 0) {
                // Its changes cancel out. A checkpoint that took it for open would undo what is
                // left of them.
                transaction.setLogged(true);
                return;
            }
            health.requireHealthy();
            end = log.append(payload);
            transaction.setLogged(true);
            frame.noteAppended();
        }
        if (synchronous) {
            log.sync(end);
        }
    }

    int formatVersion() {
        return files.version();
    }

    /** Notes a change that no frame holds, for the checkpoint at close. */
    void noteChange() {
        changedOutsideLog = true;
    }

    /** Takes a checkpoint, which counts {@code committing} as committed. */
    CheckpointWriter checkpoint(@Nullable Transaction committing) {
        synchronized (checkpointLock) {
            health.requireHealthy();
            structures.unrecovered.requireEmpty();
            CheckpointWriter checkpoint = new CheckpointWriter(cache);
            LogFile next = log.prepareNext();
            long cut;
            Root written;
            try {
                cut = cut(next, checkpoint, committing);
                written = checkpoint.write(next.generation, structures.seed);
                health.requireHealthy();
            } catch (RuntimeException | Error e) {
                changedOutsideLog = true;
                if (committing != null) {
                    committing.setLogged(false);
                }
                checkpoint.abandon();
                throw e;
            }
            switchTo(written);
            savedBytes = cut;
            freeWhatIsOlder(checkpoint);
            return checkpoint;
        }
    }

    /** A checkpoint that has every commit so far. */
    PinnedCheckpoint pinCheckpoint() {
        synchronized (checkpointLock) {
            structures.unrecovered.requireEmpty();
            if (isChanged()) {
                checkpoint(null);
            }
            return pinLast();
        }
    }

    /** Reports damage to the header, the roots and the pages of the data file. */
    void verify(Interrupts interrupts, Consumer<SqlException> problems) {
        try (PinnedCheckpoint checkpoint =
                structures.unrecovered.isEmpty() ? pinCheckpoint() : pinLast()) {
            synchronized (checkpointLock) {
                files.verify(problems);
            }
            checkpoint.verify(interrupts::check, problems);
        }
    }

    /** Packs the pages at the start of the data file, and cuts off the rest. */
    void shrink(Interrupts interrupts) {
        CheckpointWriter last = checkpoint(null);
        for (int round = 0; round < SHRINK_ROUNDS; round++) {
            boolean moved = last.movePagesForward(interrupts::check);
            // Even if no page moved, the manifest may now find room further forward.
            last = checkpoint(null);
            if (!moved) {
                return;
            }
        }
    }

    @Override
    public void close() {
        checkpointer.stop();
        syncer.stop();
        try (DatabaseFiles closedLast = files;
                Log closedNext = log;
                Closeable closedFirst = cache::stopWriting) {
            if (!health.isHealthy() || !structures.unrecovered.isEmpty()) {
                syncLog();
            } else if (isChanged()) {
                checkpointOrKeepLog();
            }
        } catch (IOException e) {
            throw FileErrors.failed("close", files.data.location(), e);
        }
    }

    /**
     * The last checkpoint only spares the next opening a replay, so a full disk need not fail the
     * close.
     */
    private void checkpointOrKeepLog() {
        try {
            checkpoint(null);
        } catch (SqlException e) {
            if (!health.isHealthy()) {
                throw e;
            }
            log.sync(log.end());
        }
    }

    private void raiseFormatVersion() {
        try {
            files.raiseVersion();
        } catch (IOException e) {
            // The header may be torn, and a failed sync may have dropped other pages. Opening mends
            // the one and replays the others.
            SqlException failure =
                    FileErrors.failed("raise the format version of", files.data.location(), e);
            health.fail(failure);
            throw failure;
        }
    }

    private PinnedCheckpoint pinLast() {
        synchronized (checkpointLock) {
            return new PinnedCheckpoint(cache, root);
        }
    }

    private long unsavedBytes() {
        return log.totalBytes() - savedBytes;
    }

    private boolean isChanged() {
        return changedOutsideLog || unsavedBytes() > 0;
    }

    /**
     * Divides the commits into those that the checkpoint has and those that the next log file gets.
     * Returns the log's total.
     */
    private long cut(LogFile next, CheckpointWriter checkpoint, @Nullable Transaction committing) {
        synchronized (commitLock) {
            log.rotate(next);
            changedOutsideLog = false;
            if (committing != null) {
                committing.setLogged(true);
            }
            structures.save(checkpoint);
            return log.totalBytes();
        }
    }

    private void switchTo(Root next) {
        try {
            files.switchTo(next);
            root = next;
        } catch (IOException | RuntimeException | Error e) {
            // Either root may be the one on the disk now, so the space of both stays taken.
            SqlException failure =
                    FileErrors.failed("complete a checkpoint in", files.data.location(), e);
            health.fail(failure);
            throw failure;
        }
    }

    /** The checkpoint is durable, so no failure here may reach the commit that it holds. */
    private void freeWhatIsOlder(CheckpointWriter checkpoint) {
        try {
            checkpoint.freeOlderSpace();
            Log.deleteBefore(files.directory, root.generation());
        } catch (IOException | VirtualMachineError e) {
            // Recovery passes over old files, and the next checkpoint deletes them.

            changedOutsideLog = true;
        }
    }

    private void checkpointBeyond(long logBytes) {
        synchronized (checkpointLock) {
            if (unsavedBytes() > logBytes) {
                checkpoint(null);
            }
        }
    }

    /**
     * Every attempt starts a log file, so one that failed is repeated only when the log has grown.
     */
    private void keepLogShort() {
        if (unsavedBytes() > LOG_TARGET && log.totalBytes() - triedBytes > LOG_TARGET / 4) {
            triedBytes = log.totalBytes();
            checkpointBeyond(LOG_TARGET);
        }
    }

    /** Makes asynchronous commits durable. */
    private void syncLog() {
        try {
            log.sync(log.end());
            synchronized (commitLock) {
                if (health.isHealthy()) {
                    log.seal();
                }
            }
        } catch (SqlException ignored) {
            // A failed fsync has stopped all writing already, and a seal holds no data.
        }
    }
}
