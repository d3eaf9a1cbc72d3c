package dev.holdfast.core.type;

import java.time.ZoneId;
import java.util.List;

/** Json and jsonb, boxed as String: json as it was written, jsonb as {@link JsonText} prints it. */
final class JsonType implements DataType {
    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        return type.kind() == TypeKind.JSON
                ? JsonText.checked(text)
                : JsonText.format(JsonText.parse(text));
    }

    /** PostgreSQL puts an empty array before every scalar, though only at the top of a document. */
    @Override
    public int compare(SqlType type, Object left, Object right) {
        Object first = tree(type, left);
        Object second = tree(type, right);
        int order = Boolean.compare(second.equals(List.of()), first.equals(List.of()));
        return order != 0 ? order : JsonTrees.compare(first, second);
    }

    @Override
    public long hash(long hash, SqlType type, Object value) {
        return JsonTrees.hash(hash, tree(type, value));
    }

    private static Object tree(SqlType type, Object value) {
        if (!type.isComparable()) {
            throw ValueOrder.incomparable(type);
        }
        return JsonText.parse((String) value);
    }
}
