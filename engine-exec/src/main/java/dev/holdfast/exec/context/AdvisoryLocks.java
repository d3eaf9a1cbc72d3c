package dev.holdfast.exec.context;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.exec.expr.function.AdvisoryLocking;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The advisory locks of one database. A session holds a lock until it has released it as often as
 * it took it.
 */
public final class AdvisoryLocks {
    /** How often a waiter looks for a cancel or a timeout while the holder has no transaction. */
    private static final long POLL_MILLIS = 10;

    /** {@code transaction} is null for a lock that outlasts transactions. */
    private record Hold(SessionState session, boolean shared, @Nullable Transaction transaction) {}

    private final Map<AdvisoryLocking.Key, List<Hold>> holds = new HashMap<>();

    /** The locks as a statement of {@code transaction} sees them. */
    AdvisoryLocking of(SessionState session, Transaction transaction) {
        return new AdvisoryLocking() {
            @Override
            public boolean lock(Key key, boolean shared, boolean untilCommit, boolean waits) {
                Hold hold = new Hold(session, shared, untilCommit ? transaction : null);
                long start = System.nanoTime();
                while (!tryTake(key, hold)) {
                    if (!waits) {
                        return false;
                    }
                    await(key, hold, transaction, start);
                }
                if (untilCommit) {
                    transaction.record(Change.undoneBy(() -> release(key, hold)));
                }
                return true;
            }

            @Override
            public boolean unlock(Key key, boolean shared) {
                return release(key, new Hold(session, shared, null));
            }

            @Override
            public void unlockAll() {
                releaseAll(session, null);
            }
        };
    }

    /**
     * Releases the locks that a session holds for a transaction, or with null those that it holds
     * for itself.
     */
    synchronized void releaseAll(SessionState session, @Nullable Transaction transaction) {
        holds.values()
                .forEach(
                        list ->
                                list.removeIf(
                                        hold ->
                                                hold.session == session
                                                        && hold.transaction == transaction));
        holds.values().removeIf(List::isEmpty);
        wake(session);
    }

    private synchronized boolean release(AdvisoryLocking.Key key, Hold hold) {
        List<Hold> list = holds.get(key);
        if (list == null || !list.remove(hold)) {
            return false;
        }
        if (list.isEmpty()) {
            holds.remove(key);
        }
        wake(hold.session);
        return true;
    }

    private void wake(SessionState holder) {
        Transaction running = holder.transaction;
        if (running != null) {
            running.wakeWaiters();
        }
        notifyAll();
    }

    private synchronized boolean tryTake(AdvisoryLocking.Key key, Hold wanted) {
        return rivals(key, wanted).isEmpty()
                && holds.computeIfAbsent(key, free -> new ArrayList<>()).add(wanted);
    }

    private List<Hold> rivals(AdvisoryLocking.Key key, Hold wanted) {
        return holds.getOrDefault(key, List.of()).stream()
                .filter(hold -> hold.session != wanted.session && !(hold.shared && wanted.shared))
                .toList();
    }

    /**
     * Waits for the holders' transactions, so that a deadlock is found. A holder that has none
     * waits for nobody.
     */
    @SuppressWarnings("WaitNotInLoop") // The caller looks again after each call.
    private void await(AdvisoryLocking.Key key, Hold wanted, Transaction waiter, long start) {
        Blocker blocker = null;
        synchronized (this) {
            try {
                wait(POLL_MILLIS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw SqlState.QUERY_CANCELED.error(
                        "canceling statement because its thread was interrupted");
            }
            List<Hold> rivals = rivals(key, wanted);
            if (rivals.isEmpty()) {
                return;
            }
            for (Hold rival : rivals) {
                Transaction running = rival.session.transaction;
                if (running != null) {
                    blocker =
                            blocker == null
                                    ? running.asBlocker()
                                    : blocker.and(running.asBlocker());
                }
            }
        }
        waiter.interrupts().check();
        long timeout = wanted.session.settings().lockTimeoutMillis();
        if (timeout > 0 && TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start) >= timeout) {
            throw SqlState.LOCK_NOT_AVAILABLE.error("canceling statement due to lock timeout");
        }
        if (blocker != null) {
            waiter.await(blocker);
        }
    }
}
