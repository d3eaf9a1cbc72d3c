package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.nio.ByteBuffer;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Composite types and anonymous records, boxed as {@link RowValue}. */
final class RecordType implements DataType {
    private static final int NULL_LENGTH = -1;
    private static final String SPACES = " \t\n\r\013\f";

    /** The fields' lengths and precisions are applied, since they are part of the type. */
    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        if (type.userType() == null) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "input of anonymous composite types is not implemented");
        }
        int at = skipSpaces(text, 0);
        if (!text.startsWith("(", at++)) {
            throw malformed(text, "Missing left parenthesis.");
        }
        List<@Nullable Object> values = new ArrayList<>();
        for (Composite.Field field : type.fields()) {
            if (!values.isEmpty() && !text.startsWith(",", at++)) {
                throw malformed(text, "Too few columns.");
            }
            StringBuilder content = new StringBuilder();
            int start = at;
            at = readField(text, start, content);
            values.add(at == start ? null : parseField(field.type(), content.toString(), zone));
        }
        if (!text.startsWith(")", at)) {
            throw malformed(text, "Too many columns.");
        }
        if (skipSpaces(text, at + 1) < text.length()) {
            throw malformed(text, "Junk after right parenthesis.");
        }
        return new RowValue(values);
    }

    @Override
    public String format(SqlType type, Object value, ZoneId zone) {
        StringJoiner text = new StringJoiner(",", "(", ")");
        for (int i = 0; i < type.fields().size(); i++) {
            Object field = ((RowValue) value).get(i);
            text.add(
                    field == null
                            ? ""
                            : field instanceof Boolean truth
                                    ? (truth ? "t" : "f")
                                    : quoted(ValueText.format(type.fieldType(i), field, zone)));
            // Each level of nesting doubles the quotes.
            ValueText.checkedSize(text.length());
        }
        return text.toString();
    }

    @Override
    public int compare(SqlType type, Object left, Object right) {
        int order = 0;
        for (int i = 0; order == 0 && i < type.fields().size(); i++) {
            order =
                    ValueOrder.compareNullsLast(
                            type.fieldType(i), ((RowValue) left).get(i), ((RowValue) right).get(i));
        }
        return order;
    }

    @Override
    public long hash(long hash, SqlType type, Object value) {
        long mixed = ValueHash.mix(hash, 0);
        for (int i = 0; i < type.fields().size(); i++) {
            mixed = ValueHash.mix(mixed, type.fieldType(i), ((RowValue) value).get(i));
        }
        return mixed;
    }

    @Override
    public byte[] encode(SqlType type, Object value) {
        byte[][] parts = new byte[type.fields().size()][];
        long size = 0;
        for (int i = 0; i < parts.length; i++) {
            Object field = ((RowValue) value).get(i);
            parts[i] =
                    field == null
                            ? new byte[0]
                            : type.fieldType(i).dataType().encode(type.fieldType(i), field);
            size = ValueText.checkedSize(size + Integer.BYTES + parts[i].length);
        }
        ByteBuffer out = ByteBuffer.allocate((int) size);
        for (int i = 0; i < parts.length; i++) {
            out.putInt(((RowValue) value).get(i) == null ? NULL_LENGTH : parts[i].length)
                    .put(parts[i]);
        }
        return out.array();
    }

    @Override
    public Object decode(SqlType type, byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        List<@Nullable Object> values = new ArrayList<>(type.fields().size());
        for (Composite.Field field : type.fields()) {
            // A constant in the catalog may be older than the last fields of its type.
            int length = in.hasRemaining() ? in.getInt() : NULL_LENGTH;
            byte[] part = new byte[Math.max(0, length)];
            in.get(part);
            values.add(
                    length == NULL_LENGTH
                            ? null
                            : field.type().dataType().decode(field.type(), part));
        }
        return new RowValue(values);
    }

    private static Object parseField(SqlType type, String text, ZoneId zone) {
        Object value = ValueText.parse(type, text, zone);
        return type.isArray()
                ? ArrayValues.map(value, element -> fitted(type.element(), element))
                : fitted(type, value);
    }

    private static Object fitted(SqlType type, Object value) {
        return type.isBounded() ? type.dataType().fit(type, value, false) : value;
    }

    /** Returns the position of the comma or the parenthesis that ends the field. */
    private static int readField(String text, int start, StringBuilder content) {
        boolean inQuotes = false;
        int at = start;
        while (at < text.length()) {
            char next = text.charAt(at++);
            if (!inQuotes && (next == ',' || next == ')')) {
                return at - 1;
            } else if (at < text.length()
                    && (next == '\\' || (inQuotes && next == '"' && text.charAt(at) == '"'))) {
                content.append(text.charAt(at++));
            } else if (next == '"') {
                inQuotes = !inQuotes;
            } else {
                content.append(next);
            }
        }
        throw malformed(text, "Unexpected end of input.");
    }

    private static int skipSpaces(String text, int from) {
        int at = from;
        while (at < text.length() && SPACES.indexOf(text.charAt(at)) >= 0) {
            at++;
        }
        return at;
    }

    private static String quoted(String field) {
        boolean plain = !field.isEmpty();
        for (int i = 0; plain && i < field.length(); i++) {
            plain = (SPACES + "(),\"\\").indexOf(field.charAt(i)) < 0;
        }
        return plain ? field : '"' + field.replace("\\", "\\\\").replace("\"", "\"\"") + '"';
    }

    private static SqlException malformed(String text, String detail) {
        return SqlState.INVALID_TEXT_REPRESENTATION
                .error("malformed record literal: \"" + text + "\"")
                .withDetail(detail);
    }
}
