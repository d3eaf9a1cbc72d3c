package dev.holdfast.core.table;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.txn.WriteConflict;
import dev.holdfast.core.vector.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The MVCC version chains of one block, one for each group of 64 slots, and what they mean to a
 * reader or a writer. A writer holds its rows until it ends, so the marks that cover any one row
 * are in the order of their commits.
 */
final class VersionChains {
    private static final RowVersionMark[] NONE = {};

    private @Nullable RowVersionMark[] newest = NONE;
    private int count;
    private int updates;

    /**
     * How many marks are key-share locks, which alone can outlast another transaction's later
     * write.
     */
    private int keyShares;

    boolean isEmpty() {
        return count == 0;
    }

    boolean hasUpdates() {
        return updates > 0;
    }

    @Nullable RowVersionMark newest(int group) {
        return group < newest.length ? newest[group] : null;
    }

    /** The newest mark that has any of a group's slots. */
    @Nullable RowVersionMark newest(int group, long slots) {
        return RowVersionMark.covering(newest(group), slots);
    }

    void add(RowVersionMark mark) {
        if (mark.group >= newest.length) {
            newest = Arrays.copyOf(newest, Bits.words(mark.block.capacity()));
        }
        mark.linkAbove(newest[mark.group]);
        newest[mark.group] = mark;
        updateCounts(mark, 1);
        if (mark.change.lock == RowLock.SHARE || keyShares > 0) {
            wakeWaitersOfOtherHolders(mark);
        }
    }

    void remove(RowVersionMark mark) {
        if (mark.newer == null) {
            newest[mark.group] = mark.older;
        }
        mark.unlink();
        updateCounts(mark, -1);
    }

    private void updateCounts(RowVersionMark mark, int step) {
        count += step;
        updates += mark.change.kind == RowChange.Kind.UPDATE ? step : 0;
        keyShares += mark.change.lock == RowLock.KEY_SHARE ? step : 0;
    }

    /** Which of some occupied slots hold a row that the snapshot sees. */
    long visible(int group, long occupied, Snapshot snapshot) {
        long visible = occupied;
        long undecided = occupied;
        for (RowVersionMark mark = newest(group, undecided);
                mark != null;
                mark = mark.olderCovering(undecided)) {
            long covered = mark.mask & undecided;
            boolean seen = mark.change.isSeenBy(snapshot);
            if (mark.change.kind == (seen ? RowChange.Kind.DELETE : RowChange.Kind.INSERT)) {
                visible &= ~covered;
                undecided &= ~covered;
            } else if (seen && mark.change.kind != RowChange.Kind.LOCK) {
                undecided &= ~covered;
            }
        }
        return visible;
    }

    /** The last change that wrote a row, unless every snapshot sees that. */
    @Nullable RowChange lastWrite(int slot) {
        for (RowVersionMark mark = newest(slot >>> 6, 1L << slot);
                mark != null;
                mark = mark.olderCovering(1L << slot)) {
            if (mark.change.kind != RowChange.Kind.LOCK) {
                return mark.change;
            }
        }
        return null;
    }

    /** Whether the snapshot may need a before-image for any of a run of slots. */
    boolean hidesUpdates(int slot, int slots, Snapshot snapshot) {
        for (int at = slot, end = slot + slots; at < end; at = (at | 63) + 1) {
            long undecided = Bits.lowMask(end - at) << at;
            for (RowVersionMark mark = newest(at >>> 6, undecided);
                    mark != null;
                    mark = mark.olderCovering(undecided)) {
                if (mark.change.kind == RowChange.Kind.UPDATE) {
                    if (!mark.change.isSeenBy(snapshot)) {
                        return true;
                    }
                    undecided &= ~mark.mask;
                }
            }
        }
        return false;
    }

    /** Reads the value that the snapshot sees if it is a before-image, and says whether it was. */
    boolean readImage(int slot, StoredColumn column, Snapshot snapshot, Vector target, int to) {
        Chunk oldest = null;
        int position = 0;
        for (RowVersionMark mark = newest(slot >>> 6, 1L << slot);
                mark != null;
                mark = mark.olderCovering(1L << slot)) {
            if (mark.change.kind == RowChange.Kind.UPDATE) {
                if (mark.change.isSeenBy(snapshot)) {
                    break;
                }
                for (BeforeImages.Share share : mark.change.images) {
                    if (share.column() == column) {
                        oldest = share.images().chunk;
                        position = share.start() + mark.rankOf(slot);
                    }
                }
            }
        }
        if (oldest != null) {
            oldest.read(position, target, to, 1);
        }
        return oldest != null;
    }

    /**
     * What keeps the snapshot's transaction from taking these rows as it sees them, if anything.
     */
    @Nullable WriteConflict conflict(int group, long slots, Snapshot snapshot, RowLock wanted) {
        Blocker holders = null;
        long undecided = slots;
        for (RowVersionMark mark = newest(group, undecided);
                mark != null;
                mark = mark.olderCovering(undecided)) {
            RowChange change = mark.change;
            boolean written = change.kind != RowChange.Kind.LOCK;
            if (!written && change.transaction.isCommitted()) {
                // No snapshot needs a lock that has ended, so it need not wait for its retirement.
                change.forget(mark, mark.mask);
                continue;
            }
            if (change.nesting > 0
                    && written
                    && change.transaction == snapshot.transaction()
                    && change.nesting > change.transaction.nesting()
                    && change.command > snapshot.command()) {
                throw SqlState.TRIGGERED_DATA_CHANGE_VIOLATION.error(
                        "tuple to be changed was already modified by an operation triggered by the current command");
            }
            if (change.transaction != snapshot.transaction() && change.lock.conflictsWith(wanted)) {
                Blocker blocker = change.asBlocker();
                if (!change.transaction.isCommitted()) {
                    holders = holders == null ? blocker : holders.and(blocker);
                } else if (written && change.transaction.commitStamp() > snapshot.stamp()) {
                    return new WriteConflict(holders == null ? blocker : holders, holders == null);
                }
            }
            // A write hides the older marks, but for those that it need not have waited for, or
            // that hold a stronger lock than it does.
            if (written
                    && (wanted == RowLock.UPDATE
                            ? keyShares == 0
                            : change.lock.conflictsWith(wanted))) {
                undecided &= ~mark.mask;
            }
        }
        return holders == null ? null : new WriteConflict(holders, false);
    }

    /** Their waiters then look again, and so learn that the rows have one more holder. */
    private static void wakeWaitersOfOtherHolders(RowVersionMark added) {
        for (RowVersionMark mark = added.olderCovering(added.mask);
                mark != null;
                mark = mark.olderCovering(added.mask)) {
            Transaction holder = mark.change.transaction;
            if (holder != added.change.transaction && !holder.isCommitted()) {
                holder.wakeWaiters();
            }
        }
    }

    /**
     * Which of some occupied slots hold a row once every transaction that is not logged is undone.
     */
    long durable(int group, long occupied) {
        long live = occupied;
        for (RowVersionMark mark = newest(group); mark != null; mark = mark.older) {
            if (mark.change.kind
                    == (mark.change.transaction.isLogged()
                            ? RowChange.Kind.DELETE
                            : RowChange.Kind.INSERT)) {
                live &= ~mark.mask;
            }
        }
        return live;
    }
}
