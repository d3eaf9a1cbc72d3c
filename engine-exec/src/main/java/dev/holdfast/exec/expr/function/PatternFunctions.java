package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Slice;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** LIKE, and the rewriting of SIMILAR TO as a regular expression. */
public final class PatternFunctions {

    private PatternFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        for (String text : List.of("text", "bpchar")) {
            family.immutable("~~(" + text + ",text) bool", "like");
            family.immutable("~~*(" + text + ",text) bool", "likeAnyCase");
        }
        family.immutable("like_escape(text,text) text", "likeEscape");
        family.immutable("~~(bytea,bytea) bool", "likeBytes");
        family.immutable("similar_to_escape(text) text", "similarToRegex");
        family.immutable("similar_to_escape(text,text) text", "similarToRegex");
    }

    public static boolean like(Slice text, Slice pattern) {
        int at = 0;
        int next = 0;
        // Only the last % is ever returned to: whatever an earlier one could skip, it can too.
        int retryNext = -1;
        int retryAt = 0;
        int steps = 0;
        while (at < text.length()) {
            int wanted = next < pattern.length() ? pattern.byteAt(next) : 0;
            int literal = wanted == '\\' ? next + 1 : next;
            if (literal > next && literal == pattern.length()) {
                throw SqlState.INVALID_ESCAPE_SEQUENCE.error(
                        "LIKE pattern must not end with escape character");
            }
            if (wanted == '%') {
                retryNext = ++next;
                retryAt = at;
            } else if (wanted == '_') {
                at += TextFunctions.widthAt(text, at);
                next++;
            } else if (wanted != 0 && pattern.byteAt(literal) == text.byteAt(at)) {
                at++;
                next = literal + 1;
            } else if (retryNext >= 0) {
                steps = Cancellation.checkAfter(steps + 1 + at - retryAt);
                retryAt += TextFunctions.widthAt(text, retryAt);
                at = retryAt;
                next = retryNext;
            } else {
                return false;
            }
        }
        while (next < pattern.length() && pattern.byteAt(next) == '%') {
            next++;
        }
        return next == pattern.length();
    }

    public static boolean likeBytes(byte[] bytes, byte[] pattern) {
        return like(asCharacters(bytes), asCharacters(pattern));
    }

    public static boolean likeAnyCase(Slice text, Slice pattern) {
        return like(
                TextFunctions.lower(text, new Slice()), TextFunctions.lower(pattern, new Slice()));
    }

    /** Rewrites a LIKE pattern so that its escape character is the backslash. */
    public static String likeEscape(String pattern, String escape) {
        int marker = escapeCharacter(escape);
        StringBuilder rewritten = new StringBuilder();
        boolean escaped = false;
        for (int at = 0, steps = 0; at < pattern.length(); at = pattern.offsetByCodePoints(at, 1)) {
            steps = Cancellation.checkAfter(steps + 1);
            int point = pattern.codePointAt(at);
            if (point == marker && !escaped) {
                rewritten.append('\\');
            } else {
                rewritten.append(point == '\\' && !escaped ? "\\" : "").appendCodePoint(point);
            }
            escaped = point == marker && !escaped;
        }
        return rewritten.toString();
    }

    public static String similarToRegex(String pattern) {
        return similarToRegex(pattern, "\\");
    }

    public static String similarToRegex(String pattern, String escape) {
        int marker = escapeCharacter(escape);
        StringBuilder regex = new StringBuilder("^(?:");
        boolean escaped = false;
        int brackets = 0;
        int separators = 0;
        // The length of the regex where a ] would be the first member of a class.
        int firstMember = -1;
        for (int at = 0, steps = 0; at < pattern.length(); at = pattern.offsetByCodePoints(at, 1)) {
            steps = Cancellation.checkAfter(steps + 1);
            int point = pattern.codePointAt(at);
            if (escaped && point == '"' && brackets == 0) {
                if (++separators > 2) {
                    throw SqlState.INVALID_USE_OF_ESCAPE_CHARACTER.error(
                            "SQL regular expression may not contain more than two escape-double-quote separators");
                }
                // What comes before the marked part takes as little as it can, and that part as
                // much.
                regex.append(separators == 1 ? "){1,1}?(" : "){1,1}(?:");
            } else if (escaped) {
                regex.append(point < 0x80 ? "\\" : "").appendCodePoint(point);
            } else if (point != marker) {
                String text = Character.toString(point);
                regex.append(
                        point == '\\'
                                ? "\\\\"
                                : brackets > 0
                                        ? text
                                        : point == '('
                                                ? "(?:"
                                                : point == '%'
                                                        ? ".*"
                                                        : point == '_'
                                                                ? "."
                                                                : ".^$".contains(text)
                                                                        ? "\\" + text
                                                                        : text);
                if (point == '[' && brackets == 0) {
                    brackets = 1;
                    firstMember = regex.length();
                } else if (point == '^' && regex.length() - 1 == firstMember) {
                    firstMember++;
                } else if (point == ':'
                        && brackets == 1
                        && regex.length() - 1 > firstMember
                        && regex.charAt(regex.length() - 2) == '[') {
                    brackets++;
                } else if (point == ']' && brackets > 0 && regex.length() - 1 > firstMember) {
                    brackets--;
                }
            }
            escaped = point == marker && !escaped;
        }
        return regex.append(")$").toString();
    }

    private static int escapeCharacter(String escape) {
        if (escape.codePointCount(0, escape.length()) > 1) {
            throw SqlState.INVALID_ESCAPE_SEQUENCE
                    .error("invalid escape string")
                    .withHint("Escape string must be empty or one character.");
        }
        return escape.isEmpty() ? -1 : escape.codePointAt(0);
    }

    /** One character for each byte, none of them NUL. */
    private static Slice asCharacters(byte[] bytes) {
        return Slice.of(new String(bytes, StandardCharsets.ISO_8859_1).replace('\0', (char) 0x100));
    }
}
