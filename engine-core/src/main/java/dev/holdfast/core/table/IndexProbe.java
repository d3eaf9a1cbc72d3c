package dev.holdfast.core.table;

import dev.holdfast.core.index.DeletedRows;
import dev.holdfast.core.index.Deletions;
import dev.holdfast.core.index.IndexEntries;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.Range;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Vector;
import org.jspecify.annotations.Nullable;

/** Looks up a batch of keys in an index, as one atomic step. */
public abstract sealed class IndexProbe permits HashProbe, IntervalProbe {
    /** Receives the stored rows that have a key. It must not wait, nor touch another table. */
    public interface Visitor {
        /** Returns true to receive no more rows for the key at {@code position}. */
        boolean visit(int position, int row, RowStatus status);

        /** Whether it would skip the row whatever its key, which the probe then need not read. */
        default boolean ignores(int position, int row) {
            return false;
        }

        /**
         * The probe may leave out the rows whose deletion this snapshot sees; with null, none.
         * Unless the visitor says otherwise, those are the rows that are {@link RowStatus#isGone
         * gone}.
         */
        default @Nullable Snapshot view(Snapshot latest) {
            return latest;
        }

        /**
         * A visitor that wants only to know which keys some {@link RowStatus#isSettled settled} row
         * has may give an array by position. The probe may then set an element to {@link #SETTLED}
         * instead of visiting that key's rows.
         */
        default byte @Nullable [] settledKeys() {
            return null;
        }
    }

    public static final byte SETTLED = 1;

    final Index index;
    final Table table;
    final RowStatus status;
    final IndexEntries entries = new IndexEntries();

    /** The keys of the stored rows that are being compared. */
    final Vector[] otherKey;

    final Deleted deleted = new Deleted();

    /** The rows that the present visitor does not need. Most searches never ask. */
    final class Deleted implements DeletedRows {
        private @Nullable Visitor unasked;
        private @Nullable Snapshot view;

        void start(Visitor visitor) {
            unasked = visitor;
        }

        @Override
        public @Nullable Snapshot view() {
            if (unasked != null) {
                view = unasked.view(status.view());
                unasked = null;
            }
            return view;
        }

        @Override
        public @Nullable Deletions deletionOf(int row) {
            RowChange last = table.lastWrite(row);
            if (last == null || last.kind != RowChange.Kind.DELETE) {
                return null;
            }
            Snapshot snapshot = view();
            return snapshot != null && last.isSeenBy(snapshot) ? Deletions.of(last) : null;
        }
    }

    IndexProbe(Index index, Transaction transaction, Arena arena) {
        this.index = index;
        this.table = index.table();
        this.status = new RowStatus(transaction);
        this.otherKey = index.newKeyVectors(arena);
    }

    /**
     * Visits the rows of each key, keys in order. A key's vectors have the encodings of the index's
     * columns, except that integers may be of any width. If the index has operators, the rows of a
     * key are those that match it under all of them.
     */
    public abstract void find(Vector[] keys, int count, Visitor visitor);

    /**
     * As {@link #find}. Unless {@code latestOnly}, the visitor gets every version, deleted or not.
     */
    public final void find(Vector[] keys, int count, boolean latestOnly, Visitor visitor) {
        find(keys, count, latestOnly ? visitor : new EveryVersion(visitor));
    }

    private record EveryVersion(Visitor visitor) implements Visitor {
        @Override
        public boolean visit(int position, int row, RowStatus status) {
            return visitor.visit(position, row, status);
        }

        @Override
        public @Nullable Snapshot view(Snapshot latest) {
            return null;
        }
    }

    /**
     * As {@link #find}, for a visitor that wants any one row. It may get rows out of order, and
     * twice.
     */
    public void findAny(Vector[] keys, int count, Visitor visitor) {
        find(keys, count, visitor);
    }

    /**
     * For a visitor of an index with operators: the range that the visited row has in its last key
     * column.
     */
    public Range visitedRange() {
        return KeyOperator.range(otherKey[otherKey.length - 1], 0);
    }

    final boolean visit(int position, int row, Visitor visitor) {
        status.read(table.block(RowIds.block(row)), RowIds.slot(row));
        return visitor.visit(position, row, status);
    }
}
