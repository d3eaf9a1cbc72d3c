package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.nio.ByteBuffer;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Arrays of one dimension, boxed as a List: see {@link ArrayValues}. */
final class ArrayType implements DataType {
    private static final int NULL_LENGTH = -1;
    private static final String SPACES = " \t\n\r\013\f";

    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        return ArrayValues.map(
                new Reader(text).array(),
                element -> ValueText.parse(type.element(), (String) element, zone));
    }

    @Override
    public String format(SqlType type, Object value, ZoneId zone) {
        StringJoiner text = new StringJoiner(",", "{", "}");
        for (Object element : ArrayValues.elements(value)) {
            text.add(
                    element == null
                            ? "NULL"
                            : element instanceof Boolean truth
                                    ? (truth ? "t" : "f")
                                    : quoted(ValueText.format(type.element(), element, zone)));
        }
        return text.toString();
    }

    @Override
    public int compare(SqlType type, Object left, Object right) {
        List<@Nullable Object> first = ArrayValues.elements(left);
        List<@Nullable Object> second = ArrayValues.elements(right);
        for (int i = 0; i < Math.min(first.size(), second.size()); i++) {
            int order = ValueOrder.compareNullsLast(type.element(), first.get(i), second.get(i));
            if (order != 0) {
                return order;
            }
        }
        return Integer.compare(first.size(), second.size());
    }

    @Override
    public long hash(long hash, SqlType type, Object value) {
        long mixed = ValueHash.mix(hash, 0);
        for (Object element : ArrayValues.elements(value)) {
            mixed = ValueHash.mix(mixed, type.element(), element);
        }
        return mixed;
    }

    @Override
    public byte[] encode(SqlType type, Object value) {
        return encodeAll(type.element(), ArrayValues.elements(value), 0);
    }

    @Override
    public Object decode(SqlType type, byte[] bytes) {
        return decodeAll(type.element(), ByteBuffer.wrap(bytes));
    }

    /** Each value after its length, behind {@code header} bytes that are left for the caller. */
    static byte[] encodeAll(SqlType type, List<@Nullable Object> values, int header) {
        byte[][] parts = new byte[values.size()][];
        long size = header;
        for (int i = 0; i < parts.length; i++) {
            Object value = values.get(i);
            parts[i] = value == null ? new byte[0] : type.dataType().encode(type, value);
            size += Integer.BYTES + parts[i].length;
        }
        ByteBuffer out = ByteBuffer.allocate(ValueText.checkedSize(size)).position(header);
        for (int i = 0; i < parts.length; i++) {
            out.putInt(values.get(i) == null ? NULL_LENGTH : parts[i].length).put(parts[i]);
        }
        return out.array();
    }

    static List<@Nullable Object> decodeAll(SqlType type, ByteBuffer in) {
        List<@Nullable Object> values = new ArrayList<>();
        while (in.hasRemaining()) {
            int length = in.getInt();
            byte[] part = new byte[Math.max(0, length)];
            in.get(part);
            values.add(length == NULL_LENGTH ? null : type.dataType().decode(type, part));
        }
        return values;
    }

    private static String quoted(String element) {
        boolean plain = !element.isEmpty() && !element.equalsIgnoreCase("null");
        for (int i = 0; plain && i < element.length(); i++) {
            plain = (SPACES + "{},\"\\").indexOf(element.charAt(i)) < 0;
        }
        return plain ? element : '"' + element.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }

    /** Steps through a literal such as <code>{1,NULL,"a b"}</code>. */
    private static final class Reader {

        private static final Pattern BOUNDS =
                Pattern.compile("\\[(?:([+-]?\\d{1,9}):)?([+-]?\\d{1,9})]\\s*=\\s*");

        private final String text;
        private int at;

        Reader(String text) {
            this.text = text;
        }

        List<@Nullable Object> array() {
            skipSpaces();
            int declared = declaredLength();
            if (!accept('{')) {
                throw malformed("Array value must start with \"{\" or dimension information.");
            }
            List<@Nullable Object> elements = new ArrayList<>();
            if (!accept('}')) {
                if (accept('{')) {
                    throw ArrayValues.multidimensional();
                }
                do {
                    elements.add(accept('"') ? quotedElement() : bareElement());
                } while (accept(','));
                if (!accept('}')) {
                    throw malformed("Incorrectly quoted array element.");
                }
            }
            skipSpaces();
            if (at < text.length()) {
                throw malformed("Junk after closing right brace.");
            }
            if (declared >= 0 && declared != elements.size()) {
                throw malformed("Specified array dimensions do not match array contents.");
            }
            return elements;
        }

        private int declaredLength() {
            if (!text.startsWith("[", at)) {
                return -1;
            }
            Matcher bounds = BOUNDS.matcher(text).region(at, text.length());
            if (!bounds.lookingAt()) {
                throw malformed("The array's dimensions cannot be read.");
            }
            if (bounds.group(1) != null && Integer.parseInt(bounds.group(1)) != 1) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "arrays whose first subscript is not 1 are not supported");
            }
            at = bounds.end();
            int length = Integer.parseInt(bounds.group(2));
            if (length < 1) {
                throw SqlState.ARRAY_SUBSCRIPT_ERROR.error(
                        "upper bound cannot be less than lower bound");
            }
            return length;
        }

        private String quotedElement() {
            StringBuilder element = new StringBuilder();
            for (char next = next(); next != '"'; next = next()) {
                element.append(next == '\\' ? next() : next);
            }
            return element.toString();
        }

        private @Nullable String bareElement() {
            StringBuilder element = new StringBuilder();
            int significant = 0;
            boolean escaped = false;
            for (char next = next(); next != ',' && next != '}'; next = next()) {
                if (next == '{' || next == '"') {
                    throw malformed("Unexpected \"" + next + "\" character.");
                }
                escaped |= next == '\\';
                element.append(next == '\\' ? next() : next);
                significant = SPACES.indexOf(next) < 0 ? element.length() : significant;
            }
            at--;
            if (significant == 0) {
                throw malformed("Unexpected \"" + text.charAt(at) + "\" character.");
            }
            String value = element.substring(0, significant);
            return !escaped && value.equalsIgnoreCase("null") ? null : value;
        }

        private boolean accept(char wanted) {
            skipSpaces();
            boolean present = at < text.length() && text.charAt(at) == wanted;
            at += present ? 1 : 0;
            return present;
        }

        private void skipSpaces() {
            while (at < text.length() && SPACES.indexOf(text.charAt(at)) >= 0) {
                at++;
            }
        }

        private char next() {
            if (at == text.length()) {
                throw malformed("Unexpected end of input.");
            }
            return text.charAt(at++);
        }

        private SqlException malformed(String detail) {
            return SqlState.INVALID_TEXT_REPRESENTATION
                    .error("malformed array literal: \"" + text + "\"")
                    .withDetail(detail);
        }
    }
}
