package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * A date, time or interval as it was written, and its division into tokens. This is the first step
 * of "Date/Time Input Interpretation" in the appendix of PostgreSQL's manual.
 */
final class DateTimeInput {
    /** What a token looks like. Its meaning depends on the tokens around it. */
    enum Shape {
        /** Digits, with at most one point. */
        NUMBER,
        /** Digits and colons. */
        CLOCK,
        /** Parts joined by dashes, slashes or points: a date, or a zone such as Europe/Oslo. */
        JOINED,
        /** A sign and then digits. */
        SIGNED,
        /** Letters, perhaps after a sign. */
        WORD
    }

    /** {@code text} is in lower case. */
    record Token(Shape shape, String text) {}

    private static final int MAX_TOKENS = 25;

    private final String text;
    private final TypeKind kind;
    private int at;

    DateTimeInput(String text, TypeKind kind) {
        this.text = text;
        this.kind = kind;
    }

    /** Spaces, and punctuation that is not part of a token, only separate tokens. */
    List<Token> tokens() {
        List<Token> tokens = new ArrayList<>();
        int room = maxLength();
        at = 0;
        while (at < text.length()) {
            char first = peek();
            if (isSpace(first)) {
                at++;
                continue;
            }
            if (tokens.size() == MAX_TOKENS || first < ' ' || first > '~') {
                throw invalid();
            }
            if (isDigit(first) || isLetter(first) || isOneOf(first, "+-.")) {
                Token token = token(first);
                room -= token.text().length() + 1;
                if (room < 0) {
                    throw invalid();
                }
                tokens.add(token);
            } else {
                at++;
            }
        }
        return tokens;
    }

    SqlException invalid() {
        String type =
                kind == TypeKind.TIME
                        ? "time"
                        : kind == TypeKind.TIMESTAMP ? "timestamp" : kind.sqlName();
        return error(SqlState.INVALID_DATETIME_FORMAT, "invalid input syntax for type " + type);
    }

    SqlException overflow() {
        return kind == TypeKind.INTERVAL
                ? error(SqlState.INTERVAL_FIELD_OVERFLOW, "interval field value out of range")
                : error(SqlState.DATETIME_FIELD_OVERFLOW, "date/time field value out of range");
    }

    SqlException error(SqlState state, String cause) {
        return state.error(cause + ": \"" + text + "\"");
    }

    static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }

    static boolean isLetter(char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
    }

    /** PostgreSQL's limit on the tokens of a value, counting one separator after each. */
    private int maxLength() {
        return switch (kind) {
            case DATE, TIME -> 129;
            case INTERVAL -> 256;
            default -> 153;
        };
    }

    private Token token(char first) {
        int start = at++;
        if (first == '+' || first == '-') {
            return signed(first);
        }
        Shape shape = Shape.NUMBER;
        if (first == '.') {
            skipDigits("");
        } else {
            shape = isDigit(first) ? afterDigit() : afterLetter(start);
        }
        return new Token(shape, lowerFrom(start));
    }

    private Token signed(char sign) {
        while (isSpace(peek())) {
            at++;
        }
        int start = at;
        if (isDigit(peek())) {
            skipDigits(":.-");
            return new Token(Shape.SIGNED, sign + lowerFrom(start));
        }
        skipLetters();
        if (at == start) {
            throw invalid();
        }
        return new Token(Shape.WORD, sign + lowerFrom(start));
    }

    private Shape afterDigit() {
        skipDigits("");
        char separator = peek();
        if (separator == ':') {
            skipDigits(":.");
            return Shape.CLOCK;
        } else if (!isOneOf(separator, "-/.")) {
            return Shape.NUMBER;
        }
        at++;
        String same = separator == '-' ? "-" : separator == '/' ? "/" : ".";
        if (!isDigit(peek())) {
            skipLettersAndDigits(same);
            return Shape.JOINED;
        }
        skipDigits("");
        if (peek() != separator) {
            return separator == '.' ? Shape.NUMBER : Shape.JOINED;
        }
        skipDigits(same);
        return Shape.JOINED;
    }

    /** A digit ends a keyword, as in {@code T1230}, but continues a zone, as in {@code EST5EDT}. */
    private Shape afterLetter(int start) {
        skipLetters();
        char next = peek();
        if (isOneOf(next, "-/.")
                || ((next == '+' || isDigit(next))
                        && DateTimeWord.find(lowerFrom(start)) == null)) {
            skipLettersAndDigits("+-/_.:");
            return Shape.JOINED;
        }
        return Shape.WORD;
    }

    private void skipDigits(String orThese) {
        while (isDigit(peek()) || isOneOf(peek(), orThese)) {
            at++;
        }
    }

    private void skipLetters() {
        while (isLetter(peek())) {
            at++;
        }
    }

    private void skipLettersAndDigits(String orThese) {
        while (isDigit(peek()) || isLetter(peek()) || isOneOf(peek(), orThese)) {
            at++;
        }
    }

    private String lowerFrom(int start) {
        return text.substring(start, at).toLowerCase(Locale.ROOT);
    }

    private char peek() {
        return at < text.length() ? text.charAt(at) : '\0';
    }

    private static boolean isOneOf(char c, String choices) {
        return choices.indexOf(c) >= 0;
    }

    private static boolean isSpace(char c) {
        return c == ' ' || (c >= '\t' && c <= '\r');
    }
}
