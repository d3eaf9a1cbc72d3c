package dev.holdfast.core.txn;

import dev.holdfast.core.error.SqlState;
import java.util.concurrent.atomic.AtomicInteger;

/** The one place where a transaction waits for another, and so where deadlocks are found. */
final class Waits {
    /** How often a waiter looks for a cancel or a timeout. */
    private static final long POLL_MILLIS = 10;

    private final AtomicInteger waiters = new AtomicInteger();

    synchronized void await(Transaction waiter, Blocker blocker) {
        long startedAt = System.nanoTime();
        waiters.incrementAndGet();
        waiter.waitingFor = blocker;
        try {
            while (blocker.stillBlocks()) {
                if (waitsOnItself(waiter)) {
                    throw SqlState.DEADLOCK_DETECTED
                            .error("deadlock detected")
                            .withDetail(
                                    "This transaction waits for another that in turn waits for it.")
                            .withHint("Run the transaction again.");
                }
                waiter.interrupts().checkWait(startedAt);
                waiter.interrupts().noteWait(blocker);
                wait(POLL_MILLIS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw SqlState.QUERY_CANCELED.error(
                    "canceling statement because its thread was interrupted");
        } finally {
            waiter.waitingFor = null;
            waiter.interrupts().endWait(startedAt);
            waiters.decrementAndGet();
        }
    }

    void wakeWaitersOf(Transaction transaction) {
        transaction.progress.incrementAndGet();
        if (waiters.get() > 0) {
            synchronized (this) {
                notifyAll();
            }
        }
    }

    private boolean waitsOnItself(Transaction start) {
        Blocker next = start.waitingFor;
        for (int steps = waiters.get(); steps > 0 && next != null && next.stillBlocks(); steps--) {
            if (next.transaction() == start) {
                return true;
            }
            next = next.transaction().waitingFor;
        }
        return false;
    }
}
