package dev.holdfast.exec.write;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.vector.Vector;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * Which rows of a batch get another value in each indexed column. It compares what is stored, so
 * 1.0 differs from 1.00 and a cascade passes that on, as in PostgreSQL.
 */
final class KeyChanges {
    private final Map<Integer, BitSet> byColumn = new HashMap<>();

    void compare(int column, Vector before, Vector after, int count) {
        BitSet rows = new BitSet();
        for (int row = 0; row < count; row++) {
            if (!identical(before, after, row)) {
                rows.set(row);
            }
        }
        if (!rows.isEmpty()) {
            byColumn.put(column, rows);
        }
    }

    /** The columns in which some row differs. */
    Set<Integer> columns() {
        return byColumn.keySet();
    }

    /** The rows that differ in any of these columns. */
    BitSet in(Collection<Integer> columns) {
        BitSet rows = new BitSet();
        for (int column : columns) {
            BitSet changed = byColumn.get(column);
            if (changed != null) {
                rows.or(changed);
            }
        }
        return rows;
    }

    /** The same for the batch that holds only the rows at {@code positions}. */
    KeyChanges gather(int[] positions) {
        KeyChanges part = new KeyChanges();
        byColumn.forEach(
                (column, rows) -> {
                    BitSet kept = new BitSet();
                    for (int i = 0; i < positions.length; i++) {
                        kept.set(i, rows.get(positions[i]));
                    }
                    part.byColumn.put(column, kept);
                });
        return part;
    }

    private static boolean identical(Vector before, Vector after, int row) {
        if (before.isNull(row) || after.isNull(row)) {
            return before.isNull(row) && after.isNull(row);
        }
        Layout layout = before.layout();
        if (layout.isInteger()) {
            return before.getLong(row) == after.getLong(row);
        }
        if (layout == Layout.BIT) {
            return before.getBoolean(row) == after.getBoolean(row);
        }
        if (layout == Layout.VARIABLE) {
            return before.length(row) == after.length(row)
                    && Memory.equal(
                            before.bytesAddress() + before.offset(row),
                            after.bytesAddress() + after.offset(row),
                            before.length(row));
        }
        long offset = (long) row * layout.width();
        return Memory.equal(
                before.valuesAddress() + offset, after.valuesAddress() + offset, layout.width());
    }
}
