package dev.holdfast.core.type;

import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Int2vector and oidvector, boxed as a List of Integer without NULLs, and written with spaces
 * between the numbers.
 */
final class VectorType implements DataType {
    private static final ArrayType ARRAYS = new ArrayType();

    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        return text.isBlank()
                ? List.of()
                : Arrays.stream(text.strip().split("\\s+", -1))
                        .map(number -> ValueText.parse(type.element(), number, zone))
                        .toList();
    }

    @Override
    public String format(SqlType type, Object value, ZoneId zone) {
        return ArrayValues.elements(value).stream()
                .map(String::valueOf)
                .collect(Collectors.joining(" "));
    }

    @Override
    public int compare(SqlType type, Object left, Object right) {
        return ARRAYS.compare(type, left, right);
    }

    @Override
    public byte[] encode(SqlType type, Object value) {
        return ARRAYS.encode(type, value);
    }

    @Override
    public Object decode(SqlType type, byte[] bytes) {
        return ARRAYS.decode(type, bytes);
    }
}
