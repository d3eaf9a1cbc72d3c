package dev.holdfast.core.table;

import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The latest state of a stored row, which is what constraints are checked against. It is filled in
 * by {@link IndexProbe} for each row that it visits.
 */
public final class RowStatus {
    private final Transaction reader;

    /**
     * Commits after this one count as unfinished, so that one probe sees all of a commit or none.
     */
    private long asOf;

    private boolean gone;
    private @Nullable RowChange pendingInsert;
    private @Nullable RowChange pendingDelete;

    RowStatus(Transaction reader) {
        this.reader = reader;
    }

    /** Deleted by a commit or by the reader. */
    public boolean isGone() {
        return gone;
    }

    /** There, whatever other transactions go on to do. */
    public boolean isSettled() {
        return !gone && pendingInsert == null && pendingDelete == null;
    }

    /** The unfinished transaction that inserted it, if that is not the reader. */
    public @Nullable Transaction inserter() {
        return pendingInsert == null ? null : pendingInsert.transaction;
    }

    /** The unfinished transaction that deleted it, if that is not the reader. */
    public @Nullable Transaction deleter() {
        return pendingDelete == null ? null : pendingDelete.transaction;
    }

    /**
     * The unfinished transaction that inserted or deleted a row that is neither gone nor settled.
     */
    public Blocker blocker() {
        return Objects.requireNonNull(pendingDelete != null ? pendingDelete : pendingInsert)
                .asBlocker();
    }

    /**
     * The {@link #blocker} of a row that is not settled, or null if it is gone or its inserter has
     * parked it for the rule.
     */
    public @Nullable Blocker blockerUnlessParked(long rule, int row) {
        if (gone) {
            return null;
        }
        // In this order, so that parking the row in between ends the wait.
        Blocker blocker = blocker();
        return pendingInsert != null && pendingInsert.transaction.hasParked(rule, row)
                ? null
                : blocker;
    }

    /** Whether the unfinished delete is half of an update that sets none of the index's columns. */
    public boolean keepsKeyOf(Index index) {
        BitSet moved = pendingDelete == null ? null : pendingDelete.movedColumns;
        return moved != null && !index.key().usesAny(moved::get);
    }

    void start() {
        asOf = reader.newestCommit();
    }

    /** The snapshot that sees the deletion of just the rows that are {@link #isGone gone}. */
    Snapshot view() {
        return new Snapshot(reader, asOf, Integer.MAX_VALUE);
    }

    void read(Block block, int slot) {
        gone = false;
        pendingInsert = null;
        pendingDelete = null;
        for (RowVersionMark mark = block.versions.newest(slot >>> 6, 1L << slot);
                mark != null;
                mark = mark.olderCovering(1L << slot)) {
            if (mark.change.kind == RowChange.Kind.LOCK) {
                continue;
            }
            RowChange change = mark.change;
            if (change.transaction == reader || change.transaction.commitStamp() <= asOf) {
                gone = change.kind == RowChange.Kind.DELETE;
                return;
            }
            if (change.kind == RowChange.Kind.DELETE) {
                pendingDelete = change;
            } else if (change.kind == RowChange.Kind.INSERT) {
                pendingInsert = change;
            }
        }
    }
}
