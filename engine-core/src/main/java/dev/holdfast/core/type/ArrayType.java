package dev.holdfast.core.type;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.nio.ByteBuffer;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Arrays of one dimension, boxed as a List: see {@link ArrayValues}. */
final class ArrayType implements DataType {
    private static final int NULL_LENGTH = -1;
    private static final int LONGEST_DECODED_AT_ONCE = 1 << 14;
    private static final String SPACES = " \t\n\r\013\f";

    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        if (!HeapLimit.isSmall(text.length())) {
            HeapLimit.requireObjects(new Reader(text).read(element -> {}), text.length());
        }
        // The whole literal is read first, since a fault in its form comes before one in an
        // element.
        List<@Nullable Object> elements = new ArrayList<>();
        new Reader(text).read(elements::add);
        for (int i = 0; i < elements.size(); i++) {
            HeapLimit.built(i);
            if (elements.get(i) instanceof String element) {
                Cancellation.checkIfLong(element.length());
                try {
                    elements.set(i, ValueText.parse(type.element(), element, zone));
                } catch (SqlException e) {
                    throw ArrayValues.blame(e, i);
                }
            }
        }
        return elements;
    }

    @Override
    public String format(SqlType type, Object value, ZoneId zone) {
        StringBuilder text = new StringBuilder("{");
        int count = 0;
        for (Object element : ArrayValues.elements(value)) {
            HeapLimit.built(count);
            HeapLimit.requireObjects(0, 2L * text.length());
            text.append(count++ == 0 ? "" : ",")
                    .append(
                            element == null
                                    ? "NULL"
                                    : element instanceof Boolean truth
                                            ? (truth ? "t" : "f")
                                            : quoted(
                                                    ValueText.format(
                                                            type.element(), element, zone)));
        }
        return text.append('}').toString();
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
        return bytes.length > LONGEST_DECODED_AT_ONCE
                ? new EncodedElements(type.element(), bytes)
                : decodeAll(type.element(), ByteBuffer.wrap(bytes));
    }

    /** Each value after its length, behind {@code header} bytes that are left for the caller. */
    static byte[] encodeAll(SqlType type, List<@Nullable Object> values, int header) {
        ByteBuffer out =
                ByteBuffer.allocate(
                                ValueText.checkedSize(header + (long) values.size() * Integer.BYTES)
                                        * 2)
                        .position(header);
        int count = 0;
        for (Object value : values) {
            HeapLimit.built(count++);
            byte[] part = value == null ? new byte[0] : type.dataType().encode(type, value);
            if (out.remaining() < Integer.BYTES + part.length) {
                int size =
                        ValueText.checkedSize((long) out.position() + Integer.BYTES + part.length);
                out = ByteBuffer.allocate(size + size / 2).put(out.flip());
            }
            out.putInt(value == null ? NULL_LENGTH : part.length).put(part);
        }
        ValueText.checkedSize(out.position());
        return out.hasRemaining() ? Arrays.copyOf(out.array(), out.position()) : out.array();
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
        private int steps;

        Reader(String text) {
            this.text = text;
        }

        /** Returns the number of elements. */
        int read(Consumer<@Nullable String> elements) {
            skipSpaces();
            int declared = declaredLength();
            if (!accept('{')) {
                throw malformed("Array value must start with \"{\" or dimension information.");
            }
            int count = 0;
            if (!accept('}')) {
                if (accept('{')) {
                    throw ArrayValues.multidimensional();
                }
                do {
                    HeapLimit.built(count++);
                    elements.accept(accept('"') ? quotedElement() : bareElement());
                } while (accept(','));
                if (!accept('}')) {
                    throw malformed("Incorrectly quoted array element.");
                }
            }
            skipSpaces();
            if (at < text.length()) {
                throw malformed("Junk after closing right brace.");
            }
            if (declared >= 0 && declared != count) {
                throw malformed("Specified array dimensions do not match array contents.");
            }
            return count;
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
            steps = Cancellation.checkAfter(steps + 1);
            return text.charAt(at++);
        }

        private SqlException malformed(String detail) {
            return SqlState.INVALID_TEXT_REPRESENTATION
                    .error("malformed array literal: \"" + text + "\"")
                    .withDetail(detail);
        }
    }
}
