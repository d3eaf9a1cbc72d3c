package dev.holdfast.core.table;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.vector.Vector;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads scattered slots of a column, in stages of short loops so that their cache misses overlap.
 */
final class Gather {
    /** The rows of one stage, whose pages are all pinned at once. */
    private static final int STAGE = Long.SIZE;

    private final Table table;
    private final @Nullable Snapshot snapshot;
    private final StoredColumn column;
    private final int[] rows;
    private final Vector target;

    /** For each row of the stage, the address of its page and that of the page's values. */
    private final long[] pages = new long[STAGE];

    private final long[] values = new long[STAGE];

    Gather(
            Table table,
            @Nullable Snapshot snapshot,
            StoredColumn column,
            int[] rows,
            Vector target) {
        this.table = table;
        this.snapshot = snapshot;
        this.column = column;
        this.rows = rows;
        this.target = target;
    }

    static boolean suits(StoredColumn column, int[] rows, int count) {
        if (count < STAGE || rows[STAGE / 2] - rows[0] == STAGE / 2) {
            return false;
        }
        Layout layout = column.type().layout();
        return layout == Layout.VARIABLE
                || layout.width() == Long.BYTES
                || layout.width() == Integer.BYTES;
    }

    /** The caller holds the table's latch. */
    void read(int count) {
        Layout layout = column.type().layout();
        for (int from = 0; from < count; from += STAGE) {
            int size = Math.min(STAGE, count - from);
            table.latch().unpinAll();
            // The heaps of many blocks could be too large to pin together.
            if ((layout == Layout.VARIABLE && !isInOneBlock(from, size)) || !locate(from, size)) {
                readEach(from, size);
                continue;
            }
            copyValidity(from, size);
            if (layout == Layout.VARIABLE) {
                Objects.requireNonNull(table.block(RowIds.block(rows[from])).chunk(column))
                        .gatherBytes(rows, from, size, target);
            } else if (layout.width() == Long.BYTES) {
                copyLongs(from, size);
            } else {
                copyInts(from, size);
            }
        }
    }

    private boolean isInOneBlock(int from, int size) {
        int differing = 0;
        for (int i = from; i < from + size; i++) {
            differing |= rows[i] ^ rows[from];
        }
        return RowIds.block(differing) == 0;
    }

    /**
     * Finds each row's page. Fails if a row needs more than its page: a missing value or a
     * before-image.
     */
    private boolean locate(int from, int size) {
        for (int i = 0; i < size; i++) {
            if (i > 0 && (rows[from + i] ^ rows[from + i - 1]) < RowIds.BLOCK_SLOTS) {
                pages[i] = pages[i - 1];
                values[i] = values[i - 1];
                continue;
            }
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

    private void copyValidity(int from, int size) {
        long valid = 0;
        for (int i = 0; i < size; i++) {
            int slot = RowIds.slot(rows[from + i]);
            valid |= (Memory.getByte(pages[i] + (slot >>> 3)) >> (slot & 7) & 1L) << i;
        }
        Bits.putWord(target.validityAddress(), from >>> 6, valid);
    }

    private void copyLongs(int from, int size) {
        long to = target.valuesAddress() + (long) from * Long.BYTES;
        for (int i = 0; i < size; i++) {
            Memory.putLong(
                    to + (long) i * Long.BYTES,
                    Memory.getLong(values[i] + (long) RowIds.slot(rows[from + i]) * Long.BYTES));
        }
    }

    private void copyInts(int from, int size) {
        long to = target.valuesAddress() + (long) from * Integer.BYTES;
        for (int i = 0; i < size; i++) {
            Memory.putInt(
                    to + (long) i * Integer.BYTES,
                    Memory.getInt(values[i] + (long) RowIds.slot(rows[from + i]) * Integer.BYTES));
        }
    }

    private void readEach(int from, int size) {
        for (int i = from; i < from + size; i++) {
            table.latch().unpinAll();
            table.block(RowIds.block(rows[i]))
                    .read(column, RowIds.slot(rows[i]), 1, snapshot, target, i);
        }
    }
}
