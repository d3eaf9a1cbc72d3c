package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlState;
import java.time.ZoneId;

/**
 * Bit and varbit, boxed as a String of zeros and ones. The stored bits are followed by a one, and
 * then by zeros up to a whole byte.
 */
final class BitType implements DataType {
    private static final int MAX_LENGTH = 83_886_080;

    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        boolean hex = text.regionMatches(true, 0, "x", 0, 1);
        StringBuilder bits = new StringBuilder();
        for (int i = hex || text.regionMatches(true, 0, "b", 0, 1) ? 1 : 0;
                i < text.length();
                i++) {
            int digit = text.charAt(i) < 128 ? Character.digit(text.charAt(i), hex ? 16 : 2) : -1;
            if (digit < 0) {
                throw SqlState.INVALID_TEXT_REPRESENTATION.error(
                        "\""
                                + Character.toString(text.codePointAt(i))
                                + "\" is not a valid "
                                + (hex ? "hexadecimal" : "binary")
                                + " digit");
            }
            for (int bit = hex ? 3 : 0; bit >= 0; bit--) {
                bits.append(digit >> bit & 1);
            }
        }
        return bits.toString();
    }

    @Override
    public byte[] encode(SqlType type, Object value) {
        String bits = (String) value;
        byte[] bytes = new byte[bits.length() / Byte.SIZE + 1];
        for (int i = 0; i <= bits.length(); i++) {
            if (i == bits.length() || bits.charAt(i) == '1') {
                bytes[i / Byte.SIZE] |= (byte) (0x80 >> (i % Byte.SIZE));
            }
        }
        return bytes;
    }

    @Override
    public Object decode(SqlType type, byte[] bytes) {
        char[] bits =
                new char
                        [bytes.length * Byte.SIZE
                                - 1
                                - Integer.numberOfTrailingZeros(bytes[bytes.length - 1])];
        for (int i = 0; i < bits.length; i++) {
            bits[i] = (bytes[i / Byte.SIZE] & (0x80 >> (i % Byte.SIZE))) == 0 ? '0' : '1';
        }
        return new String(bits);
    }

    @Override
    public SqlType withModifiers(TypeKind kind, int precision, int scale) {
        SqlType.requireModifier(precision, 1, MAX_LENGTH, "length for type " + kind.shortName());
        return new SqlType(kind, precision, 0);
    }

    @Override
    public Object fit(SqlType type, Object value, boolean explicit) {
        String bits = (String) value;
        int missing = type.precision() - bits.length();
        if (missing == 0 || (missing > 0 && type.kind() == TypeKind.VARBIT)) {
            return bits;
        }
        if (explicit) {
            return missing > 0 ? bits + "0".repeat(missing) : bits.substring(0, type.precision());
        }
        throw type.kind() == TypeKind.BIT
                ? SqlState.STRING_DATA_LENGTH_MISMATCH.error(
                        "bit string length "
                                + bits.length()
                                + " does not match type "
                                + type.base())
                : SqlState.STRING_DATA_RIGHT_TRUNCATION.error(
                        "bit string too long for type " + type.base());
    }
}
