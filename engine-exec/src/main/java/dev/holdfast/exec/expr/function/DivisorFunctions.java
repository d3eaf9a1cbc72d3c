package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Numerics;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.List;

/** Common divisors and multiples, and the factorial. */
public final class DivisorFunctions {
    /** The factorial of the next number has more digits than a numeric holds. */
    private static final int GREATEST_FACTORIAL = 32_177;

    private DivisorFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        for (String type : List.of("int4", "int8", "numeric")) {
            family.immutable("gcd(" + type + "," + type + ") " + type, "gcd");
            family.immutable("lcm(" + type + "," + type + ") " + type, "lcm");
        }
        family.immutable("factorial(int8) numeric", "factorial");
    }

    public static int gcd(int left, int right) {
        return IntegerFunctions.toInteger(gcd((long) left, (long) right));
    }

    public static long gcd(long left, long right) {
        return right == 0 ? IntegerFunctions.abs(left) : gcd(right, left % right);
    }

    public static BigDecimal gcd(BigDecimal left, BigDecimal right) {
        int scale = Math.max(left.scale(), right.scale());
        BigInteger divisor = left.setScale(scale).unscaledValue();
        // BigInteger's own gcd could not be cancelled.
        for (BigInteger rest = right.setScale(scale).unscaledValue(); rest.signum() != 0; ) {
            Cancellation.check();
            BigInteger next = divisor.remainder(rest);
            divisor = rest;
            rest = next;
        }
        return new BigDecimal(divisor.abs(), scale);
    }

    public static int lcm(int left, int right) {
        return IntegerFunctions.toInteger(lcm((long) left, (long) right));
    }

    public static long lcm(long left, long right) {
        return left == 0 || right == 0
                ? 0
                : IntegerFunctions.abs(IntegerFunctions.multiply(left / gcd(left, right), right));
    }

    public static BigDecimal lcm(BigDecimal left, BigDecimal right) {
        BigDecimal divisor = gcd(left, right);
        return divisor.signum() == 0
                ? divisor
                : Numerics.checked(
                        left.divide(divisor, 0, RoundingMode.UNNECESSARY)
                                .multiply(right)
                                .abs()
                                .setScale(divisor.scale()));
    }

    public static BigDecimal factorial(long number) {
        if (number < 0 || number > GREATEST_FACTORIAL) {
            throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error(
                    number < 0
                            ? "factorial of a negative number is undefined"
                            : "value overflows numeric format");
        }
        BigInteger product = BigInteger.ONE;
        for (long factor = 2; factor <= number; factor++) {
            Cancellation.check();
            product = product.multiply(BigInteger.valueOf(factor));
        }
        return new BigDecimal(product);
    }
}
