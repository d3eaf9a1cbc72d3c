package dev.holdfast.core.table;

import dev.holdfast.core.index.HashTable;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.Range;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Looks up a batch of keys in an index, as one atomic step. */
public final class IndexProbe {
    /** Hears of the stored rows that have a key. It must not wait, nor touch another table. */
    public interface Visitor {
        /** Returns true to hear of no more rows for the key at {@code position}. */
        boolean visit(int position, int row, RowStatus status);

        /**
         * Whether it would pass over the row whatever its key, which the probe then need not read.
         */
        default boolean ignores(int position, int row) {
            return false;
        }
    }

    private static final int QUEUE_ROWS = 1024;
    private static final int ROWS_BEFORE_ASKING = 32;

    private final Index index;
    private final Table table;
    private final RowStatus status;
    private final IndexScratch scratch = new IndexScratch();
    private final Vector[] firstKeys;
    private final Vector[] otherKey;
    private int[] queuedRows = {};
    private int[] queuedPositions = {};
    private int queued;
    private @Nullable Shortcuts shortcuts;

    /** The last position for which the visitor wants no more rows. */
    private int satisfied;

    /** The end of the first candidates whose chains are in the CPU's cache. */
    private int loaded;

    /** How many keys have a first candidate. */
    private int found;

    IndexProbe(Index index, Transaction transaction, Arena arena) {
        this.index = index;
        this.table = index.table();
        this.status = new RowStatus(transaction);
        this.firstKeys = index.newKeyVectors(arena);
        this.otherKey = index.newKeyVectors(arena);
    }

    /**
     * Visits the rows of each key, keys in order. A key's vectors have the encodings of the index's
     * columns, except that integers may be of any width. If the index has operators, the rows of a
     * key are those that match it under all of them.
     */
    public void find(Vector[] keys, int count, Visitor visitor) {
        if (index.ordered != null) {
            findMatches(index.ordered, keys, count, visitor, null);
            return;
        }
        int keyed = index.hash(keys, count, scratch);
        try (Latch tableHeld = table.latch().hold();
                Latch indexHeld = index.entries.latch().hold()) {
            status.start();
            satisfied = -1;
            queued = 0;
            loaded = 0;
            findFirstCandidates(keyed);
            index.readKeys(scratch.rows, found, firstKeys);
            for (int i = 0; i < found; i++) {
                int position = scratch.positions[i];
                if (queued > 0) {
                    queue(position, scratch.rows[i]);
                    visitOthers(keys, i, visitor);
                } else if (!Keys.equal(keys, position, firstKeys, i)
                        || !visit(position, scratch.rows[i], visitor)) {
                    visitOthers(keys, i, visitor);
                }
                // Where keys rarely repeat, the next key is likely to need no queue.
                if (queued > 0
                        && (!index.key().repeats() || queued >= QUEUE_ROWS || i == found - 1)) {
                    visitQueued(keys, visitor);
                }
            }
        }
    }

    /**
     * As {@link #find}, for a visitor that wants any one row. It may hear of rows out of order, and
     * twice.
     */
    public void findAny(Vector[] keys, int count, Visitor visitor) {
        if (index.ordered == null) {
            find(keys, count, visitor);
            return;
        }
        if (shortcuts == null) {
            shortcuts = new Shortcuts();
        }
        findMatches(index.ordered, keys, count, visitor, shortcuts);
    }

    private void findMatches(
            TreeEntries entries,
            Vector[] keys,
            int count,
            Visitor visitor,
            @Nullable Shortcuts known) {
        KeyIntervals intervals = entries.intervals(keys, count);
        int[] otherRow = new int[1];
        try (Latch tableHeld = table.latch().hold()) {
            status.start();
            TreeEntries.Candidates candidates =
                    (position, row) -> {
                        if (visitor.ignores(position, row)) {
                            return false;
                        }
                        otherRow[0] = row;
                        index.readKeys(otherRow, 1, otherKey);
                        return index.key().matches(keys, position, otherKey, 0)
                                && visit(position, row, visitor);
                    };
            if (known == null) {
                entries.visit(intervals, candidates);
            } else {
                known.visit(
                        entries,
                        intervals,
                        candidates,
                        () -> entries.intervals(otherKey, 1).lows[0]);
            }
        }
    }

    /**
     * For a visitor of an index with operators: the range that the visited row has in its last key
     * column.
     */
    public Range visitedRange() {
        return KeyOperator.range(otherKey[otherKey.length - 1], 0);
    }

    /** Drops the keys without a candidate from the scratch arrays. */
    private void findFirstCandidates(int keyed) {
        index.entries.findFirst(scratch.hashes, keyed, scratch.rows);
        found = 0;
        for (int i = 0; i < keyed; i++) {
            scratch.hashes[found] = scratch.hashes[i];
            scratch.positions[found] = scratch.positions[i];
            scratch.rows[found] = scratch.rows[i];
            found += scratch.rows[i] != HashTable.NONE ? 1 : 0;
        }
    }

    /** Queues the key's other candidates, whose keys are then read together. */
    private void visitOthers(Vector[] keys, int candidate, Visitor visitor) {
        int position = scratch.positions[candidate];
        int queuedBefore = queued;
        if (index.key().repeats() && candidate >= loaded) {
            loaded = index.entries.loadChains(scratch.rows, candidate, found);
        }
        index.entries.visit(
                scratch.hashes[candidate],
                row -> {
                    if (row != scratch.rows[candidate]) {
                        queue(position, row);
                    }
                    // A visitor may want just one of a million rows, so it is asked again before
                    // long.
                    if (queued >= QUEUE_ROWS || queued - queuedBefore == ROWS_BEFORE_ASKING) {
                        visitQueued(keys, visitor);
                    }
                    return satisfied == position;
                });
    }

    private void queue(int position, int row) {
        if (queued == queuedRows.length) {
            queuedRows = Arrays.copyOf(queuedRows, Math.max(4, 2 * queued));
            queuedPositions = Arrays.copyOf(queuedPositions, queuedRows.length);
        }
        queuedPositions[queued] = position;
        queuedRows[queued++] = row;
    }

    private void visitQueued(Vector[] keys, Visitor visitor) {
        int count = queued;
        queued = 0;
        index.readKeys(queuedRows, count, otherKey);
        for (int i = 0; i < count; i++) {
            int position = queuedPositions[i];
            if (position != satisfied
                    && Keys.equal(keys, position, otherKey, i)
                    && visit(position, queuedRows[i], visitor)) {
                satisfied = position;
            }
        }
    }

    private boolean visit(int position, int row, Visitor visitor) {
        status.read(table.block(RowIds.block(row)), RowIds.slot(row));
        return visitor.visit(position, row, status);
    }
}
