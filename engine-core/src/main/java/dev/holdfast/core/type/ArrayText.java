package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Arrays as text, such as <code>{1,NULL,"a b"}</code>. */
final class ArrayText {
    private static final String SPACES = " \t\n\r\013\f";
    private static final Pattern BOUNDS =
            Pattern.compile("\\[(?:([+-]?\\d{1,9}):)?([+-]?\\d{1,9})]\\s*=\\s*");

    private final String text;
    private int at;

    private ArrayText(String text) {
        this.text = text;
    }

    static List<@Nullable Object> parse(SqlType type, String text, ZoneId zone) {
        return ArrayValues.map(
                new ArrayText(text).array(),
                element -> ValueText.parse(type.element(), (String) element, zone));
    }

    static String format(SqlType type, Object array, ZoneId zone) {
        StringJoiner text = new StringJoiner(",", "{", "}");
        for (Object element : ArrayValues.elements(array)) {
            text.add(
                    element == null
                            ? "NULL"
                            : element instanceof Boolean truth
                                    ? (truth ? "t" : "f")
                                    : quoted(ValueText.format(type.element(), element, zone)));
        }
        return text.toString();
    }

    private static String quoted(String element) {
        boolean plain = !element.isEmpty() && !element.equalsIgnoreCase("null");
        for (int i = 0; plain && i < element.length(); i++) {
            plain = (SPACES + "{},\"\\").indexOf(element.charAt(i)) < 0;
        }
        return plain ? element : '"' + element.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }

    private List<@Nullable Object> array() {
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
