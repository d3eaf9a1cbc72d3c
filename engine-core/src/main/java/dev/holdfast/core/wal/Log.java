package dev.holdfast.core.wal;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.Directory;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.file.FileHeader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The writing end of the log. The caller lets one thread at a time {@link #append} or {@link
 * #rotate}; any number may {@link #sync}, and one fsync serves all that are waiting.
 */
public final class Log implements AutoCloseable {
    private final Directory directory;
    private final long salt;
    private final Consumer<SqlException> onBroken;
    private final Object syncLock = new Object();
    private volatile LogFile current;
    private volatile long written;
    private volatile long durable;
    private volatile @Nullable SqlException syncFailure;

    /** A place in the log. */
    public record Position(long generation, long offset) {}

    /** The next file, durable but empty. */
    public static final class Next {
        private final LogFile file;

        private Next(LogFile file) {
            this.file = file;
        }

        public long generation() {
            return file.generation;
        }
    }

    private Log(
            Directory directory,
            long salt,
            LogFile file,
            long end,
            Consumer<SqlException> onBroken) {
        this.directory = directory;
        this.salt = salt;
        this.onBroken = onBroken;
        this.current = file;
        this.written = end;
        this.durable = end;
    }

    public static boolean isLogFile(String name) {
        return LogFile.generationOf(name) >= 0;
    }

    /** Makes the first file of a new database. */
    public static void create(Directory directory, long generation, long salt) throws IOException {
        start(directory, generation, salt).file.close();
    }

    /**
     * Replays every frame from {@code generation} on, and then cuts off a torn tail.
     *
     * @param onBroken hears of a failure after which nothing more may be written
     */
    public static Log recover(
            Directory directory,
            long generation,
            long salt,
            Consumer<byte[]> replay,
            Consumer<SqlException> onBroken)
            throws IOException {
        List<String> names = directory.list();
        long last =
                Math.max(
                        generation,
                        names.stream().mapToLong(LogFile::generationOf).max().orElse(0));
        List<LogFile> files = new ArrayList<>();
        try {
            for (long next = generation; next <= last; next++) {
                if (!names.contains(LogFile.name(next))) {
                    throw SqlState.DATA_CORRUPTED
                            .error(
                                    "the log file \""
                                            + LogFile.name(next)
                                            + "\" is missing from \""
                                            + directory.location()
                                            + "\"")
                            .withHint("Restore the database from a backup.");
                }
                files.add(new LogFile(directory, next, salt));
            }
            // A checkpoint makes its file before the old one ends, so an empty last one may be
            // torn.
            while (files.size() > 1
                    && files.get(files.size() - 1).file.size() <= FileHeader.BYTES) {
                files.remove(files.size() - 1).file.close();
            }
            long end = 0;
            for (int i = 0; i < files.size(); i++) {
                end = files.get(i).read(replay);
                if (i < files.size() - 1 && end < files.get(i).file.size()) {
                    throw FileErrors.damaged("log frame", files.get(i).file, end);
                }
            }
            LogFile tail = files.get(files.size() - 1);
            tail.file.truncate(end);
            tail.file.sync();
            return new Log(directory, salt, files.remove(files.size() - 1), end, onBroken);
        } finally {
            for (LogFile file : files) {
                file.file.close();
            }
        }
    }

    /** The bytes of frames in the current file. */
    public long size() {
        return written - FileHeader.BYTES;
    }

    public Position end() {
        synchronized (syncLock) {
            return new Position(current.generation, written);
        }
    }

    /** Writes a frame. If that fails, the log is as it was. */
    public Position append(byte[] payload) {
        LogFile file = current;
        try {
            written = file.write(written, durable, payload);
            return new Position(file.generation, written);
        } catch (IOException e) {
            SqlException failure = FileErrors.failed("write to", file.file.location(), e);
            try {
                file.file.truncate(written);
                file.file.sync();
            } catch (IOException stuck) {
                fail(failure);
            }
            throw failure;
        }
    }

    /** Returns once the log is durable up to {@code position}. */
    public void sync(Position position) {
        synchronized (syncLock) {
            if (position.generation < current.generation || position.offset <= durable) {
                return;
            }
            // After a failed fsync the system may have dropped the bytes, and report success next
            // time.
            SqlException earlier = syncFailure;
            if (earlier != null) {
                throw earlier;
            }
            long target = written;
            try {
                current.file.sync();
            } catch (IOException e) {
                throw fail(FileErrors.failed("sync", current.file.location(), e));
            }
            durable = target;
        }
    }

    /** Does the slow part of a rotation, while commits go on. */
    public Next prepareNext() {
        sync(end());
        try {
            return new Next(start(directory, current.generation + 1, salt));
        } catch (IOException e) {
            throw FileErrors.failed("create a log file in", directory.location(), e);
        }
    }

    /** Makes the current file durable and goes on in the next. */
    public void rotate(Next next) {
        synchronized (syncLock) {
            LogFile unused = next.file;
            try {
                sync(end());
                unused = current;
                current = next.file;
                written = FileHeader.BYTES;
                durable = FileHeader.BYTES;
            } finally {
                close(unused);
            }
        }
    }

    /** Deletes the files that a durable checkpoint has made needless. */
    public void deleteBefore(long generation) throws IOException {
        for (String name : directory.list()) {
            if (isLogFile(name) && LogFile.generationOf(name) < generation) {
                directory.delete(name);
            }
        }
    }

    @Override
    public void close() {
        close(current);
    }

    private SqlException fail(SqlException failure) {
        syncFailure = failure;
        onBroken.accept(failure);
        return failure;
    }

    private static void close(LogFile file) {
        try {
            file.file.close();
        } catch (IOException e) {
            throw FileErrors.failed("close", file.file.location(), e);
        }
    }

    private static LogFile start(Directory directory, long generation, long salt)
            throws IOException {
        LogFile file = new LogFile(directory, generation, salt);
        try {
            file.start();
            directory.sync();
            return file;
        } catch (IOException e) {
            file.file.close();
            throw e;
        }
    }
}
