package dev.holdfast.core.table;

import dev.holdfast.core.index.IndexEntries;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.vector.Vector;
import org.jspecify.annotations.Nullable;

/**
 * Decides the commonest case of a look-up in a few short loops: the key is one integer, and its
 * first candidate has that key and no version mark, so that every transaction sees it. It reads the
 * stored value where it lies, and no validity bit, since a NULL has no entry.
 */
final class SettledKeyFinder {
    /** The rows of one stage, whose pages are all pinned at once. */
    private static final int STAGE = 64;

    private final Table table;
    private final StoredColumn column;
    private final int width;

    /** Where each row's value lies, or 0 if the row needs a closer look. */
    private long[] addresses = {};

    private long[] values = {};

    private SettledKeyFinder(Table table, StoredColumn column) {
        this.table = table;
        this.column = column;
        this.width = column.type().layout().width();
    }

    /** Null unless the index's key is one integer that is never NULL. */
    static @Nullable SettledKeyFinder of(Index index) {
        StoredColumn column = index.onlyColumn();
        if (column == null || !index.key().nullable().isEmpty()) {
            return null;
        }
        Layout layout = column.type().layout();
        return layout == Layout.INT64 || layout == Layout.INT32
                ? new SettledKeyFinder(index.table(), column)
                : null;
    }

    /**
     * Marks the keys that it can decide, and drops them from the first {@code count} entries.
     * Returns how many are left. The caller holds the table's latch.
     */
    int mark(IndexEntries entries, int count, Vector keys, byte[] settled) {
        if (addresses.length < Math.min(STAGE, count)) {
            addresses = new long[Math.min(STAGE, count)];
            values = new long[addresses.length];
        }
        int left = 0;
        for (int from = 0; from < count; from += STAGE) {
            int size = Math.min(STAGE, count - from);
            table.latch().unpinAll();
            locate(entries.rows, from, size);
            load(size);
            left = compare(entries, from, size, keys, settled, left);
        }
        return left;
    }

    private void locate(int[] rows, int from, int size) {
        for (int i = 0; i < size; i++) {
            int row = rows[from + i];
            Block block = table.block(RowIds.block(row));
            Chunk chunk = block.chunk(column);
            addresses[i] =
                    chunk == null || block.versions.newest(RowIds.group(row)) != null
                            ? 0
                            : chunk.values(chunk.pin()) + (long) RowIds.slot(row) * width;
        }
    }

    /** A pass of independent loads lets the CPU overlap the cache misses. */
    private void load(int size) {
        for (int i = 0; i < size; i++) {
            long address = addresses[i];
            values[i] =
                    address == 0
                            ? 0
                            : width == Long.BYTES
                                    ? Memory.getLong(address)
                                    : Memory.getInt(address);
        }
    }

    private int compare(
            IndexEntries entries, int from, int size, Vector keys, byte[] settled, int kept) {
        int left = kept;
        for (int i = 0; i < size; i++) {
            int position = entries.positions[from + i];
            if (addresses[i] != 0 && values[i] == keys.getLong(position)) {
                settled[position] = IndexProbe.SETTLED;
            } else {
                entries.positions[left] = position;
                entries.hashes[left] = entries.hashes[from + i];
                entries.rows[left++] = entries.rows[from + i];
            }
        }
        return left;
    }
}
