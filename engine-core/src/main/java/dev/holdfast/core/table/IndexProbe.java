package dev.holdfast.core.table;

import dev.holdfast.core.index.HashTable;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;

/** Looks up a batch of keys in an index, as one atomic step. */
public final class IndexProbe {
    /** Hears of the stored rows that have a key. It must not wait, nor touch another table. */
    public interface Visitor {
        /** Returns true to hear of no more rows for the key at {@code position}. */
        boolean visit(int position, int row, RowStatus status);
    }

    private final Index index;
    private final Table table;
    private final RowStatus status;
    private final IndexScratch scratch = new IndexScratch();
    private final Vector[] firstKeys;
    private final Vector[] otherKey;
    private final int[] otherRow = new int[1];

    IndexProbe(Index index, Transaction transaction, Arena arena) {
        this.index = index;
        this.table = index.table();
        this.status = new RowStatus(transaction);
        this.firstKeys = index.newKeyVectors(arena);
        this.otherKey = index.newKeyVectors(arena);
    }

    /**
     * Visits the rows of each key, keys in order. A key's vectors have the encodings of the index's
     * columns, except that integers may be of any width.
     */
    public void find(Vector[] keys, int count, Visitor visitor) {
        int keyed = index.hash(keys, count, scratch);
        try (Latch tableHeld = table.latch().hold();
                Latch indexHeld = index.entries.latch().hold()) {
            status.start();
            int found = findFirstCandidates(keyed);
            index.readKeys(scratch.rows, found, firstKeys);
            for (int i = 0; i < found; i++) {
                int position = scratch.positions[i];
                if (!Keys.equal(keys, position, firstKeys, i)
                        || !visit(position, scratch.rows[i], visitor)) {
                    visitOthers(keys, i, visitor);
                }
            }
        }
    }

    /** Drops the keys without a candidate from the scratch arrays. */
    private int findFirstCandidates(int keyed) {
        index.entries.findFirst(scratch.hashes, keyed, scratch.rows);
        int found = 0;
        for (int i = 0; i < keyed; i++) {
            scratch.hashes[found] = scratch.hashes[i];
            scratch.positions[found] = scratch.positions[i];
            scratch.rows[found] = scratch.rows[i];
            found += scratch.rows[i] != HashTable.NONE ? 1 : 0;
        }
        return found;
    }

    private void visitOthers(Vector[] keys, int candidate, Visitor visitor) {
        int position = scratch.positions[candidate];
        index.entries.visit(
                scratch.hashes[candidate],
                row -> {
                    if (row == scratch.rows[candidate]) {
                        return false;
                    }
                    otherRow[0] = row;
                    index.readKeys(otherRow, 1, otherKey);
                    return Keys.equal(keys, position, otherKey, 0) && visit(position, row, visitor);
                });
    }

    private boolean visit(int position, int row, Visitor visitor) {
        status.read(table.block(RowIds.block(row)), RowIds.slot(row));
        return visitor.visit(position, row, status);
    }
}
