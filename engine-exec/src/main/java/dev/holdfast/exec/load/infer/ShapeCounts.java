package dev.holdfast.exec.load.infer;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueHash;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.io.detect.ValueShape;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Counts the shapes of a column's texts, and proposes a type for them. */
@SuppressWarnings("EnumOrdinal") // The counts are indexed for each value, and never stored.
final class ShapeCounts {
    /** A type, and the number of values that do not have its shape. */
    record Proposal(SqlType type, long offenders) {}

    private static final int MEMO_SIZE = 1 << 10;
    private static final int MAX_MEMO_LENGTH = 40;
    private static final int MIN_TEXTS = 1000;

    private final long[] counts = new long[ValueShape.values().length];
    private long values;
    private int wholeDigits;
    private boolean beyondInteger;
    private int leastScale = Integer.MAX_VALUE;
    private int greatestScale;

    // The shapes of values seen before, by the hash of their pattern. Patterns are slow to match.
    private long[] memoKeys = {};
    private ValueShape[] memoShapes = {};

    /** Whether so many values are plain text that the rest need not be looked at. */
    boolean isText() {
        long texts = count(ValueShape.TEXT);
        return count(ValueShape.DIGITS) > values / 2 + MIN_TEXTS
                || (texts > MIN_TEXTS && texts > values / 2);
    }

    void add(Vector texts, int rows, BitSet skipped) {
        for (int row = 0; row < rows; row++) {
            if (!texts.isNull(row) && !skipped.get(row)) {
                long address = texts.bytesAddress() + texts.offset(row);
                int length = texts.length(row);
                ValueShape shape = plainNumber(address, length);
                counts[(shape != null ? shape : recall(texts, row, address, length)).ordinal()]++;
                values++;
            }
        }
    }

    void add(String text) {
        counts[shapeOf(text).ordinal()]++;
        values++;
    }

    /** Null if there are no values. */
    @Nullable Proposal proposal() {
        long filled = values - count(ValueShape.BLANK);
        if (filled == 0) {
            return null;
        }
        Proposal best = new Proposal(SqlType.TEXT, filled);
        long times = count(ValueShape.TIME) + count(ValueShape.DURATION);
        long local = count(ValueShape.DATE) + count(ValueShape.TIMESTAMP);
        long numbers =
                count(ValueShape.INTEGER)
                        + count(ValueShape.DECIMAL)
                        + count(ValueShape.FLOAT)
                        + count(ValueShape.OTHER_NUMBER);
        for (Proposal each :
                List.of(
                        new Proposal(
                                numberType(),
                                count(ValueShape.DIGITS) > 0 ? filled : filled - numbers),
                        new Proposal(
                                count(ValueShape.TIMESTAMP) > 0 ? SqlType.TIMESTAMP : SqlType.DATE,
                                filled - local),
                        new Proposal(
                                count(ValueShape.DURATION) > 0 ? SqlType.INTERVAL : SqlType.TIME,
                                filled - times),
                        new Proposal(SqlType.TIMESTAMPTZ, filled - count(ValueShape.TIMESTAMPTZ)),
                        new Proposal(SqlType.BOOLEAN, filled - count(ValueShape.BOOLEAN)),
                        new Proposal(SqlType.UUID, filled - count(ValueShape.UUID)),
                        new Proposal(SqlType.JSONB, filled - count(ValueShape.JSON)))) {
            best = each.offenders < best.offenders ? each : best;
        }
        return !isText() && Tolerance.nearlyHolds(best.offenders, filled)
                ? best
                : new Proposal(SqlType.TEXT, 0);
    }

    private SqlType numberType() {
        if (count(ValueShape.OTHER_NUMBER) > 0) {
            return SqlType.NUMERIC;
        } else if (count(ValueShape.FLOAT) > 0) {
            return wholeDigits + greatestScale <= SqlType.SCALED_LONG_DIGITS && !beyondInteger
                    ? SqlType.DOUBLE
                    : SqlType.NUMERIC;
        } else if (count(ValueShape.DECIMAL) == 0) {
            return beyondInteger ? SqlType.BIGINT : SqlType.INTEGER;
        }
        // A scale rounds what comes later, so it is given only if every value shows it.
        return leastScale == greatestScale
                        && wholeDigits + greatestScale <= SqlType.SCALED_LONG_DIGITS
                ? new SqlType(TypeKind.NUMERIC, SqlType.SCALED_LONG_DIGITS, greatestScale)
                : SqlType.NUMERIC;
    }

    private long count(ValueShape shape) {
        return counts[shape.ordinal()];
    }

    /** Null unless it is digits with at most a minus sign and a point. */
    private @Nullable ValueShape plainNumber(long address, int length) {
        int first = length > 0 && Memory.getByte(address) == '-' ? 1 : 0;
        int at = first;
        long whole = 0;
        for (int digit;
                at < length && (digit = Memory.getByte(address + at) - '0') >= 0 && digit <= 9;
                at++) {
            whole = whole * 10 + digit;
        }
        int digits = at - first;
        int scale = Math.max(0, length - at - 1);
        if (digits == 0
                || digits > SqlType.SCALED_LONG_DIGITS
                || (at < length && (scale == 0 || Memory.getByte(address + at) != '.'))) {
            return null;
        }
        while (++at < length) {
            if ((char) (Memory.getByte(address + at) - '0') > 9) {
                return null;
            }
        }
        if (digits > 1 && Memory.getByte(address + first) == '0') {
            return ValueShape.DIGITS;
        }
        wholeDigits = Math.max(wholeDigits, digits);
        beyondInteger |= whole > Integer.MAX_VALUE;
        leastScale = Math.min(leastScale, scale);
        greatestScale = Math.max(greatestScale, scale);
        return scale == 0 ? ValueShape.INTEGER : ValueShape.DECIMAL;
    }

    /**
     * Beyond the first two places, which show padding and hours, one digit is as good as another.
     */
    private ValueShape recall(Vector texts, int row, long address, int length) {
        if (length > MAX_MEMO_LENGTH) {
            return shapeOf((String) Objects.requireNonNull(texts.get(row)));
        }
        if (memoKeys.length == 0) {
            memoKeys = new long[MEMO_SIZE];
            memoShapes = new ValueShape[MEMO_SIZE];
        }
        long key = length;
        boolean afterDigit = false;
        for (int at = 0; at < length; at++) {
            int each = Memory.getByte(address + at);
            boolean digit = each >= '0' && each <= '9';
            key = key * 0x100000001B3L + (digit && at > 1 && (afterDigit || at > 4) ? '9' : each);
            afterDigit = digit;
        }
        int slot = (int) ValueHash.mix(key, 0) & (MEMO_SIZE - 1);
        if (memoShapes[slot] == null || memoKeys[slot] != key) {
            memoKeys[slot] = key;
            memoShapes[slot] = shapeOf((String) Objects.requireNonNull(texts.get(row)));
        }
        return memoShapes[slot];
    }

    private ValueShape shapeOf(String text) {
        ValueShape shape = ValueShape.of(text);
        if (shape == ValueShape.INTEGER) {
            int length = text.strip().length();
            wholeDigits = Math.max(wholeDigits, length);
            beyondInteger |= length > 9;
        }
        return shape;
    }
}
