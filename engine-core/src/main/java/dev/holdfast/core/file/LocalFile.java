package dev.holdfast.core.file;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A real file. An ordinary FileChannel closes itself when any thread that uses it is interrupted;
 * the asynchronous one does not, and with an executor that runs on the caller it is as direct.
 */
final class LocalFile implements StoreFile {
    private final Path path;
    private final AsynchronousFileChannel channel;
    private volatile @Nullable Runnable afterClose;

    LocalFile(Path path) throws IOException {
        this.path = path;
        this.channel =
                channel(
                        path,
                        Set.of(
                                StandardOpenOption.CREATE,
                                StandardOpenOption.READ,
                                StandardOpenOption.WRITE));
    }

    static AsynchronousFileChannel channel(Path path, Set<StandardOpenOption> options)
            throws IOException {
        // Windows parks a completion thread in the executor, so there it must be a real pool.
        boolean windows = System.getProperty("os.name", "").startsWith("Windows");
        return AsynchronousFileChannel.open(path, options, windows ? null : new CallerRuns());
    }

    @Override
    public String location() {
        return path.toString();
    }

    @Override
    public long size() throws IOException {
        return channel.size();
    }

    @Override
    public void read(long offset, ByteBuffer into) throws IOException {
        long at = offset;
        while (into.hasRemaining()) {
            int count = finish(channel.read(into, at));
            if (count < 0) {
                return;
            }
            at += count;
        }
    }

    @Override
    public void write(long offset, ByteBuffer from) throws IOException {
        long at = offset;
        while (from.hasRemaining()) {
            at += finish(channel.write(from, at));
        }
    }

    @Override
    public void truncate(long size) throws IOException {
        channel.truncate(size);
    }

    @Override
    public void sync() throws IOException {
        channel.force(false);
    }

    /** Claims the file until it is closed; false if another process has. */
    boolean tryLock() throws IOException {
        return channel.tryLock() != null;
    }

    @Override
    public void close() throws IOException {
        Runnable action = afterClose;
        afterClose = null;
        try {
            channel.close();
        } finally {
            if (action != null) {
                action.run();
            }
        }
    }

    /** Has the first {@link #close} run an action once the descriptor is gone. */
    LocalFile afterClose(Runnable action) {
        afterClose = action;
        return this;
    }

    private static int finish(Future<Integer> transfer) throws IOException {
        boolean interrupted = false;
        try {
            while (true) {
                try {
                    return transfer.get();
                } catch (InterruptedException e) {
                    interrupted = true;
                } catch (ExecutionException e) {
                    throw e.getCause() instanceof IOException failure
                            ? failure
                            : new IOException(e);
                }
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private static final class CallerRuns extends AbstractExecutorService {
        @Override
        public void execute(Runnable task) {
            task.run();
        }

        @Override
        public void shutdown() {}

        @Override
        public List<Runnable> shutdownNow() {
            return List.of();
        }

        @Override
        public boolean isShutdown() {
            return false;
        }

        @Override
        public boolean isTerminated() {
            return false;
        }

        @Override
        public boolean awaitTermination(long timeout, TimeUnit unit) {
            return false;
        }
    }
}
