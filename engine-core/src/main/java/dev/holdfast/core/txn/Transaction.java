package dev.holdfast.core.txn;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * A transaction and its undo log. One thread runs it; others only ask for its outcome and its
 * parked rows.
 */
public final class Transaction {
    private static final long UNCOMMITTED = Long.MAX_VALUE;

    private final TransactionManager manager;
    private final Interrupts interrupts;
    private final List<Change> changes = new ArrayList<>();
    private final List<Change> changesView = Collections.unmodifiableList(changes);
    private final Set<Integer> usedCounters = new HashSet<>();
    private final ParkedRows parked = new ParkedRows();
    private int command;
    private int nesting;
    private long changeNumber;

    /** The key that it last took a shared lock on, while it is sure to have that lock. */
    private @Nullable Object lastShared;

    private boolean needsNewestFormat;

    private volatile long commitStamp = UNCOMMITTED;
    private volatile boolean logged;

    /** Counts the events after which a waiter should look again. */
    final AtomicInteger progress = new AtomicInteger();

    volatile boolean ended;

    /** Guarded by {@link LockTable}. */
    final List<LockTable.Hold> holds = new ArrayList<>();

    Transaction(TransactionManager manager, Interrupts interrupts) {
        this.manager = manager;
        this.interrupts = interrupts;
    }

    /** A point to roll back to. */
    public record Savepoint(int changes, int holds, int command) {
        static final Savepoint START = new Savepoint(0, 0, 0);
    }

    public Interrupts interrupts() {
        return interrupts;
    }

    /** The command number that this transaction's present writes carry. */
    public int command() {
        return command;
    }

    /**
     * How many statements are waiting for the present one, which a routine that they called is
     * running.
     */
    public int nesting() {
        return nesting;
    }

    public void setNesting(int nesting) {
        this.nesting = nesting;
    }

    /** Starts a step whose snapshots see all that this transaction has written so far. */
    public void nextCommand() {
        command = Math.incrementExact(command);
    }

    /** The order of its commit; greater than every stamp until it commits. */
    public long commitStamp() {
        return commitStamp;
    }

    public boolean isCommitted() {
        return commitStamp != UNCOMMITTED;
    }

    /** Whether a checkpoint cut now must count it as committed. This precedes its visibility. */
    public boolean isLogged() {
        return logged;
    }

    public void setLogged(boolean logged) {
        this.logged = logged;
    }

    /** A number that orders the transaction's changes, those of one command too. */
    public long nextChangeNumber() {
        return ++changeNumber;
    }

    public void record(Change change) {
        changes.add(change);
    }

    public List<Change> changes() {
        return changesView;
    }

    public @Nullable Change lastChange() {
        return changes.isEmpty() ? null : changes.get(changes.size() - 1);
    }

    /**
     * Retires some of the changes from a place on, which no savepoint lies behind, and returns how
     * many.
     */
    public int retireEarly(int from, Predicate<Change> chosen) {
        int before = changes.size();
        int kept = from;
        for (int i = from; i < before; i++) {
            Change change = changes.get(i);
            if (chosen.test(change)) {
                manager.retire(change);
            } else {
                changes.set(kept++, change);
            }
        }
        changes.subList(kept, before).clear();
        return before - kept;
    }

    /** Runs a step whose failure leaves memory in doubt, and so makes the store read-only. */
    public void guard(Runnable step) {
        manager.guard(step);
    }

    /** Notes a counter whose value must be durable when this transaction is. */
    public void useCounter(int id) {
        usedCounters.add(id);
    }

    public Set<Integer> usedCounters() {
        return usedCounters;
    }

    /**
     * Has the commit raise the database to the newest format version, unless the present step is
     * undone first.
     */
    public void requireNewestFormat() {
        if (!needsNewestFormat) {
            needsNewestFormat = true;
            record(Change.undoneBy(() -> needsNewestFormat = false));
        }
    }

    public boolean needsNewestFormat() {
        return needsNewestFormat;
    }

    public Savepoint savepoint() {
        return new Savepoint(changes.size(), holds.size(), command);
    }

    public void rollbackTo(Savepoint savepoint) {

        while (changes.size() > savepoint.changes) {
            manager.undo(changes.remove(changes.size() - 1));
        }
        lastShared = null;
        manager.locks().releaseFrom(this, savepoint.holds);
        wakeWaiters();
    }

    /** Takes back some changes, on which no later one builds, and keeps every lock. */
    public void undoBetween(int from, int to) {
        for (int i = to - 1; i >= from; i--) {
            manager.undo(changes.get(i));
        }
        changes.subList(from, to).clear();
        wakeWaiters();
    }

    /** Takes a lock until the transaction ends, or rolls back to a savepoint before this call. */
    public void lock(Object key, LockMode mode) {
        if (mode == LockMode.SHARED && key.equals(lastShared)) {
            return;
        }
        manager.locks().acquire(this, key, mode);
        lastShared = mode == LockMode.SHARED ? key : lastShared;
    }

    /**
     * This transaction as it is now, for another to wait on. Call it under the latch that shows the
     * conflict.
     */
    public Blocker asBlocker() {
        return asBlocker(Blocker.NO_COMMAND);
    }

    /** As {@link #asBlocker()}, where one of its commands did what is in the way. */
    public Blocker asBlocker(int blockingCommand) {
        return new Blocker(this, progress.get(), blockingCommand, null);
    }

    /** Makes those who wait for it look again, from any thread. */
    public void wakeWaiters() {
        manager.waits().wakeWaitersOf(this);
    }

    /** Waits until the others that share the lock on {@code key} now have let go of it. */
    public void awaitSharers(Object key) {
        manager.locks().awaitSharers(this, key);
    }

    /** Waits until the blocker has ended or done something that may have removed the conflict. */
    public void await(Blocker blocker) {
        await(blocker, Blocker.NO_COMMAND);
    }

    /**
     * As {@link #await}, in a statement that can start over.
     *
     * @throws WriteConflict if undoing the statement would end a deadlock
     */
    public void awaitOrYield(Blocker blocker) {
        await(blocker, command);
    }

    private void await(Blocker blocker, int yieldable) {
        // The row versions of a failed undo outlast their transaction, so no wait would ever remove
        // them.
        manager.requireHealthy();
        manager.waits().await(this, blocker, yieldable);
    }

    /**
     * Promises to check these rows against a rule again before committing. Others may then pass
     * over them, which keeps two transactions that meet each other from both waiting.
     */
    public void park(long rule, RoaringBitmap rows) {
        if (parked.add(rule, rows)) {
            wakeWaiters();
        }
    }

    /** Ends {@link #park}. The rows are checked after this call, never before. */
    public void unpark(long rule, RoaringBitmap rows) {
        parked.remove(rule, rows);
    }

    /** If not, a {@link Blocker} from before this call stops blocking when the row is parked. */
    public boolean hasParked(long rule, int row) {
        return parked.contains(rule, row);
    }

    /** The stamp of the newest visible commit. */
    public long newestCommit() {
        return manager.lastCommit();
    }

    void publish(long stamp) {
        commitStamp = stamp;
    }

    long rowsToPurge() {
        long rows = 0;
        for (Change change : changes) {
            rows += change.rowsToPurge();
        }
        return rows;
    }

    void retire() {
        for (Change change : changes) {
            manager.retire(change);
        }
        changes.clear();
    }

    /**
     * As {@link #lock}, without waiting. After a failure the caller rolls back, to withdraw the
     * request.
     */
    public boolean tryLock(Object key, LockMode mode) {
        return manager.locks().tryAcquire(this, key, mode) == null;
    }
}
