package dev.holdfast.core.type;

import java.nio.charset.StandardCharsets;
import java.time.ZoneId;
import java.util.Arrays;

/** Citext, boxed as String. It keeps its case, and compares and hashes as its lower case does. */
final class CitextType implements DataType {
    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        return ValueText.checkedText(text);
    }

    @Override
    public int compare(SqlType type, Object left, Object right) {
        return Arrays.compareUnsigned(folded(left), folded(right));
    }

    @Override
    public long hash(long hash, SqlType type, Object value) {
        return ValueHash.mix(hash, folded(value));
    }

    private static byte[] folded(Object value) {
        StringBuilder lower = new StringBuilder();
        ((String) value)
                .codePoints()
                .forEach(point -> lower.appendCodePoint(Character.toLowerCase(point)));
        return lower.toString().getBytes(StandardCharsets.UTF_8);
    }
}
