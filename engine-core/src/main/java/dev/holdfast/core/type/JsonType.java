package dev.holdfast.core.type;

import java.time.ZoneId;

/** Json and jsonb, boxed as String: json as it was written, jsonb as {@link JsonText} prints it. */
final class JsonType implements DataType {
    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        return type.kind() == TypeKind.JSON
                ? JsonText.checked(text)
                : JsonText.format(JsonText.parse(text));
    }

    @Override
    public int compare(SqlType type, Object left, Object right) {
        requireComparable(type);
        return JsonbOrder.compare((String) left, (String) right);
    }

    @Override
    public long hash(long hash, SqlType type, Object value) {
        requireComparable(type);
        return JsonbOrder.hash(hash, (String) value);
    }

    private static void requireComparable(SqlType type) {
        if (!type.isComparable()) {
            throw ValueOrder.incomparable(type);
        }
    }
}
