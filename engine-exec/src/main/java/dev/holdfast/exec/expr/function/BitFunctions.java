package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import java.util.function.IntBinaryOperator;

/** The operators, functions and casts of bit strings. Bit 0 is the leftmost. */
public final class BitFunctions {
    private BitFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("&(bit,bit) bit", "and");
        family.immutable("|(bit,bit) bit", "or");
        family.immutable("#(bit,bit) bit", "xor");
        family.immutable("~(bit) bit", "not");
        family.immutable("<<(bit,int4) bit", "shiftLeft");
        family.immutable(">>(bit,int4) bit", "shiftRight");
        family.immutable("||(varbit,varbit) varbit", "join");
        family.immutable("length(bit) int4", "length");
        family.immutable("bit_count(bit) int8", "count");
        family.immutable("get_bit(bit,int4) int4", "get");
        family.immutable("set_bit(bit,int4,int4) bit", "set");
    }

    public static String and(String left, String right) {
        return combine(left, right, "AND", (a, b) -> a & b);
    }

    public static String or(String left, String right) {
        return combine(left, right, "OR", (a, b) -> a | b);
    }

    public static String xor(String left, String right) {
        return combine(left, right, "XOR", (a, b) -> a ^ b);
    }

    public static String not(String bits) {
        return xor(bits, "1".repeat(bits.length()));
    }

    public static String shiftLeft(String bits, int distance) {
        return shift(bits, distance);
    }

    public static String shiftRight(String bits, int distance) {
        return shift(bits, -(long) distance);
    }

    public static String join(String left, String right) {
        ValueText.checkedSize((long) left.length() + right.length());
        return left + right;
    }

    public static int length(String bits) {
        return bits.length();
    }

    public static long count(String bits) {
        return bits.chars().filter(bit -> bit == '1').count();
    }

    public static int get(String bits, int index) {
        return bits.charAt(checked(bits, index)) - '0';
    }

    public static String set(String bits, int index, int value) {
        String before = bits.substring(0, checked(bits, index));
        if (value != 0 && value != 1) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("new bit must be 0 or 1");
        }
        return before + value + bits.substring(index + 1);
    }

    /** The last bits of a number, whose sign fills any beyond its width. */
    static String ofInteger(long value, int length) {
        StringBuilder bits = new StringBuilder(length);
        for (int bit = length - 1; bit >= 0; bit--) {
            bits.append((value >> Math.min(bit, Long.SIZE - 1)) & 1);
        }
        return bits.toString();
    }

    static Object toInteger(String bits, TypeKind kind) {
        if (bits.length() > (kind == TypeKind.BIGINT ? Long.SIZE : Integer.SIZE)) {
            throw Casts.outOfRange(kind);
        }
        long value = Long.parseUnsignedLong("0" + bits, 2);
        if (kind == TypeKind.BIGINT) {
            return value;
        }
        return (int) value;
    }

    private static String shift(String bits, long left) {
        int lost = (int) Math.min(Math.abs(left), bits.length());
        return left > 0
                ? bits.substring(lost) + "0".repeat(lost)
                : "0".repeat(lost) + bits.substring(0, bits.length() - lost);
    }

    private static String combine(
            String left, String right, String name, IntBinaryOperator operator) {
        if (left.length() != right.length()) {
            throw SqlState.STRING_DATA_LENGTH_MISMATCH.error(
                    "cannot " + name + " bit strings of different sizes");
        }
        StringBuilder bits = new StringBuilder(left.length());
        for (int i = 0; i < left.length(); i++) {
            bits.append(operator.applyAsInt(left.charAt(i) - '0', right.charAt(i) - '0'));
        }
        return bits.toString();
    }

    private static int checked(String bits, int index) {
        if (index < 0 || index >= bits.length()) {
            throw SqlState.ARRAY_SUBSCRIPT_ERROR.error(
                    "bit index " + index + " out of valid range (0.." + (bits.length() - 1) + ")");
        }
        return index;
    }
}
