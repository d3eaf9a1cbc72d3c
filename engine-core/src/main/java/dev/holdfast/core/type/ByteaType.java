package dev.holdfast.core.type;

import dev.holdfast.core.error.Cancellation;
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
        int steps = 0;
        while (at < source.length()) {
            steps = Cancellation.checkAfter(steps + 1);
            if (source.charAt(at) != '\\') {
                bytes.put((byte) source.charAt(at++));
            } else if (source.startsWith("\\\\", at)) {
                bytes.put((byte) '\\');
                at += 2;
            } else if (isDigit(source, at + 1, '3')
                    && isDigit(source, at + 2, '7')
                    && isDigit(source, at + 3, '7')) {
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
        HeapLimit.requireObjects(0, 2L * ((byte[]) value).length);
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
        for (int i = 2, steps = 0; i < text.length(); i++) {
            steps = Cancellation.checkAfter(steps + 1);
            if (digits.length() % 2 == 1 || " \t\n\r".indexOf(text.charAt(i)) < 0) {
                digits.append(text.charAt(i));
            }
        }
        return digits;
    }

    private static boolean isDigit(String text, int at, char greatest) {
        return at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= greatest;
    }
}
