package dev.holdfast.core.txn;

import java.util.ArrayDeque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Orders commits, knows which snapshots are held, and retires the transactions that all of them
 * see: that purges deleted rows and drops old row versions.
 */
public final class TransactionManager {
    /** A transaction that frees more rows than this is retired off its caller's time. */
    private static final int SMALL_PURGE_ROWS = 8192;

    private final Waits waits = new Waits();
    private final LockTable locks = new LockTable();
    private final Consumer<Throwable> onFailure;
    private final Runnable requireHealthy;

    private final HeldStamps held = new HeldStamps();

    private final ArrayDeque<Transaction> unretired = new ArrayDeque<>();
    private final boolean purgesInBackground;
    private boolean retiring;
    private long retiringStamp;
    private boolean awaited;
    private volatile long lastCommit;

    /**
     * {@code onFailure} is told of an undo or a clean-up that failed, after which memory is in
     * doubt.
     *
     * @param requireHealthy throws once memory is in doubt, for that reason or any other
     * @param purgesInBackground false where a delete must have made room by the time that it
     *     returns
     */
    public TransactionManager(
            Consumer<Throwable> onFailure, Runnable requireHealthy, boolean purgesInBackground) {
        this.requireHealthy = requireHealthy;
        this.purgesInBackground = purgesInBackground;
        this.onFailure = onFailure;
    }

    public Transaction begin(Interrupts interrupts) {
        return new Transaction(this, interrupts);
    }

    /** A snapshot of the present. Its versions are kept until {@link #release}. */
    public synchronized Snapshot hold(Transaction transaction) {
        return hold(transaction, lastCommit);
    }

    /** A snapshot at a stamp at which another is still held. */
    public synchronized Snapshot hold(Transaction transaction, long stamp) {
        held.add(stamp);
        return new Snapshot(transaction, stamp, transaction.command());
    }

    public void release(Snapshot snapshot) {
        synchronized (this) {
            held.remove(snapshot.stamp());
            if (unretired.isEmpty()) {
                return;
            }
        }
        retireOld();
    }

    /** Makes a durable transaction visible. No snapshot is taken while {@code atomically} runs. */
    public void publish(Transaction transaction, Runnable atomically) {
        synchronized (this) {
            atomically.run();
            if (!transaction.changes().isEmpty()) {
                long stamp = lastCommit + 1;
                transaction.publish(stamp);
                lastCommit = stamp;
                unretired.add(transaction);
            }
        }
        end(transaction);
        retireOld();
    }

    public void abort(Transaction transaction) {
        transaction.rollbackTo(Transaction.Savepoint.START);
        end(transaction);
    }

    /** Returns once what no snapshot needed at the time of the call has been retired. */
    public synchronized void awaitRetirement() {
        long wanted = lastCommit;
        boolean interrupted = false;
        while (retiring && retiringStamp <= wanted) {
            try {
                awaited = true;
                wait();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    long lastCommit() {
        return lastCommit;
    }

    Waits waits() {
        return waits;
    }

    LockTable locks() {
        return locks;
    }

    void requireHealthy() {
        requireHealthy.run();
    }

    void guard(Runnable step) {
        try {
            step.run();
        } catch (RuntimeException | Error e) {
            onFailure.accept(e);
        }
    }

    /**
     * Unlike {@link #guard}, its caller allocates nothing, so a full heap cannot skip an undo
     * unnoticed.
     */
    void undo(Change change) {
        try {
            change.undo();
        } catch (RuntimeException | Error e) {
            onFailure.accept(e);
        }
    }

    void retire(Change change) {
        try {
            change.retire();
        } catch (RuntimeException | Error e) {
            onFailure.accept(e);
        }
    }

    private void end(Transaction transaction) {
        locks.releaseFrom(transaction, 0);
        transaction.ended = true;
        waits.wakeWaitersOf(transaction);
    }

    /** One thread at a time retires transactions, in the order of their commits. */
    private void retireOld() {
        for (Transaction next = nextToRetire(false); next != null; next = nextToRetire(true)) {
            if (purgesInBackground && retiresInBackground(next)) {
                return;
            }
            retire(next);
        }
    }

    /** Returns false if the purge is small, or if the JVM has no room for a thread. */
    private boolean retiresInBackground(Transaction first) {
        try {
            if (first.rowsToPurge() <= SMALL_PURGE_ROWS) {
                return false;
            }
            Thread thread =
                    new Thread(
                            () -> {
                                for (Transaction next = first;
                                        next != null;
                                        next = nextToRetire(true)) {
                                    retire(next);
                                }
                            },
                            "holdfast-purge");
            thread.setDaemon(true);
            thread.start();
            return true;
        } catch (VirtualMachineError e) {
            return false;
        }
    }

    /** Never throws, or a checkpoint and a close would wait for the retirement for ever. */
    private void retire(Transaction transaction) {
        try {
            transaction.retire();
        } catch (RuntimeException | Error e) {
            onFailure.accept(e);
        }
    }

    private synchronized @Nullable Transaction nextToRetire(boolean continuing) {
        if (retiring && !continuing) {
            return null;
        }
        Transaction oldest = unretired.peek();
        retiring = oldest != null && oldest.commitStamp() <= held.oldest();
        retiringStamp = oldest == null ? 0 : oldest.commitStamp();
        if (awaited) {
            awaited = false;
            notifyAll();
        }
        return retiring ? unretired.poll() : null;
    }
}
