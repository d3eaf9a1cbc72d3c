package dev.holdfast.exec.expr.function;

import java.util.List;

/** The hyperbolic functions and their inverses. The JDK has only the former. */
public final class HyperbolicFunctions {
    /** From here on, a square swallows the 1 that is added to it, and may overflow. */
    private static final double LARGE = 0x1p28;

    private static final double LN_2 = Math.log(2);

    private HyperbolicFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        for (String name : List.of("sinh", "cosh", "tanh", "asinh", "acosh", "atanh")) {
            family.immutable(name + "(float8) float8", name);
        }
    }

    public static double sinh(double value) {
        return StrictMath.sinh(value);
    }

    public static double cosh(double value) {
        return StrictMath.cosh(value);
    }

    public static double tanh(double value) {
        return StrictMath.tanh(value);
    }

    public static double asinh(double value) {
        double x = Math.abs(value);
        double root = Math.sqrt(x * x + 1);
        return Math.copySign(
                x > LARGE
                        ? Math.log(x) + LN_2
                        : x > 2
                                ? Math.log(2 * x + 1 / (root + x))
                                : StrictMath.log1p(x + x * x / (1 + root)),
                value);
    }

    public static double acosh(double x) {
        if (x < 1) {
            throw MathFunctions.outOfRange();
        }
        double excess = x - 1;
        return x > LARGE
                ? Math.log(x) + LN_2
                : x > 2
                        ? Math.log(2 * x - 1 / (x + Math.sqrt(x * x - 1)))
                        : StrictMath.log1p(excess + Math.sqrt(2 * excess + excess * excess));
    }

    public static double atanh(double value) {
        double x = Math.abs(value);
        if (x > 1) {
            throw MathFunctions.outOfRange();
        }
        return Math.copySign(
                StrictMath.log1p(x < 0.5 ? 2 * x + 2 * x * x / (1 - x) : 2 * x / (1 - x)) / 2,
                value);
    }
}
