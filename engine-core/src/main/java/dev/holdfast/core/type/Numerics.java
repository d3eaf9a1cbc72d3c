package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.math.BigDecimal;
import java.math.RoundingMode;

/** The limits of NUMERIC, and its form as a scaled long. */
public final class Numerics {
    private static final int MAX_INTEGER_DIGITS = 131_072;
    private static final int MAX_SCALE = 16_383;
    private static final long[] POWERS_OF_TEN = new long[SqlType.SCALED_LONG_DIGITS + 1];

    static {
        POWERS_OF_TEN[0] = 1;
        for (int i = 1; i < POWERS_OF_TEN.length; i++) {
            POWERS_OF_TEN[i] = POWERS_OF_TEN[i - 1] * 10;
        }
    }

    private Numerics() {}

    public static long powerOfTen(int exponent) {
        return POWERS_OF_TEN[exponent];
    }

    /** Gives a value its canonical scale, or refuses one that NUMERIC cannot hold. */
    public static BigDecimal checked(BigDecimal value) {
        requireFits(
                value.precision(),
                value.signum() == 0 ? Math.max(0, value.scale()) : value.scale());
        return value.scale() < 0 ? value.setScale(0, RoundingMode.UNNECESSARY) : value;
    }

    static void requireFits(long digits, long scale) {
        if (scale > MAX_SCALE || digits - scale > MAX_INTEGER_DIGITS) {
            throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error("value overflows numeric format");
        }
    }

    /** Rounds to {@code scale} and then checks {@code precision}. */
    public static BigDecimal fit(BigDecimal value, int precision, int scale) {
        BigDecimal rounded = value.setScale(scale, RoundingMode.HALF_UP);
        if (rounded.signum() != 0 && rounded.precision() > precision) {
            throw overflow(precision, scale);
        }
        return checked(rounded);
    }

    /** As {@link #fit}, for a value that counts units of 10^-fromScale. Both scales are 0 to 18. */
    public static long fit(long units, int fromScale, int precision, int scale) {
        long limit = POWERS_OF_TEN[precision];
        long result;
        if (fromScale > scale) {
            long divisor = POWERS_OF_TEN[fromScale - scale];
            result = units / divisor + units % divisor / (divisor / 2);
        } else {
            long factor = POWERS_OF_TEN[scale - fromScale];
            result = units * factor;
            if (Math.multiplyHigh(units, factor) != result >> 63) {
                throw overflow(precision, scale);
            }
        }
        if (result >= limit || result <= -limit) {
            throw overflow(precision, scale);
        }
        return result;
    }

    /** The units of 10^-scale in a value that is known to fit. */
    public static long units(Object value, int scale) {
        if (NumericNaN.is(value)) {
            NumericNaN.noteWritten();
            return NumericNaN.UNITS;
        }
        return ((BigDecimal) value).movePointRight(scale).longValueExact();
    }

    /** The boxed value of a scaled long. */
    public static Number ofUnits(long units, int scale) {
        return units == NumericNaN.UNITS ? NumericNaN.VALUE : BigDecimal.valueOf(units, scale);
    }

    public static int compare(Object left, Object right) {
        return left instanceof BigDecimal first && right instanceof BigDecimal second
                ? first.compareTo(second)
                : Boolean.compare(NumericNaN.is(left), NumericNaN.is(right));
    }

    private static SqlException overflow(int precision, int scale) {
        int digits = precision - scale;
        String field = "A field with precision " + precision + ", scale " + scale;
        String limit = digits == 0 ? "1" : "10^" + digits;
        return SqlState.NUMERIC_VALUE_OUT_OF_RANGE
                .error("numeric field overflow")
                .withDetail(field + " must round to an absolute value less than " + limit + ".");
    }
}
