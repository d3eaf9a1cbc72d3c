package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.LongNumbers;
import dev.holdfast.core.type.Numerics;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;

/**
 * Roots, powers and logarithms of numerics, to at least 16 significant digits and with PostgreSQL's
 * scales.
 */
public final class NumericPowers {
    private static final int SIGNIFICANT_DIGITS = 16;
    private static final int GUARD_DIGITS = 20;
    private static final int MAX_SCALE = 1000;
    private static final int MAX_EXPONENT = 6000;
    private static final int MAX_WHOLE_DIGITS = 131_072;
    private static final int MAX_WHOLE_POWER = 999_999_999;
    private static final double LOG10_E = Math.log10(Math.E);
    private static final BigDecimal TWO = BigDecimal.valueOf(2);
    private static final BigDecimal TENTH = new BigDecimal("0.1");

    private NumericPowers() {}

    static void define(BuiltInFunctions.Family family) {
        for (String name : List.of("sqrt", "exp", "ln", "log")) {
            family.immutable(name + "(numeric) numeric", name);
        }
        family.immutable("log10(numeric) numeric", "log");
        family.immutable("log(numeric,numeric) numeric", "log");
        for (String name : List.of("power", "pow", "^")) {
            family.immutable(name + "(numeric,numeric) numeric", "power");
        }
    }

    public static BigDecimal sqrt(BigDecimal value) {
        MathFunctions.requireRoot(value.signum() < 0);
        int scale = scale(NumericFunctions.weight(value) * 2 + 1, value, value);
        // One more digit than is kept, rounded down, decides the rounding exactly.
        return new BigDecimal(
                        LongNumbers.sqrt(value.movePointRight(2 * (scale + 1)).toBigInteger()),
                        scale + 1)
                .setScale(scale, RoundingMode.HALF_UP);
    }

    public static BigDecimal exp(BigDecimal value) {
        return exponential(
                value,
                scale(
                        (int)
                                Math.max(
                                        -MAX_EXPONENT,
                                        Math.min(MAX_EXPONENT, value.doubleValue() * LOG10_E)),
                        value,
                        value));
    }

    public static BigDecimal ln(BigDecimal value) {
        int scale = scale(logarithmMagnitude(value), value, value);
        return logarithm(value, scale).setScale(scale, RoundingMode.HALF_UP);
    }

    public static BigDecimal log(BigDecimal value) {
        return log(BigDecimal.TEN, value);
    }

    public static BigDecimal log(BigDecimal base, BigDecimal value) {
        int baseMagnitude = logarithmMagnitude(base);
        int scale = scale(logarithmMagnitude(value) - baseMagnitude, base, value);
        int working = scale + 2 * Math.min(MAX_SCALE, Math.max(0, -baseMagnitude));
        BigDecimal divisor = logarithm(base, working);
        IntegerFunctions.requireDivisor(divisor.signum() != 0);
        return logarithm(value, working).divide(divisor, scale, RoundingMode.HALF_UP);
    }

    public static BigDecimal power(BigDecimal base, BigDecimal exponent) {
        boolean whole = LongNumbers.stripTrailingZeros(exponent).scale() <= 0;
        MathFunctions.requirePower(
                base.signum() == 0 && exponent.signum() < 0, base.signum() < 0 && !whole);
        if (base.signum() == 0 || exponent.signum() == 0) {
            return (exponent.signum() == 0 ? BigDecimal.ONE : BigDecimal.ZERO)
                    .setScale(scale(0, base, exponent), RoundingMode.UNNECESSARY);
        }
        double magnitude = log10(base.abs()) == 0 ? 0 : exponent.doubleValue() * log10(base.abs());
        if (magnitude > MAX_WHOLE_DIGITS) {
            throw overflow();
        }
        if (magnitude < -MAX_SCALE - 1) {
            return BigDecimal.valueOf(0, MAX_SCALE);
        }
        int scale = scale((int) magnitude, base, exponent);
        int digits = Math.max(0, (int) magnitude + scale);
        if (whole && exponent.abs().compareTo(BigDecimal.valueOf(MAX_WHOLE_POWER)) <= 0) {
            return Numerics.checked(
                    wholePower(
                                    base,
                                    exponent.intValue(),
                                    new MathContext(digits + 2 * GUARD_DIGITS))
                            .setScale(scale, RoundingMode.HALF_UP));
        }
        if (magnitude / LOG10_E >= MAX_EXPONENT) {
            throw overflow();
        }
        BigDecimal result =
                exponential(
                        logarithm(
                                        base.abs(),
                                        digits
                                                + Math.min(
                                                        MAX_SCALE,
                                                        Math.max(
                                                                0,
                                                                exponent.precision()
                                                                        - exponent.scale())))
                                .multiply(exponent),
                        scale);
        return base.signum() < 0 && exponent.toBigInteger().testBit(0) ? result.negate() : result;
    }

