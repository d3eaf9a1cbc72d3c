package dev.holdfast.core.txn;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Locks on arbitrary keys. An exclusive request keeps new sharers out while it waits for the old.
 */
final class LockTable {
    record Hold(Object key, LockMode mode) {}

    private static final class Lock {
        final Set<Transaction> sharers = new HashSet<>();
        @Nullable Transaction owner;
    }

    private final Map<Object, Lock> locks = new HashMap<>();

    void acquire(Transaction transaction, Object key, LockMode mode) {
        for (Blocker blocker = tryAcquire(transaction, key, mode);
                blocker != null;
                blocker = tryAcquire(transaction, key, mode)) {
            transaction.await(blocker);
        }
    }

    /** Waits for the others that share the key now, and keeps no new ones out. */
    void awaitSharers(Transaction transaction, Object key) {
        Set<Transaction> old = sharersOf(key);
        for (Blocker blocker = stillSharing(old, transaction, key);
                blocker != null;
                blocker = stillSharing(old, transaction, key)) {
            transaction.await(blocker);
        }
    }

    private synchronized @Nullable Blocker stillSharing(
            Set<Transaction> old, Transaction waiter, Object key) {
        old.retainAll(sharersOf(key));
        return allBut(waiter, old);
    }

    private static @Nullable Blocker allBut(Transaction waiter, Set<Transaction> sharers) {
        return sharers.stream()
                .filter(sharer -> sharer != waiter)
                .map(Transaction::asBlocker)
                .reduce(Blocker::and)
                .orElse(null);
    }

    private synchronized Set<Transaction> sharersOf(Object key) {
        Lock lock = locks.get(key);
        return new HashSet<>(lock == null ? Set.of() : lock.sharers);
    }

    synchronized void releaseFrom(Transaction transaction, int kept) {
        while (transaction.holds.size() > kept) {
            Hold hold = transaction.holds.remove(transaction.holds.size() - 1);
            Lock lock = Objects.requireNonNull(locks.get(hold.key));
            if (hold.mode == LockMode.EXCLUSIVE) {
                lock.owner = null;
            } else {
                lock.sharers.remove(transaction);
            }
            if (lock.owner == null && lock.sharers.isEmpty()) {
                locks.remove(hold.key);
            }
        }
    }

    synchronized @Nullable Blocker tryAcquire(Transaction transaction, Object key, LockMode mode) {
        Lock lock = locks.computeIfAbsent(key, absent -> new Lock());
        if (mode == LockMode.SHARED && lock.sharers.contains(transaction)) {
            return null;
        }
        if (lock.owner != null && lock.owner != transaction) {
            return lock.owner.asBlocker();
        }
        if (mode == LockMode.SHARED) {
            lock.sharers.add(transaction);
            transaction.holds.add(new Hold(key, mode));
            return null;
        }
        if (lock.owner == null) {
            lock.owner = transaction;
            transaction.holds.add(new Hold(key, mode));
        }
        return allBut(transaction, lock.sharers);
    }
}
