package dev.holdfast.core.table;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Transaction;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Compacts the undo log of a running transaction: it drops the steps that no snapshot can tell from
 * their net effect, so that changing the same rows again and again takes neither more memory nor
 * more time.
 *
 * <p>A lock is dropped if the transaction had one as strong on the row before. An update is dropped
 * if an earlier one has the before-images, or if the row is new. Inserts into neighbouring slots
 * become one. A row that was inserted and deleted again is purged. No savepoint or open result may
 * lie between the two steps.
 */
public final class UndoCompactor {
    /** How many changes gather before they are looked at. */
    private static final int MIN_CHANGES = 16;

    /**
     * How many are looked at again, since a result that stood in their way may be closed by now.
     */
    private static final int OVERLAP = 2 * MIN_CHANGES;

    /** Knows of checks that are pending on stored rows. */
    public interface Checks {
        /** Takes those out of some deleted rows that a check will read, and forgets the rest. */
        void release(Table table, RoaringBitmap deleted);
    }

    private final Transaction transaction;
    private final Checks checks;

    /** The newest savepoint, before which nothing is compacted. */
    private Transaction.Savepoint floor;

    private int[] readers = {};

    /** The changes before this place have been looked at. */
    private int examined;

    /** About how many changes without marks are still in the transaction's list. */
    private int emptyChanges;

    public UndoCompactor(Transaction transaction, Checks checks) {
        this.transaction = transaction;
        this.checks = checks;
        this.floor = transaction.savepoint();
    }

    /**
     * Whether enough changes have gathered to {@link #compact} them now. To be called between
     * statements.
     *
     * @param savepoint the newest that can still be rolled back to
     */
    public boolean isDue(Transaction.Savepoint savepoint) {
        int changes = transaction.changes().size();
        // What a savepoint kept apart can be merged once it is released.
        examined =
                Math.min(
                        examined,
                        savepoint.changes() < floor.changes() ? floor.changes() : changes);
        floor = savepoint;
        return changes - Math.max(examined, floor.changes()) >= MIN_CHANGES;
    }

    /**
     * {@code openSnapshots} has the commands of the transaction's snapshots that may still be read.
     */
    public void compact(int[] openSnapshots) {
        List<Change> changes = transaction.changes();
        readers = openSnapshots;
        int from = Math.max(floor.changes(), examined - OVERLAP);
        transaction.guard(() -> compactFrom(from, changes));
        emptyChanges -= transaction.retireEarly(from, UndoCompactor::isEmptyChange);
        if (2 * emptyChanges > changes.size() - floor.changes()) {
            transaction.retireEarly(floor.changes(), UndoCompactor::isEmptyChange);
            emptyChanges = 0;
        }
        examined = changes.size();
    }

    private void compactFrom(int from, List<Change> changes) {
        int unseen = Math.max(from, examined);
        for (int i = from; i < changes.size(); i++) {
            if (changes.get(i) instanceof RowChange rows
                    && (rows.kind != RowChange.Kind.INSERT
                            || (i >= unseen && rows.marks.size() == 1))) {
                compactChange(rows);
            }
        }
    }

    private static boolean isEmptyChange(Change change) {
        return change instanceof RowChange rows && rows.isEmpty();
    }

    private void compactChange(RowChange change) {
        try (Latch held = change.table.latch().hold()) {
            if (change.kind == RowChange.Kind.DELETE) {
                purgeOwnRows(change);
                return;
            }
            if (change.kind == RowChange.Kind.INSERT) {
                joinEarlierInsert(change.marks.get(0));
                return;
            }
            for (RowVersionMark mark : change.marks) {
                if (mark.mask != 0 && isCovered(mark)) {
                    forget(mark, mark.mask);
                }
            }
        }
    }

    private void joinEarlierInsert(RowVersionMark mark) {
        RowVersionMark older = mark.older;
        if (mark.mask != 0
                && older != null
                && older.change.transaction == transaction
                && older.change.kind == RowChange.Kind.INSERT
                && older.change.movedSinceCommit == null
                && mark.change.movedSinceCommit == null
                && areInseparable(older.change, mark.change)) {
            older.absorb(mark);
            older.change.bytes += mark.change.bytes;
            forget(mark, mark.mask);
        }
    }

