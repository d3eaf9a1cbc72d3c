package dev.holdfast.core.type;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.nio.ByteBuffer;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The six types of range, boxed as {@link Range}. */
final class RangeType implements DataType {
    private static final int LOWER_INCLUSIVE = 1;
    private static final int UPPER_INCLUSIVE = 2;

    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        Reader reader = new Reader(text);
        String body = reader.body;
        if (body.equalsIgnoreCase("empty")) {
            return Range.EMPTY;
        }
        if (!body.startsWith("[") && !body.startsWith("(")) {
            throw reader.malformed("Missing left parenthesis or bracket.");
        }
        String lower = reader.bound();
        if (reader.next() != ',') {
            throw reader.malformed("Missing comma after lower bound.");
        }
        String upper = reader.bound();
        char closing = reader.next();
        if (closing == ',' || reader.at < body.length()) {
            throw reader.malformed(
                    closing == ','
                            ? "Too many commas."
                            : "Junk after right parenthesis or bracket.");
        }
        return Range.of(
                type.kind(),
                lower == null ? null : ValueText.parse(type.element(), lower, zone),
                body.startsWith("["),
                upper == null ? null : ValueText.parse(type.element(), upper, zone),
                closing == ']');
    }

    @Override
    public String format(SqlType type, Object value, ZoneId zone) {
        Range range = (Range) value;
        if (range.isEmpty()) {
            return "empty";
        }
        String ends =
                formatEnd(type, range.lower(), zone) + "," + formatEnd(type, range.upper(), zone);
        return (range.lower().inclusive() ? "[" : "(")
                + ends
                + (range.upper().inclusive() ? "]" : ")");
    }

    @Override
    public long hash(long hash, SqlType type, Object value) {
        Range range = (Range) value;
        long mixed = ValueHash.mix(hash, type.element(), range.lower().value());
        return ValueHash.mix(mixed, type.element(), range.upper().value());
    }

    /** No bytes for the empty range; else one of flags, then the two ends. */
    @Override
    public byte[] encode(SqlType type, Object value) {
        Range range = (Range) value;
        if (range.isEmpty()) {
            return new byte[0];
        }
        List<@Nullable Object> ends = Arrays.asList(range.lower().value(), range.upper().value());
        byte[] bytes = ArrayType.encodeAll(type.element(), ends, 1);
        int flags = range.lower().inclusive() ? LOWER_INCLUSIVE : 0;
        bytes[0] = (byte) (range.upper().inclusive() ? flags | UPPER_INCLUSIVE : flags);
        return bytes;
    }

    @Override
    public Object decode(SqlType type, byte[] bytes) {
        if (bytes.length == 0) {
            return Range.EMPTY;
        }
        List<@Nullable Object> ends =
                ArrayType.decodeAll(type.element(), ByteBuffer.wrap(bytes).position(1));
        return new Range(
                new Range.Bound(ends.get(0), (bytes[0] & LOWER_INCLUSIVE) != 0, true),
                new Range.Bound(ends.get(1), (bytes[0] & UPPER_INCLUSIVE) != 0, false));
    }

    private static String formatEnd(SqlType type, Range.Bound bound, ZoneId zone) {
        String value =
                bound.value() == null ? "" : ValueText.format(type.element(), bound.value(), zone);
        return value.contains(" ") ? '"' + value + '"' : value;
    }

    /** Steps through a literal such as {@code [1,5)}. */
    private static final class Reader {
        private final String text;
        private final String body;
        private int at = 1;
        private int steps;

        Reader(String text) {
            this.text = text;
            this.body = text.trim();
        }

        private @Nullable String bound() {
            int start = at;
            StringBuilder value = new StringBuilder();
            boolean quoted = false;
            for (char next = next(); quoted || ",)]".indexOf(next) < 0; next = next()) {
                if (next == '\\' || (next == '"' && quoted && body.startsWith("\"", at))) {
                    value.append(next());
                } else if (next == '"') {
                    quoted = !quoted;
                } else {
                    value.append(next);
                }
            }
            return --at == start ? null : value.toString();
        }

        private char next() {
            if (at == body.length()) {
                throw malformed("Unexpected end of input.");
            }
            steps = Cancellation.checkAfter(steps + 1);
            return body.charAt(at++);
        }

        private SqlException malformed(String detail) {
            return SqlState.INVALID_TEXT_REPRESENTATION
                    .error("malformed range literal: \"" + text + "\"")
                    .withDetail(detail);
        }
    }
}
