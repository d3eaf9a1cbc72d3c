package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.DoubleUnaryOperator;

/** Roots, powers, logarithms and trigonometry in double precision, and random numbers. */
public final class MathFunctions {
    private MathFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        for (String name :
                List.of(
                        "sqrt", "cbrt", "exp", "ln", "log", "sign", "trunc", "degrees", "radians",
                        "sin", "cos", "tan", "cot", "asin", "acos", "atan")) {
            family.immutable(name + "(float8) float8", name);
        }
        family.immutable("log10(float8) float8", "log");
        for (String name : List.of("power", "pow", "^")) {
            family.immutable(name + "(float8,float8) float8", "power");
        }
        family.immutable("atan2(float8,float8) float8", "atan2");
        family.immutable("pi() float8", "pi");
        family.immutable("|/(float8) float8", "sqrt");
        family.immutable("||/(float8) float8", "cbrt");
        family.volatileFunction("random() float8", "random");
        family.volatileFunction("random(int4,int4) int4", "random");
        family.volatileFunction("random(int8,int8) int8", "random");
    }

    public static double sqrt(double value) {
        requireRoot(value < 0);
        return Math.sqrt(value);
    }

    public static double cbrt(double value) {
        return StrictMath.cbrt(value);
    }

    public static double exp(double value) {
        return FloatFunctions.checked(
                Math.exp(value), Double.isInfinite(value), Double.isInfinite(value));
    }

    public static double ln(double value) {
        requireLogarithm(value == 0, value < 0);
        return Math.log(value);
    }

    public static double log(double value) {
        requireLogarithm(value == 0, value < 0);
        return Math.log10(value);
    }

    public static double power(double base, double exponent) {
        if (base == 1 || (base == -1 && Double.isInfinite(exponent))) {
            return 1;
        }
        requirePower(base == 0 && exponent < 0, base < 0 && Math.floor(exponent) < exponent);
        boolean infinite = Double.isInfinite(base) || Double.isInfinite(exponent);
        return FloatFunctions.checked(Math.pow(base, exponent), infinite, infinite || base == 0);
    }

    public static double sign(double value) {
        return value > 0 ? 1 : value < 0 ? -1 : 0;
    }

    public static double trunc(double value) {
        return value < 0 ? Math.ceil(value) : Math.floor(value);
    }

    public static double degrees(double value) {
        return FloatFunctions.divide(value, Math.PI / 180);
    }

    public static double radians(double value) {
        return FloatFunctions.multiply(value, Math.PI / 180);
    }

    public static double sin(double value) {
        return defined(value, Math::sin);
    }

    public static double cos(double value) {
        return defined(value, Math::cos);
    }

    public static double tan(double value) {
        return defined(value, Math::tan);
    }

    public static double cot(double value) {
        return 1 / tan(value);
    }

    public static double asin(double value) {
        return defined(value, Math::asin);
    }

    public static double acos(double value) {
        return defined(value, Math::acos);
    }

    public static double atan(double value) {
        return Math.atan(value);
    }

    public static double atan2(double y, double x) {
        return Math.atan2(y, x);
    }

    public static double pi() {
        return Math.PI;
    }

    public static double random() {
        return ThreadLocalRandom.current().nextDouble();
    }

    public static int random(int least, int most) {
        return (int) random((long) least, (long) most);
    }

    public static long random(long least, long most) {
        if (least > most) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "lower bound must be less than or equal to upper bound");
        }
        ThreadLocalRandom random = ThreadLocalRandom.current();
        return most < Long.MAX_VALUE
                ? random.nextLong(least, most + 1)
                : least > Long.MIN_VALUE ? random.nextLong(least - 1, most) + 1 : random.nextLong();
    }

    static void requireRoot(boolean negative) {
        if (negative) {
            throw SqlState.INVALID_ARGUMENT_FOR_POWER.error(
                    "cannot take square root of a negative number");
        }
    }

    static void requireLogarithm(boolean zero, boolean negative) {
        if (zero || negative) {
            throw SqlState.INVALID_ARGUMENT_FOR_LOGARITHM.error(
                    "cannot take logarithm of " + (zero ? "zero" : "a negative number"));
        }
    }

    static void requirePower(boolean dividesByZero, boolean complex) {
        if (dividesByZero || complex) {
            throw SqlState.INVALID_ARGUMENT_FOR_POWER.error(
                    complex
                            ? "a negative number raised to a non-integer power yields a complex result"
                            : "zero raised to a negative power is undefined");
        }
    }

    static SqlException outOfRange() {
        return SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error("input is out of range");
    }

    private static double defined(double value, DoubleUnaryOperator function) {
        double result = function.applyAsDouble(value);
        if (Double.isNaN(result) && !Double.isNaN(value)) {
            throw outOfRange();
        }
        return result;
    }
}
