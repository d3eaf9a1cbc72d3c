package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlState;
import java.util.List;

/** Floating-point arithmetic, which refuses to overflow or to underflow. */
public final class FloatFunctions {
    private FloatFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        for (String type : List.of("float4", "float8")) {
            String binary = "(" + type + "," + type + ") " + type;
            family.immutable("+" + binary, "add");
            family.immutable("-" + binary, "subtract");
            family.immutable("*" + binary, "multiply");
            family.immutable("/" + binary, "divide");
            family.immutable("-(" + type + ") " + type, "negate");
            family.immutable("abs(" + type + ") " + type, "abs");
            family.immutable("@(" + type + ") " + type, "abs");
        }
        family.immutable("round(float8) float8", "round");
        family.immutable("floor(float8) float8", "floor");
        family.immutable("ceil(float8) float8", "ceil");
        family.immutable("ceiling(float8) float8", "ceil");
    }

    public static float add(float left, float right) {
        return (float) checked(left + right, anyInfinite(left, right), true);
    }

    public static double add(double left, double right) {
        return checked(left + right, anyInfinite(left, right), true);
    }

    public static float subtract(float left, float right) {
        return add(left, -right);
    }

    public static double subtract(double left, double right) {
        return add(left, -right);
    }

    public static float multiply(float left, float right) {
        return (float) checked(left * right, anyInfinite(left, right), left == 0 || right == 0);
    }

    public static double multiply(double left, double right) {
        return checked(left * right, anyInfinite(left, right), left == 0 || right == 0);
    }

    public static float divide(float left, float right) {
        return (float) quotient(left, right, left / right);
    }

    public static double divide(double left, double right) {
        return quotient(left, right, left / right);
    }

    public static float negate(float value) {
        return -value;
    }

    public static double negate(double value) {
        return -value;
    }

    public static float abs(float value) {
        return Math.abs(value);
    }

    public static double abs(double value) {
        return Math.abs(value);
    }

    public static double round(double value) {
        return Math.rint(value);
    }

    public static double floor(double value) {
        return Math.floor(value);
    }

    public static double ceil(double value) {
        return Math.ceil(value);
    }

    static double checked(double result, boolean mayBeInfinite, boolean mayBeZero) {
        if (Double.isInfinite(result) && !mayBeInfinite) {
            throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error("value out of range: overflow");
        }
        if (result == 0 && !mayBeZero) {
            throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error("value out of range: underflow");
        }
        return result;
    }

    private static double quotient(double left, double right, double result) {
        IntegerFunctions.requireDivisor(right != 0 || Double.isNaN(left));
        return checked(result, Double.isInfinite(left), left == 0 || Double.isInfinite(right));
    }

    private static boolean anyInfinite(double left, double right) {
        return Double.isInfinite(left) || Double.isInfinite(right);
    }
}
