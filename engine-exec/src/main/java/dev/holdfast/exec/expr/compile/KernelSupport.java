package dev.holdfast.exec.expr.compile;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.exec.expr.function.EvalContext;
import java.math.BigDecimal;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What generated code calls. The JIT inlines it. Truth values are the ints 0 and 1. */
final class KernelSupport {
    private KernelSupport() {}

    static int less(long left, long right) {
        return (int) (signIfLess(left, right) >>> 63);
    }

    /**
     * A word that is negative exactly when {@code left < right}, even where the difference
     * overflows.
     */
    static long signIfLess(long left, long right) {
        long difference = left - right;
        return difference ^ ((left ^ right) & (difference ^ left));
    }

    static int signIfLessInt(int left, int right) {
        int difference = left - right;
        return difference ^ ((left ^ right) & (difference ^ left));
    }

    static int differ(long left, long right) {
        return (int) (signIfDiffer(left, right) >>> 63);
    }

    static long signIfDiffer(long left, long right) {
        return (left - right) | (right - left);
    }

    static int signIfDifferInt(int left, int right) {
        return (left - right) | (right - left);
    }

    static long add(long left, long right) {
        long sum = left + right;
        return unlessOverflow(sum, ((left ^ sum) & (right ^ sum)) < 0);
    }

    static long subtract(long left, long right) {
        long difference = left - right;
        return unlessOverflow(difference, ((left ^ right) & (left ^ difference)) < 0);
    }

    static long multiply(long left, long right) {
        long product = left * right;
        return unlessOverflow(product, Math.multiplyHigh(left, right) != product >> 63);
    }

    private static long unlessOverflow(long result, boolean overflowed) {
        if (overflowed) {
            throw new OverflowRetryKernel.Overflow();
        }
        return result;
    }

    static int lowestBit(long word) {
        return Long.numberOfTrailingZeros(word);
    }

    static long withoutLowestBit(long word) {
        return word & (word - 1);
    }

    static long addressOf(Batch rows, int column, int row) {
        Vector vector = rows.column(column);
        return vector.valuesAddress() + (long) row * vector.layout().width();
    }

    static int bit(long word, int row) {
        return (int) (word >>> row) & 1;
    }

    static long withBit(long word, int row, int bit) {
        return word | (long) bit << row;
    }

    static int loadShort(long base, int row) {
        return Memory.getShort(base + ((long) row << 1));
    }

    static int loadInt(long base, int row) {
        return Memory.getInt(base + ((long) row << 2));
    }

    static long loadLong(long base, int row) {
        return Memory.getLong(base + ((long) row << 3));
    }

    static float loadFloat(long base, int row) {
        return Float.intBitsToFloat(loadInt(base, row));
    }

    static double loadDouble(long base, int row) {
        return Double.longBitsToDouble(loadLong(base, row));
    }

    static void storeShort(long base, int row, int value) {
        Memory.putShort(base + ((long) row << 1), (short) value);
    }

    static void storeInt(long base, int row, int value) {
        Memory.putInt(base + ((long) row << 2), value);
    }

    static void storeLong(long base, int row, long value) {
        Memory.putLong(base + ((long) row << 3), value);
    }

    static void storeFloat(long base, int row, float value) {
        storeInt(base, row, Float.floatToRawIntBits(value));
    }

    static void storeDouble(long base, int row, double value) {
        storeLong(base, row, Double.doubleToRawLongBits(value));
    }

    static BigDecimal inflate(long units, int scale) {
        return BigDecimal.valueOf(units, scale);
    }

    static long fit(long units, int fromScale, int precision, int scale) {
        return Numerics.fit(units, fromScale, precision, scale);
    }

    static int endOfWord(int row, int size) {
        return Math.min(size, row + Long.SIZE);
    }

    static Slice[] newSlices(int count) {
        Slice[] slices = new Slice[count];
        Arrays.setAll(slices, i -> new Slice());
        return slices;
    }

    static Slice withoutPadding(Slice text, Slice out) {
        return out.view(text, 0, text.lengthWithoutPadding());
    }

    static @Nullable Object convert(Object value, Expr.Cast cast, EvalContext context) {
        return Casts.givesNull(value, cast.operand().type(), cast.type())
                ? null
                : Casts.convert(
                        value, cast.operand().type(), cast.type(), cast.explicit(), context.zone());
    }
}
