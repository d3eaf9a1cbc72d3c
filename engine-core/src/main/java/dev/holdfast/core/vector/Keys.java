package dev.holdfast.core.vector;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.JsonText;
import dev.holdfast.core.type.JsonTrees;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.Range;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueBytes;
import dev.holdfast.core.type.ValueOrder;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Hashing and equality of keys held in vectors. Values that SQL calls equal hash alike, as do
 * integers of different widths. Stored indexes hold these hashes, so they are part of the format.
 */
public final class Keys {
    private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;
    private static final long FINISHER = 0xD6E8FEB86659FD93L;
    private static final long NULL_WORD = 0x6A09E667F3BCC909L;

    private Keys() {}

    /** Hashes the first {@code count} rows of the key columns. The high bits are the best. */
    public static void hash(Vector[] key, int count, long seed, long[] hashes) {
        Arrays.fill(hashes, 0, count, seed);
        for (Vector column : key) {
            if (column.layout().isInteger() && !column.hasNulls(count)) {
                for (int row = 0; row < count; row++) {
                    hashes[row] = mix(hashes[row], column.getLong(row));
                }
            } else {
                for (int row = 0; row < count; row++) {
                    hashes[row] =
                            column.isNull(row)
                                    ? mix(hashes[row], NULL_WORD)
                                    : mixValue(hashes[row], column, row);
                }
            }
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
        if (isBytewise(left)) {
            int length = significantLength(left, leftRow);
            return length == significantLength(right, rightRow)
                    && Memory.equal(address(left, leftRow), address(right, rightRow), length);
        }
        return ValueOrder.compare(
                        left.type(), Boxing.read(left, leftRow), Boxing.read(right, rightRow))
                == 0;
    }

    /** Orders two values of one type, neither of them NULL. */
    public static int compare(Vector left, int leftRow, Vector right, int rightRow) {
        if (left.layout().isInteger()) {
            return Long.compare(left.getLong(leftRow), right.getLong(rightRow));
        }
        if (isBytewise(left)) {
            return Slice.compare(
                    new Slice().view(address(left, leftRow), significantLength(left, leftRow)),
                    new Slice().view(address(right, rightRow), significantLength(right, rightRow)));
        }
        return ValueOrder.compare(
                left.type(), Boxing.read(left, leftRow), Boxing.read(right, rightRow));
    }

    private static long mixValue(long hash, Vector column, int row) {
        if (column.layout().isInteger()) {
            return mix(hash, column.getLong(row));
        }
        if (isBytewise(column)) {
            return mixBytes(hash, address(column, row), significantLength(column, row));
        }
        return mixTyped(hash, column.type(), Boxing.read(column, row));
    }

    private static long mixTyped(long hash, SqlType type, @Nullable Object value) {
        if (value == null) {
            return mix(hash, NULL_WORD);
        }
        if (value instanceof Range range) {
            return mixTyped(
                    mixTyped(hash, type.element(), range.lower().value()),
                    type.element(),
                    range.upper().value());
        }
        return switch (type.kind()) {
            case ARRAY -> {
                long mixed = mix(hash, 0);
                for (Object element : ArrayValues.elements(value)) {
                    mixed = mixTyped(mixed, type.element(), element);
                }
                yield mixed;
            }
            case JSON -> throw ValueOrder.incomparable(type);
            case JSONB -> mixJson(hash, JsonText.parse((String) value));
            case CHAR -> mixBoxed(hash, withoutPadding((String) value));
            case BYTEA, UUID -> mixArray(hash, ValueBytes.encode(type, value));
            default -> mixBoxed(hash, value);
        };
    }

    private static String withoutPadding(String text) {
        int length = text.length();
        while (length > 0 && text.charAt(length - 1) == ' ') {
            length--;
        }
        return text.substring(0, length);
    }

    private static long mixJson(long hash, Object tree) {
        if (tree instanceof Map || tree instanceof List) {
            long mixed = mix(hash, 0);
            for (Object part : JsonTrees.parts(tree)) {
                mixed = mixJson(mixed, part);
            }
            return mixed;
        }
        return tree == JsonTrees.Kind.NULL ? mix(hash, NULL_WORD) : mixBoxed(hash, tree);
    }

    private static long mixArray(long hash, byte[] bytes) {
        long mixed = hash;
        for (byte part : bytes) {
            mixed = mix(mixed, part);
        }
        return mixed;
    }

    private static long mixBoxed(long hash, Object value) {
        if (value instanceof Interval interval) {
            return mix(mix(hash, interval.spanDays()), interval.spanMicros());
        }
        if (value instanceof BigDecimal number) {
            return mixArray(hash, Numerics.encode(number.stripTrailingZeros()));
        }
        if (value instanceof String text) {
            return mixArray(hash, text.getBytes(StandardCharsets.UTF_8));
        }
        if (value instanceof RankedLabel label) {
            return mix(hash, label.rank());
        }
        if (value instanceof Integer || value instanceof Long) {
            return mix(hash, ((Number) value).longValue());
        }
        if (value instanceof Boolean truth) {
            return mix(hash, truth ? 1 : 0);
        }
        // Adding zero turns -0.0 into 0.0, and doubleToLongBits gives every NaN the same bits.
        return mix(hash, Double.doubleToLongBits(((Number) value).doubleValue() + 0.0));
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

    private static long mix(long hash, long word) {
        long mixed = (hash ^ word) * MULTIPLIER;
        mixed = (mixed ^ mixed >>> 32) * FINISHER;
        return mixed ^ mixed >>> 32;
    }

    /** Whether equal values have equal bytes, apart from padding, and sort by them. */
    private static boolean isBytewise(Vector column) {
        TypeKind kind = column.type().kind();
        return kind.isText() || kind == TypeKind.BYTEA || kind == TypeKind.UUID;
    }

    private static long address(Vector column, int row) {
        return column.layout() == Layout.VARIABLE
                ? column.bytesAddress() + column.offset(row)
                : Boxing.wide(column, row);
    }

    private static int significantLength(Vector column, int row) {
        if (column.layout() != Layout.VARIABLE) {
            return column.layout().width();
        }
        int length = column.length(row);
        if (column.type().kind() == TypeKind.CHAR) {
            long address = address(column, row);
            while (length > 0 && Memory.getByte(address + length - 1) == ' ') {
                length--;
            }
        }
        return length;
    }
}