    private boolean isCovered(RowVersionMark mark) {
        long open = mark.mask;
        for (RowVersionMark older = mark.olderCovering(open);
                older != null;
                older = older.olderCovering(open)) {
            if (older.change.transaction == transaction) {
                if (mark.change.kind != RowChange.Kind.LOCK
                        && !areInseparable(older.change, mark.change)) {
                    // What separates it from this change separates it from all earlier ones.
                    return false;
                }

                open &= covers(older.change, mark.change) ? ~older.mask : -1L;
            } else if (older.change.kind != RowChange.Kind.LOCK) {
                return false;
            }
        }
        return open == 0;
    }

    private boolean covers(RowChange earlier, RowChange later) {
        if (later.kind == RowChange.Kind.LOCK) {
            return earlier.lock.covers(later.lock);
        }
        return areInseparable(earlier, later)
                && (earlier.kind == RowChange.Kind.INSERT
                        || (earlier.kind == RowChange.Kind.UPDATE && earlier.hasImagesOf(later)));
    }

    private boolean areInseparable(RowChange earlier, RowChange later) {
        for (int reader : readers) {
            if (earlier.command < reader && reader <= later.command) {
                return false;
            }
        }
        return earlier.command > floor.command();
    }

    private void purgeOwnRows(RowChange delete) {
        RoaringBitmap rows = new RoaringBitmap();
        for (RowVersionMark mark : delete.marks) {
            Bits.collect(purgeable(mark), mark.firstRow(), rows);
        }
        if (rows.isEmpty()) {
            return;
        }
        Table table = delete.table;
        checks.release(table, rows);
        table.cache().ignoringBudget(() -> table.purge(rows));
        for (RowVersionMark deletion : delete.marks) {
            long vacated = deletion.mask & ~deletion.block.occupiedIn(deletion.group);
            for (RowVersionMark mark = deletion; mark != null; mark = mark.olderCovering(vacated)) {
                long slots = mark.mask & vacated;
                vacated &= mark.change.kind == RowChange.Kind.INSERT ? ~slots : -1L;
                if (slots != 0) {
                    forget(mark, slots);
                }
            }
        }
    }

    private long purgeable(RowVersionMark deletion) {
        long found = 0;
        long open = deletion.mask;
        for (RowVersionMark mark = deletion.olderCovering(open);
                mark != null;
                mark = mark.olderCovering(open)) {
            RowChange change = mark.change;
            // An update's mark must stay whole, since its mask gives the places of its images.
            if (change.kind != RowChange.Kind.LOCK) {
                if (change.kind == RowChange.Kind.INSERT
                        && change.transaction == transaction
                        && areInseparable(change, deletion.change)
                        && !endsInheritedKey(change, deletion.change)) {
                    found |= mark.mask & open;
                }
                open &= ~mark.mask;
            }
        }
        return found;
    }

    /**
     * A committed parent whose move kept its key lets new children pass. If the key is given up
     * later, only the version that gave it up tells them so.
     */
    private static boolean endsInheritedKey(RowChange insert, RowChange delete) {
        BitSet before = insert.movedSinceCommit;
        BitSet now = delete.movedColumns;
        return before != null && (now == null || !now.stream().allMatch(before::get));
    }

    /**
     * For the INSERT that completes a move: the columns that have been moved in every row which has
     * a committed version, or null if none has.
     */
    static @Nullable BitSet movedSinceCommit(RowChange delete, BitSet moved) {
        BitSet common = null;
        for (RowVersionMark deletion : delete.marks) {
            long open = deletion.mask;
            for (RowVersionMark mark = deletion.olderCovering(open);
                    mark != null;
                    mark = mark.olderCovering(open)) {
                RowChange change = mark.change;
                if (change.kind == RowChange.Kind.LOCK) {
                    continue;
                }
                if (change.transaction != delete.transaction) {
                    break;
                }
                if (change.kind == RowChange.Kind.INSERT) {
                    open &= ~mark.mask;
                    common = intersection(common, change.movedSinceCommit);
                }
            }
            if (open != 0) {
                return moved;
            }
        }
        if (common != null) {
            common.or(moved);
        }
        return common;
    }

    private static @Nullable BitSet intersection(@Nullable BitSet common, @Nullable BitSet more) {
        if (more == null) {
            return common;
        }
        BitSet both = (BitSet) more.clone();
        both.and(common == null ? more : common);
        return both;
    }

    private void forget(RowVersionMark mark, long slots) {
        mark.change.forget(mark, slots);
        emptyChanges += mark.change.isEmpty() ? 1 : 0;
    }
}
