package dev.holdfast.exec.io.binary;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.time.ZoneOffset;

/**
 * The binary form of numeric: digits of base 10,000, after their count, the weight of the first,
 * the sign and the scale.
 */
final class BinaryNumeric {
    private static final int DECIMALS_PER_DIGIT = 4;
    private static final int BASE = 10_000;
    private static final int NEGATIVE = 0x4000;
    private static final int NOT_A_NUMBER = 0xC000;
    private static final int INFINITY = 0xD000;
    private static final int MINUS_INFINITY = 0xF000;
    private static final int MAX_SCALE = 0x3FFF;

    private BinaryNumeric() {}

    static void write(Object numeric, BinaryOutput out) {
        if (!(numeric instanceof BigDecimal value)) {
            out.int16(0).int16(0).int16(NOT_A_NUMBER).int16(0);
            return;
        }
        int scale = Math.max(0, value.scale());
        if (value.signum() == 0) {
            out.int16(0).int16(0).int16(0).int16(scale);
            return;
        }
        int fractionDigits = (scale + DECIMALS_PER_DIGIT - 1) / DECIMALS_PER_DIGIT;
        String decimals =
                value.abs()
                        .setScale(fractionDigits * DECIMALS_PER_DIGIT, RoundingMode.UNNECESSARY)
                        .unscaledValue()
                        .toString();
        int count = (decimals.length() + DECIMALS_PER_DIGIT - 1) / DECIMALS_PER_DIGIT;
        int[] digits = new int[count];
        for (int i = count - 1, end = decimals.length(); i >= 0; i--, end -= DECIMALS_PER_DIGIT) {
            digits[i] = Integer.parseInt(decimals, Math.max(0, end - DECIMALS_PER_DIGIT), end, 10);
        }
        int weight = count - fractionDigits - 1;
        while (digits[count - 1] == 0) {
            count--;
        }
        out.int16(count).int16(weight).int16(value.signum() < 0 ? NEGATIVE : 0).int16(scale);
        for (int i = 0; i < count; i++) {
            out.int16(digits[i]);
        }
    }

    static Object read(ByteBuffer in) {
        int count = Short.toUnsignedInt(in.getShort());
        int weight = in.getShort();
        int sign = Short.toUnsignedInt(in.getShort());
        int scale = Short.toUnsignedInt(in.getShort());
        if (sign == NOT_A_NUMBER || sign == INFINITY || sign == MINUS_INFINITY) {
            return ValueText.parse(
                    SqlType.NUMERIC,
                    sign == NOT_A_NUMBER ? "NaN" : sign == INFINITY ? "Infinity" : "-Infinity",
                    ZoneOffset.UTC);
        }
        if ((sign != 0 && sign != NEGATIVE) || scale > MAX_SCALE) {
            throw invalid(scale > MAX_SCALE ? "scale" : "sign");
        }
        BigDecimal value =
                new BigDecimal(digits(in, count), (count - 1 - weight) * DECIMALS_PER_DIGIT)
                        .setScale(scale, RoundingMode.DOWN);
        return Numerics.checked(sign == NEGATIVE ? value.negate() : value);
    }

    /** By halves, so that a long number does not take quadratic time. */
    private static BigInteger digits(ByteBuffer in, int count) {
        if (count > 4) {
            int low = count / 2;
            return digits(in, count - low)
                    .multiply(BigInteger.valueOf(BASE).pow(low))
                    .add(digits(in, low));
        }
        long value = 0;
        for (int i = 0; i < count; i++) {
            int digit = in.getShort();
            if (digit < 0 || digit >= BASE) {
                throw invalid("digit");
            }
            value = value * BASE + digit;
        }
        return BigInteger.valueOf(value);
    }

    private static SqlException invalid(String part) {
        return SqlState.INVALID_BINARY_REPRESENTATION.error(
                "invalid " + part + " in external \"numeric\" value");
    }
}
