package dev.holdfast.exec.io.csv;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.parallel.Tasks;
import dev.holdfast.exec.io.ReadContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Hands out the batches of a file in order. Other threads read and parse ahead, and the statement's
 * thread joins in whenever it would otherwise wait. One at a time cuts the next rows from the file,
 * and all of them split and parse at once.
 */
final class ReadAhead implements AutoCloseable {
    /**
     * More would only wait for the statement, which stores rows more slowly than one of them
     * parses.
     */
    private static final int MAX_THREADS = 3;

    private static final int BATCHES_IN_FLIGHT = 6;
    private static final long POLL_MILLIS = 20;

    /** A batch on its way. With no rows it is the end, or a failure. */
    private static final class PendingBatch {
        final CountDownLatch done = new CountDownLatch(1);
        @Nullable ParsedRows rows;
        @Nullable Throwable failure;
    }

    private final RecordReader reader;
    private final Supplier<ParsedRows> newBatch;
    private final ReadContext context;
    private final BlockingQueue<Optional<ParsedRows>> free = new LinkedBlockingQueue<>();
    private final BlockingQueue<PendingBatch> inOrder = new LinkedBlockingQueue<>();

    /** Guards the reader, and makes the order of the batches that of the file. */
    private final ReentrantLock reading = new ReentrantLock();

    /**
     * The other threads share it while they write vectors, so that those are never freed under
     * them.
     */
    private final ReadWriteLock vectorsInUse = new ReentrantReadWriteLock();

    private final List<Thread> threads = new ArrayList<>();

    private volatile boolean stopped;
    private volatile boolean closed;
    private boolean started;
    private @Nullable ParsedRows current;

    ReadAhead(RecordReader reader, Supplier<ParsedRows> newBatch, ReadContext context) {
        this.reader = reader;
        this.newBatch = newBatch;
        this.context = context;
        free.add(Optional.of(newBatch.get()));
    }

    /** The next batch, good until the next call; null at the end and ever after. */
    @Nullable ParsedRows next() {
        if (current != null) {
            current.requireNoFailure();
            free.add(Optional.of(current));
            if (!started && !reader.isDrained()) {
                startThreads();
            }
        }
        PendingBatch pending = awaitNext();
        current = pending.rows;
        if (pending.failure instanceof Error error) {
            throw error;
        } else if (pending.failure != null) {
            throw (RuntimeException) pending.failure;
        }
        if (current != null) {
            inOrder.remove();
        }
        return current;
    }

    /**
     * Waits for the other threads to let go of the stream, unless the statement is cancelled
     * meanwhile: a read may block for ever.
     */
    @Override
    public void close() {
        stopped = true;
        vectorsInUse.writeLock().lock();
        try {
            closed = true;
        } finally {
            vectorsInUse.writeLock().unlock();
        }
        threads.forEach(thread -> free.add(Optional.empty()));
        try {
            for (Thread thread : threads) {
                while (thread.isAlive()) {
                    thread.join(POLL_MILLIS);
                    context.checkInterrupts();
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (SqlException cancelled) {
            // The thread ends by itself when its read returns.
        }
    }

    private PendingBatch awaitNext() {
        try {
            while (true) {
                context.checkInterrupts();
                PendingBatch first = inOrder.peek();
                if (first != null && first.done.getCount() == 0) {
                    return first;
                }
                Optional<ParsedRows> spare = stopped ? null : free.poll();
                if (spare != null && reading.tryLock(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
                    advance(spare.orElseThrow());
                } else if (spare != null) {
                    free.add(spare);
                } else if (first != null && first.done.await(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
                    return first;
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw SqlState.QUERY_CANCELED.error(
                    "canceling statement because its thread was interrupted");
        }
    }

    private void startThreads() {
        started = true;
        int count = Math.min(MAX_THREADS, Tasks.threads() - 1);
        for (int i = 1; count > 0 && i < BATCHES_IN_FLIGHT; i++) {
            free.add(Optional.of(newBatch.get()));
        }
        for (int i = 0; i < count; i++) {
            Thread thread = new Thread(this::runAhead, "holdfast-parse");
            thread.setDaemon(true);
            threads.add(thread);
            thread.start();
        }
    }

    private void runAhead() {
        try {
            for (Optional<ParsedRows> rows = free.take();
                    rows.isPresent() && !stopped;
                    rows = free.take()) {
                reading.lock();
                advance(rows.get());
            }
        } catch (InterruptedException e) {
            // The statement's thread does the rest by itself.
        }
    }

    /**
     * Reads and parses the next batch. The caller has locked {@link #reading}, which this unlocks
     * before it parses.
     */
    private void advance(ParsedRows rows) {
        PendingBatch pending = new PendingBatch();
        try {
            boolean more;
            try {
                inOrder.add(pending);
                more = !stopped && rows.take(reader);
                if (!more) {
                    stopped = true;
                }
            } finally {
                reading.unlock();
            }
            vectorsInUse.readLock().lock();
            try {
                if (more && !closed) {
                    rows.parse();
                    pending.rows = rows;
                }
            } finally {
                vectorsInUse.readLock().unlock();
            }
        } catch (RuntimeException | Error e) {
            pending.failure = e;
            stopped = true;
        } finally {
            pending.done.countDown();
        }
    }
}
