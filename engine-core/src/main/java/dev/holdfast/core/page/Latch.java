package dev.holdfast.core.page;

import java.util.concurrent.locks.ReentrantLock;

/**
 * Guards the pages of one table or index, for the time of one batch and never across a wait.
 *
 * <p>A page that the holder touches is pinned until it calls {@link #unpinAll} or lets go of the
 * latch. A table's latch is taken before those of its indexes.
 */
public final class Latch implements AutoCloseable {
    private final ReentrantLock lock = new ReentrantLock();

    /** A page is pinned while its own epoch equals this one. */
    long epoch = 1;

    /** For try-with-resources. */
    public Latch hold() {
        lock.lock();
        return this;
    }

    /** Declares that no address obtained so far will be used again. */
    public void unpinAll() {
        epoch++;
    }

    @Override
    public void close() {
        if (lock.getHoldCount() == 1) {
            epoch++;
        }
        lock.unlock();
    }

    boolean tryHold() {
        return lock.tryLock();
    }
}
