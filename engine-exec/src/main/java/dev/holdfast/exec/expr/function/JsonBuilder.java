package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.HeapLimit;
import dev.holdfast.core.type.JsonText;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import java.time.ZoneId;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Writes SQL values as one JSON text. The caller gives the punctuation, since PostgreSQL's
 * functions differ in their spacing.
 */
public final class JsonBuilder {
    private final StringBuilder out = new StringBuilder();
    private final SqlType result;
    private final ZoneId zone;
    private final Set<String> keys = new HashSet<>();
    private int parts;

    /** {@code result} is json or jsonb. */
    public JsonBuilder(SqlType result, ZoneId zone, String opening) {
        this.result = result;
        this.zone = zone;
        out.append(opening);
    }

    /** Adds an element, after the separator unless it is the first. */
    public void element(String separator, SqlType type, @Nullable Object value) {
        out.append(parts++ == 0 ? "" : separator);
        write(type, value);
    }

    /** Returns a key as JSON. If it must be {@code unique}, refuses one that came before. */
    public String key(SqlType type, @Nullable Object key, boolean unique) {
        if (key == null) {
            throw result.kind() == TypeKind.JSON
                    ? SqlState.NULL_VALUE_NOT_ALLOWED.error("null value not allowed for object key")
                    : SqlState.INVALID_PARAMETER_VALUE.error("key must not be null");
        }
        if (type.isArray() || type.isRecord() || type.kind().isJson()) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "key value must be scalar, not array, composite, or json");
        }
        String json = JsonText.format(text(type, key));
        if (unique) {
            HeapLimit.requireObjects(2L * keys.size(), out.length());
            if (!keys.add(json)) {
                throw SqlState.DUPLICATE_JSON_OBJECT_KEY.error(
                        "duplicate JSON object key value: " + json);
            }
        }
        return json;
    }

    /** Adds a member under a {@link #key}. */
    public void member(String key, SqlType type, @Nullable Object value) {
        out.append(parts++ == 0 ? "" : ", ").append(key).append(" : ");
        write(type, value);
    }

    /**
     * A value that was put together may be nested more deeply than one that can be read, so it is
     * read once.
     */
    public String finish(String closing) {
        return (String) ValueText.parse(result, out.append(closing).toString(), zone);
    }

    /** {@code separator} comes between the outermost elements or fields. */
    void write(SqlType type, @Nullable Object value, String separator) {
        if (value instanceof List<?> array) {
            out.append('[');
            for (int i = 0; i < array.size(); i++) {
                out.append(i == 0 ? "" : separator);
                write(type.element(), array.get(i));
            }
            out.append(']');
        } else if (value instanceof RowValue row) {
            out.append('{');
            for (int i = 0; i < type.fields().size(); i++) {
                out.append(i == 0 ? "" : separator)
                        .append(JsonText.format(type.fields().get(i).name()))
                        .append(':');
                write(type.fieldType(i), row.get(i));
            }
            out.append('}');
        } else if (value == null || value instanceof Boolean || type.kind().isJson()) {
            out.append(value);
        } else {
            String text = text(type, value);
            boolean finiteNumber =
                    type.kind().isNumber() && Character.isDigit(text.charAt(text.length() - 1));
            out.append(finiteNumber ? text : JsonText.format(text));
        }
        Cancellation.checkIfLong(ValueText.checkedSize(out.length()));
    }

    private void write(SqlType type, @Nullable Object value) {
        write(type, value, ",");
    }

    private String text(SqlType type, Object value) {
        String text = ValueText.format(type, value, zone);
        return type.kind() == TypeKind.TIMESTAMP || type.kind() == TypeKind.TIMESTAMPTZ
                ? text.replaceFirst(" ", "T").replaceFirst("(T.*[+-]\\d\\d)( BC)?$", "$1:00$2")
                : text;
    }
}
