package dev.holdfast.exec.write;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.constraint.ForeignKeyEnforcer;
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

    /** By the OID of a foreign key, the rows that are checked as if their key differed. */
    private final Map<Integer, BitSet> doubted = new HashMap<>(0);

    void doubt(int foreignKey, BitSet rows) {
        doubted.put(foreignKey, rows);
    }

    /**
     * The rows that need a new version: others must go on seeing the old one until the new has been
     * checked.
     */
    BitSet moving() {
        BitSet rows = new BitSet();
        byColumn.values().forEach(rows::or);
        doubted.values().forEach(rows::or);
        return rows;
    }

    /** The rows that must look for their parents. */
    BitSet toCheck(ForeignKeyEnforcer key) {
        BitSet rows = in(key.columns());
        BitSet more = doubted.get(key.constraintOid());
        if (more != null) {
            rows.or(more);
        }
        return rows;
    }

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
        byColumn.forEach((column, rows) -> part.byColumn.put(column, gather(rows, positions)));
        doubted.forEach((key, rows) -> part.doubted.put(key, gather(rows, positions)));
        return part;
    }

    private static BitSet gather(BitSet rows, int[] positions) {
        BitSet kept = new BitSet();
        for (int i = 0; i < positions.length; i++) {
            kept.set(i, rows.get(positions[i]));
        }
        return kept;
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
