package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlState;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.HexFormat;
import org.apache.arrow.vector.types.pojo.ArrowType;

/** Bytea, boxed as byte[]. */
final class ByteaType implements DataType {
    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        if (text.startsWith("\\x")) {
            try {
                return HexFormat.of().parseHex(hexDigits(text));
            } catch (IllegalArgumentException e) {
                throw SqlState.INVALID_PARAMETER_VALUE.error(
                        "invalid hexadecimal data: \"" + text + "\"");
            }
        }
        // One char per byte, so that escapes can be matched while other bytes pass through.
        String source =
                new String(text.getBytes(StandardCharsets.UTF_8), StandardCharsets.ISO_8859_1);
        ByteBuffer bytes = ByteBuffer.allocate(source.length());
        int at = 0;
        while (at < source.length()) {
            if (source.charAt(at) != '\\') {
                bytes.put((byte) source.charAt(at++));
            } else if (source.startsWith("\\\\", at)) {
                bytes.put((byte) '\\');
                at += 2;
            } else if (at + 4 <= source.length()
                    && source.substring(at + 1, at + 4).matches("[0-3][0-7][0-7]")) {
                bytes.put((byte) Integer.parseInt(source, at + 1, at + 4, 8));
                at += 4;
            } else {
                throw ValueText.invalid(TypeKind.BYTEA, text);
            }
        }
        return Arrays.copyOf(bytes.array(), bytes.position());
    }

    @Override
    public String format(SqlType type, Object value, ZoneId zone) {
        return "\\x" + HexFormat.of().formatHex((byte[]) value);
    }

    @Override
    public int compare(SqlType type, Object left, Object right) {
        return Arrays.compareUnsigned((byte[]) left, (byte[]) right);
    }

    @Override
    public byte[] encode(SqlType type, Object value) {
        return (byte[]) value;
    }

    @Override
    public Object decode(SqlType type, byte[] bytes) {
        return bytes;
    }

    @Override
    public ArrowType arrowType(SqlType type) {
        return ArrowType.Binary.INSTANCE;
    }

    /** White space may separate bytes, but not the two digits of one. */
    private static StringBuilder hexDigits(String text) {
        StringBuilder digits = new StringBuilder(text.length());
        for (int i = 2; i < text.length(); i++) {
            if (digits.length() % 2 == 1 || " \t\n\r".indexOf(text.charAt(i)) < 0) {
                digits.append(text.charAt(i));
            }
        }
        return digits;
    }
}