    /** Squares and multiplies, from the exponent's highest bit down. */
    private static BigDecimal wholePower(BigDecimal base, int exponent, MathContext digits) {
        BigDecimal result = BigDecimal.ONE;
        for (int bit = Integer.highestOneBit(Math.abs(exponent)); bit > 0; bit /= 2) {
            Cancellation.check();
            result = result.multiply(result, digits);
            if ((Math.abs(exponent) & bit) != 0) {
                Cancellation.check();
                result = result.multiply(base, digits);
            }
        }
        return exponent < 0 ? BigDecimal.ONE.divide(result, digits) : result;
    }

    /** The scale of a result whose first digit stands for about 10^magnitude. */
    private static int scale(int magnitude, BigDecimal first, BigDecimal second) {
        return Math.min(
                MAX_SCALE,
                Math.max(SIGNIFICANT_DIGITS - magnitude, Math.max(first.scale(), second.scale())));
    }

    private static int logarithmMagnitude(BigDecimal value) {
        MathFunctions.requireLogarithm(value.signum() == 0, value.signum() < 0);
        BigDecimal offset = value.subtract(BigDecimal.ONE).abs();
        if (offset.compareTo(TENTH) <= 0) {
            return offset.signum() == 0 ? 0 : offset.precision() - offset.scale() - 1;
        }
        return (int) Math.log10(Math.abs(log10(value) / LOG10_E));
    }

    private static double log10(BigDecimal value) {
        int exponent = value.precision() - value.scale() - 1;
        return exponent + Math.log10(value.scaleByPowerOfTen(-exponent).doubleValue());
    }

    /** Halves the argument until its series is short, and squares the sum as often. */
    private static BigDecimal exponential(BigDecimal value, int scale) {
        if (Math.abs(value.doubleValue()) >= MAX_EXPONENT) {
            if (value.signum() > 0) {
                throw overflow();
            }
            return BigDecimal.valueOf(0, scale);
        }
        MathContext digits =
                new MathContext(
                        Math.max(0, (int) (value.doubleValue() * LOG10_E) + scale) + GUARD_DIGITS);
        int halvings = Math.max(0, Math.getExponent(value.doubleValue()) + 8);
        BigDecimal reduced = value.divide(TWO.pow(halvings), digits);
        BigDecimal sum = BigDecimal.ONE;
        BigDecimal term = reduced;
        for (int n = 2;
                term.signum() != 0 && term.scale() - term.precision() < digits.getPrecision();
                n++) {
            Cancellation.check();
            sum = sum.add(term, digits);
            term = term.multiply(reduced).divide(BigDecimal.valueOf(n), digits);
        }
        for (int i = 0; i < halvings; i++) {
            sum = sum.multiply(sum, digits);
        }
        return sum.setScale(scale, RoundingMode.HALF_UP);
    }

    /**
     * Takes roots until the value is near 1, where the series of 2 atanh((x - 1) / (x + 1)) is
     * short.
     */
    private static BigDecimal logarithm(BigDecimal value, int scale) {
        MathContext digits = new MathContext(scale + 2 * GUARD_DIGITS);
        BigDecimal near = value.round(digits);
        BigDecimal factor = TWO;
        while (Math.abs(near.doubleValue() - 1) > 0.1) {
            Cancellation.check();
            near = near.sqrt(digits);
            factor = factor.add(factor);
        }
        BigDecimal power = near.subtract(BigDecimal.ONE).divide(near.add(BigDecimal.ONE), digits);
        BigDecimal square = power.multiply(power, digits);
        BigDecimal sum = BigDecimal.ZERO;
        for (int n = 1;
                power.signum() != 0 && power.scale() - power.precision() < digits.getPrecision();
                n += 2) {
            sum = sum.add(power.divide(BigDecimal.valueOf(n), digits), digits);
            Cancellation.check();
            power = power.multiply(square, digits);
        }
        return sum.multiply(factor);
    }

    private static SqlException overflow() {
        return SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error("value overflows numeric format");
    }
}
