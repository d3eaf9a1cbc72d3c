package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.TypeKind;
import java.util.List;

/** Integer arithmetic, which refuses to overflow. */
public final class IntegerFunctions {
    private IntegerFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        for (String type : List.of("int2", "int4", "int8")) {
            String suffix = type.equals("int2") ? "Small" : "";
            String unary = "(" + type + ") " + type;
            String binary = "(" + type + "," + type + ") " + type;
            family.immutable("+" + binary, "add" + suffix);
            family.immutable("-" + binary, "subtract" + suffix);
            family.immutable("*" + binary, "multiply" + suffix);
            family.immutable("/" + binary, "divide" + suffix);
            family.immutable("%" + binary, "remainder");
            family.immutable("mod" + binary, "remainder");
            family.immutable("-" + unary, "negate" + suffix);
            family.immutable("abs" + unary, "abs" + suffix);
            family.immutable("@" + unary, "abs" + suffix);
        }
    }

    public static int toSmallint(long value) {
        if (value != (short) value) {
            throw Casts.outOfRange(TypeKind.SMALLINT);
        }
        return (int) value;
    }

    public static int toInteger(long value) {
        if (value != (int) value) {
            throw Casts.outOfRange(TypeKind.INTEGER);
        }
        return (int) value;
    }

    public static int addSmall(int left, int right) {
        return toSmallint((long) left + right);
    }

    public static int subtractSmall(int left, int right) {
        return toSmallint((long) left - right);
    }

    public static int multiplySmall(int left, int right) {
        return toSmallint((long) left * right);
    }

    public static int divideSmall(int left, int right) {
        return toSmallint(divide(left, right));
    }

    public static int negateSmall(int value) {
        return subtractSmall(0, value);
    }

    public static int absSmall(int value) {
        return toSmallint(abs(value));
    }

    public static int add(int left, int right) {
        return toInteger((long) left + right);
    }

    public static long add(long left, long right) {
        long sum = left + right;
        return unless(((left ^ sum) & (right ^ sum)) < 0, sum);
    }

    public static int subtract(int left, int right) {
        return toInteger((long) left - right);
    }

    public static long subtract(long left, long right) {
        long difference = left - right;
        return unless(((left ^ right) & (left ^ difference)) < 0, difference);
    }

    public static int multiply(int left, int right) {
        return toInteger((long) left * right);
    }

    public static long multiply(long left, long right) {
        long product = left * right;
        return unless(Math.multiplyHigh(left, right) != product >> 63, product);
    }

    public static int divide(int left, int right) {
        return toInteger(divide((long) left, (long) right));
    }

    public static long divide(long left, long right) {
        requireDivisor(right != 0);
        return right == -1 ? negate(left) : left / right;
    }

    public static int remainder(int left, int right) {
        requireDivisor(right != 0);
        return left % right;
    }

    public static long remainder(long left, long right) {
        requireDivisor(right != 0);
        return left % right;
    }

    public static int negate(int value) {
        return subtract(0, value);
    }

    public static long negate(long value) {
        return subtract(0, value);
    }

    public static int abs(int value) {
        return value < 0 ? negate(value) : value;
    }

    public static long abs(long value) {
        return value < 0 ? negate(value) : value;
    }

    static void requireDivisor(boolean nonZero) {
        if (!nonZero) {
            throw SqlState.DIVISION_BY_ZERO.error("division by zero");
        }
    }

    private static long unless(boolean overflowed, long result) {
        if (overflowed) {
            throw Casts.outOfRange(TypeKind.BIGINT);
        }
        return result;
    }
}
