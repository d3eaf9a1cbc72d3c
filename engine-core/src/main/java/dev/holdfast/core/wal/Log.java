package dev.holdfast.core.wal;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.file.Directory;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.file.FileHeader;
import dev.holdfast.core.file.StoreFile;
import java.io.IOException;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The writing end of the write-ahead log. The caller lets one thread at a time {@link #append},
 * {@link #seal} or {@link #rotate}; any number may {@link #sync}, and one fsync serves all that are
 * waiting.
 */
public final class Log implements AutoCloseable {
    /**
     * An fsync of a file that has grown must store its size too. So a file that has had this many
     * fsyncs, of few bytes on average, is filled with zeros ahead of its frames.
     */
    private static final int SYNCS_BEFORE_ZEROS = 8;

    /** With more bytes for each fsync, writing them twice costs what the zeros save. */
    private static final int SMALL_SYNC_BYTES = 32 << 10;

    private final Directory directory;
    private final long salt;
    private final Consumer<SqlException> onFailure;
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition syncEnded = lock.newCondition();
    private volatile LogFile current;
    private volatile long written;
    private volatile long durable;
    private volatile long totalBytes;

    /** The fsyncs of the current file. Changed under the lock. */
    private volatile long syncs;

    /** No zeros have been written beyond this offset. */
    private long zerosEnd;

    /** Whether a commit is the last frame, so that no later one shows it to be durable. */
    private boolean unsealed;

    /**
     * One fsync runs at a time, because the system reports a lost write to only one of them.
     * Guarded by the lock.
     */
    private boolean syncing;

    /** After a failed fsync the system may have dropped the bytes, and report success next time. */
    private volatile @Nullable Throwable syncFailure;

    /** A place in the log. */
    public record Position(long generation, long offset) {}

    Log(
            Directory directory,
            long salt,
            LogFile file,
            long end,
            long replayedBytes,
            Consumer<SqlException> onFailure) {
        this.directory = directory;
        this.salt = salt;
        this.onFailure = onFailure;
        this.current = file;
        this.written = end;
        this.durable = end;
        this.totalBytes = replayedBytes;
        this.unsealed = end > FileHeader.BYTES;
    }

    /** Makes the first file of a new database. */
    public static void create(Directory directory, long generation, long salt) throws IOException {
        try (StoreFile file = new LogFile(directory, generation, salt).file) {
            LogFile.start(file);
            file.sync();
            directory.sync();
        }
    }

    /** The bytes of the commits that were replayed or appended since the log was opened. */
    public long totalBytes() {
        return totalBytes;
    }

    public Position end() {
        lock.lock();
        try {
            return new Position(current.generation, written);
        } finally {
            lock.unlock();
        }
    }

    /** Writes a frame. If that fails in any way, the log is as it was, or broken. */
    public Position append(byte[] payload) {
        long bytes = LogFile.frameBytes(payload);
        Position end = new Position(current.generation, written + bytes);
        if (end.offset > zerosEnd
                && syncs >= SYNCS_BEFORE_ZEROS
                && end.offset < syncs * SMALL_SYNC_BYTES) {
            writeZeros(end.offset);
        }
        write(payload);
        totalBytes = totalBytes() + bytes;
        unsealed = true;
        return end;
    }

    /**
     * Once all is durable, says so in an empty frame. From then on, damage to the last commit
     * cannot pass for a torn tail.
     */
    public void seal() {
        if (unsealed && durable == written) {
            unsealed = false;
            write(new byte[0]);
        }
    }

    /** Returns once the log is durable up to {@code position}. */
    public void sync(Position position) {
        if (takeTurnUnless(
                () -> position.generation < current.generation || position.offset <= durable)) {
            force();
        }
    }

    /**
     * Does the slow part of a rotation while commits go on: it makes the next file, durable but
     * empty.
     */
    public LogFile prepareNext() {
        sync(end());
        LogFile next;
        try {
            next = new LogFile(directory, current.generation + 1, salt);
        } catch (IOException e) {
            throw FileErrors.failed("create a log file in", directory.location(), e);
        }
        boolean started = false;
        try {
            LogFile.start(next.file);
            started = true;
            next.file.sync();
            directory.sync();
            return next;
        } catch (IOException | RuntimeException | Error e) {
            SqlException failure =
                    FileErrors.failed(started ? "sync" : "write to", next.file.location(), e);
            if (started) {
                onFailure.accept(failure);
            }
            close(next);
            throw failure;
        }
    }

    /** Makes the current file durable and goes on in the next. */
    public void rotate(LogFile next) {
        LogFile unused = next;
        try {
            // Only the last file may have anything after its frames.
            if (zerosEnd > written) {
                cutBack();
            }
            sync(end());
            lock.lock();
            try {
                unused = current;
                current = next;
                written = FileHeader.BYTES;
                durable = FileHeader.BYTES;
                syncs = 0;
                zerosEnd = 0;
                unsealed = false;
            } finally {
                lock.unlock();
            }
        } finally {
            close(unused);
        }
    }

    /** Deletes the files that a durable checkpoint has made needless. */
    public static void deleteBefore(Directory directory, long generation) throws IOException {
        for (String name : directory.list()) {
            long found = LogFile.generationOf(name);
            if (found >= 0 && found < generation) {
                directory.delete(name);
            }
        }
    }

    @Override
    public void close() {
        close(current);
    }

    private void write(byte[] payload) {
        requireNoFailure();
        try {
            written = current.write(written, durable, payload);
        } catch (IOException | RuntimeException | Error e) {
            // It may still have left a whole frame, which recovery must not find.
            cutBack();
            throw FileErrors.failed("write to", current.file.location(), e);
        }
    }

    private void writeZeros(long offset) {
        requireNoFailure();
        zerosEnd = LogFile.zerosEnd(offset);
        try {
            current.writeZeros(offset);
        } catch (IOException ignored) {
            // A disk that has no room for the zeros may have room for the frame.
        }
    }

    /** Durably removes whatever follows the frames. */
    private void cutBack() {
        try {
            current.file.truncate(written);
        } catch (IOException | RuntimeException | Error e) {
            throw fail("shorten", e);
        }
        zerosEnd = 0;
        takeTurnUnless(() -> false);
        force();
    }

    /**
     * Waits for the right to {@link #force}. Returns false if another's fsync has made that
     * needless.
     */
    private boolean takeTurnUnless(BooleanSupplier done) {
        lock.lock();
        try {
            while (!done.getAsBoolean()) {
                requireNoFailure();
                if (!syncing) {
                    syncing = true;
                    return true;
                }
                syncEnded.awaitUninterruptibly();
            }
            return false;
        } finally {
            lock.unlock();
        }
    }

    private void force() {
        long reached = durable;
        try {
            long target = written;
            current.file.sync();
            reached = target;
        } catch (IOException | RuntimeException | Error e) {
            throw fail("sync", e);
        } finally {
            lock.lock();
            try {
                durable = reached;
                syncs = Math.incrementExact(syncs);
                syncing = false;
                syncEnded.signalAll();
            } finally {
                lock.unlock();
            }
        }
    }

    private void requireNoFailure() {
        Throwable earlier = syncFailure;
        if (earlier != null) {
            throw FileErrors.failed("sync", current.file.location(), earlier);
        }
    }

    private SqlException fail(String action, Throwable cause) {
        syncFailure = cause;
        SqlException failure = FileErrors.failed(action, current.file.location(), cause);
        onFailure.accept(failure);
        return failure;
    }

    private static void close(LogFile file) {
        try {
            file.file.close();
        } catch (IOException e) {
            throw FileErrors.failed("close", file.file.location(), e);
        }
    }
}
