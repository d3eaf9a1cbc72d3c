package dev.holdfast.core.table;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.vector.FixedValues;
import dev.holdfast.core.vector.Vector;
import org.jspecify.annotations.Nullable;

/** Reads scattered slots of a fixed-width column, in stages so that their cache misses overlap. */
final class Gather {
    /** The rows of one stage, whose pages are all pinned at once. */
    private static final int STAGE = Long.SIZE;

    private Gather() {}

    static boolean suits(StoredColumn column, int[] rows, int count) {
        int width = column.type().layout().width();
        return (width == Long.BYTES || width == Integer.BYTES)
                && count >= STAGE
                && rows[STAGE / 2] - rows[0] != STAGE / 2;
    }

    /** The caller holds the table's latch. */
    static void read(
            Table table,
            @Nullable Snapshot snapshot,
            int[] rows,
            int count,
            StoredColumn column,
            Vector target) {
        Layout layout = column.type().layout();
        long[] pages = new long[STAGE];
        long[] values = new long[STAGE];
        for (int from = 0; from < count; from += STAGE) {
            int size = Math.min(STAGE, count - from);
            table.latch().unpinAll();
            if (locate(table, snapshot, rows, from, size, column, pages, values)) {
                long valid = 0;
                for (int i = 0; i < size; i++) {
                    int slot = RowIds.slot(rows[from + i]);
                    valid |= (Bits.word(pages[i], slot >>> 6) >>> slot & 1) << i;
                    FixedValues.copyOne(layout, values[i], slot, target.valuesAddress(), from + i);
                }
                Bits.putWord(target.validityAddress(), from >>> 6, valid);
            } else {
                for (int i = from; i < from + size; i++) {
                    table.block(RowIds.block(rows[i]))
                            .read(column, RowIds.slot(rows[i]), 1, snapshot, target, i);
                }
            }
        }
    }

    /**
     * Finds each row's page. Fails if a row needs more than its page: a missing value or a
     * before-image.
     */
    private static boolean locate(
            Table table,
            @Nullable Snapshot snapshot,
            int[] rows,
            int from,
            int size,
            StoredColumn column,
            long[] pages,
            long[] values) {
        for (int i = 0; i < size; i++) {
            Block block = table.block(RowIds.block(rows[from + i]));
            Chunk chunk = block.chunk(column);
            if (chunk == null || (snapshot != null && block.versions.hasUpdates())) {
                return false;
            }
            pages[i] = chunk.pin();
            values[i] = chunk.values(pages[i]);
        }
        return true;
    }
}
