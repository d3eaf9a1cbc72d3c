package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** Ranges as text, such as {@code [1,5)}. */
final class RangeText {
    private final String text;
    private final String body;
    private int at = 1;

    private RangeText(String text) {
        this.text = text;
        this.body = text.trim();
    }

    static Range parse(SqlType type, String text, ZoneId zone) {
        RangeText reader = new RangeText(text);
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

    static String format(SqlType type, Range range, ZoneId zone) {
        return range.isEmpty()
                ? "empty"
                : (range.lower().inclusive() ? "[" : "(")
                        + format(type, range.lower(), zone)
                        + ","
                        + format(type, range.upper(), zone)
                        + (range.upper().inclusive() ? "]" : ")");
    }

    private static String format(SqlType type, Range.Bound bound, ZoneId zone) {
        String value =
                bound.value() == null ? "" : ValueText.format(type.element(), bound.value(), zone);
        return value.contains(" ") ? '"' + value + '"' : value;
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
        return body.charAt(at++);
    }

    private SqlException malformed(String detail) {
        return SqlState.INVALID_TEXT_REPRESENTATION
                .error("malformed range literal: \"" + text + "\"")
                .withDetail(detail);
    }
}
