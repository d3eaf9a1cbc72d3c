package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import java.util.Arrays;
import org.roaringbitmap.RoaringBitmap;

/**
 * The parent rows that one step has deleted, or else given another key, as one foreign key sees
 * them.
 */
public final class RemovedParents {
    final TableDef parent;
    final Catalog.Reference reference;
    final boolean deleted;
    final RoaringBitmap rows = new RoaringBitmap();

    /** For ON UPDATE CASCADE, each old row id above that of the row's new version. */
    private long[] moves = {};

    private int moveCount;
    private boolean sorted;

    RemovedParents(TableDef parent, Catalog.Reference reference, boolean deleted) {
        this.parent = parent;
        this.reference = reference;
        this.deleted = deleted;
    }

    public void addDeleted(int[] deletedRows, int count) {
        rows.addN(deletedRows, 0, count);
    }

    public void addMoved(int row, int successor) {
        rows.add(row);
        if (action().kind() == Rule.ActionKind.CASCADE) {
            if (moveCount == moves.length) {
                moves = Arrays.copyOf(moves, 2 * moveCount + 1);
            }
            moves[moveCount++] = (long) row << Integer.SIZE | successor;
        }
    }

    Rule.Action action() {
        return deleted ? reference.key().onDelete() : reference.key().onUpdate();
    }

    int successorOf(int row) {
        if (!sorted) {
            Arrays.sort(moves, 0, moveCount);
            sorted = true;
        }
        int found = Arrays.binarySearch(moves, 0, moveCount, (long) row << Integer.SIZE);
        return (int) moves[found >= 0 ? found : -found - 1];
    }
}
