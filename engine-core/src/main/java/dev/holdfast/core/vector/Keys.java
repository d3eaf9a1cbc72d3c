package dev.holdfast.core.vector;

import static dev.holdfast.core.type.ValueHash.mix;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueHash;
import dev.holdfast.core.type.ValueOrder;
import java.util.Arrays;

/**
 * Hashing and equality of keys held in vectors. Values that SQL calls equal hash alike, as do
 * integers of different widths. Stored indexes hold these hashes, so they are part of the format.
 */
public final class Keys {
    private Keys() {}

    /** Hashes the first {@code count} rows of the key columns. The high bits are the best. */
    public static void hash(Vector[] key, int count, long seed, long[] hashes) {
        Arrays.fill(hashes, 0, count, seed);
        for (Vector column : key) {
            if (count > 1 && column.layout() == Layout.INT64 && !column.hasNulls(count)) {
                mixLongs(column.valuesAddress(), count, hashes);
            } else if (count > 1 && column.layout() == Layout.INT32 && !column.hasNulls(count)) {
                mixInts(column.valuesAddress(), count, hashes);
            } else {
                mixValues(column, count, hashes);
            }
        }
    }

    private static void mixLongs(long values, int count, long[] hashes) {
        for (int row = 0; row < count; row++) {
            hashes[row] = mix(hashes[row], Memory.getLong(values + ((long) row << 3)));
        }
    }

    private static void mixInts(long values, int count, long[] hashes) {
        for (int row = 0; row < count; row++) {
            hashes[row] = mix(hashes[row], Memory.getInt(values + ((long) row << 2)));
        }
    }

    private static void mixValues(Vector column, int count, long[] hashes) {
        for (int row = 0; row < count; row++) {
            hashes[row] = mixValue(hashes[row], column, row);
        }
    }

    /** Whether two keys are not distinct: here NULL equals NULL. */
    public static boolean equal(Vector[] left, int leftRow, Vector[] right, int rightRow) {
        for (int i = 0; i < left.length; i++) {
            if (!equal(left[i], leftRow, right[i], rightRow)) {
                return false;
            }
        }
        return true;
    }

    /** Whether two values are not distinct. Both are integers, or they share an encoding. */
    public static boolean equal(Vector left, int leftRow, Vector right, int rightRow) {
        boolean leftNull = left.isNull(leftRow);
        if (leftNull || right.isNull(rightRow)) {
            return leftNull && right.isNull(rightRow);
        }
        if (left.layout().isInteger()) {
            return left.getLong(leftRow) == right.getLong(rightRow);
        }
        if (left.type().kind().isBytewise()) {
            int length = significantLength(left, leftRow);
            return length == significantLength(right, rightRow)
                    && Memory.equal(left.address(leftRow), right.address(rightRow), length);
        }
        return compare(left, leftRow, right, rightRow) == 0;
    }

    /** Orders two values of one type, neither of them NULL. */
    public static int compare(Vector left, int leftRow, Vector right, int rightRow) {
        if (left.layout().isInteger()) {
            return Long.compare(left.getLong(leftRow), right.getLong(rightRow));
        }
        if (left.layout().isFloat()) {
            return ValueOrder.compareFloats(left.getDouble(leftRow), right.getDouble(rightRow));
        }
        if (left.type().kind().isBytewise()) {
            return Slice.compare(
                    new Slice().view(left.address(leftRow), significantLength(left, leftRow)),
                    new Slice().view(right.address(rightRow), significantLength(right, rightRow)));
        }
        return ValueOrder.compareNullsLast(left.type(), left.get(leftRow), right.get(rightRow));
    }

    private static long mixValue(long hash, Vector column, int row) {
        if (column.isNull(row)) {
            return mix(hash, column.type(), null);
        }
        if (column.layout().isInteger()) {
            return mix(hash, column.getLong(row));
        }
        if (column.type().kind().isBytewise()) {
            return mixBytes(hash, column.address(row), significantLength(column, row));
        }
        return column.layout().isFloat()
                ? ValueHash.mixFloat(hash, column.getDouble(row))
                : mix(hash, column.type(), column.get(row));
    }

    private static long mixBytes(long hash, long address, int length) {
        long mixed = hash + length;
        if (length < Long.BYTES) {
            return mix(mix(mixed, 0), Memory.getPartialLong(address, length));
        }
        int last = length - Long.BYTES;
        for (int i = 0; i < last; i += Long.BYTES) {
            mixed = mix(mixed, Memory.getLong(address + i));
        }
        return mix(mixed, Memory.getLong(address + last));
    }

    /** How many bytes of a value count in a comparison, in any layout but BIT. */
    public static int significantLength(Vector column, int row) {
        if (column.layout() != Layout.VARIABLE) {
            return column.layout().width();
        }
        int length = column.length(row);
        if (column.type().kind() == TypeKind.CHAR) {
            long address = column.address(row);
            while (length > 0 && Memory.getByte(address + length - 1) == ' ') {
                length--;
            }
        }
        return length;
    }
}
