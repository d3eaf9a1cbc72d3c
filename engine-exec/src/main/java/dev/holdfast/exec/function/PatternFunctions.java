package dev.holdfast.exec.function;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Slice;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** LIKE, SIMILAR TO and regular expressions. The last two run in time linear in the text. */
public final class PatternFunctions {
    private static final int CACHED_PATTERNS = 256;
    private static final Map<String, Pattern> PATTERNS = new ConcurrentHashMap<>();

    private PatternFunctions() {}

    static void define(Functions.Family family) {
        for (String text : List.of("text", "bpchar")) {
            family.immutable("~~(" + text + ",text) bool", "like");
            family.immutable("~~*(" + text + ",text) bool", "likeAnyCase");
            family.immutable("~(" + text + ",text) bool", "find");
            family.immutable("~*(" + text + ",text) bool", "findAnyCase");
        }
        family.immutable("like_escape(text,text) text", "likeEscape");
        family.immutable("similar_to_escape(text) text", "similarToRegex");
        family.immutable("similar_to_escape(text,text) text", "similarToRegex");
    }

    public static boolean like(Slice text, Slice pattern) {
        int at = 0;
        int next = 0;
        // Only the last % is ever returned to: whatever an earlier one could skip, it can too.
        int retryNext = -1;
        int retryAt = 0;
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

    public static boolean likeAnyCase(Slice text, Slice pattern) {
        return like(
                TextFunctions.lower(text, new Slice()), TextFunctions.lower(pattern, new Slice()));
    }

    public static boolean find(String text, String regex) {
        return compile(regex).matcher(text).find();
    }

    public static boolean findAnyCase(String text, String regex) {
        return find(text, "(?i)" + regex);
    }

    /** Rewrites a LIKE pattern so that its escape character is the backslash. */
    public static String likeEscape(String pattern, String escape) {
        int marker = escapeCharacter(escape);
        StringBuilder rewritten = new StringBuilder();
        boolean escaped = false;
        for (int point : pattern.codePoints().toArray()) {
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
        boolean inClass = false;
        for (int point : pattern.codePoints().toArray()) {
            if (escaped) {
                regex.append(point < 0x80 ? "\\" : "").appendCodePoint(point);
            } else if (point != marker) {
                String text = Character.toString(point);
                regex.append(
                        point == '\\'
                                ? "\\\\"
                                : inClass
                                        ? text
                                        : point == '%'
                                                ? ".*"
                                                : point == '_'
                                                        ? "."
                                                        : ".^$".contains(text)
                                                                ? "\\" + text
                                                                : text);
                inClass = inClass ? point != ']' : point == '[';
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

    private static Pattern compile(String regex) {
        if (PATTERNS.size() > CACHED_PATTERNS) {
            PATTERNS.clear();
        }
        try {
            return PATTERNS.computeIfAbsent(
                    regex, source -> Pattern.compile(source, Pattern.DOTALL));
        } catch (PatternSyntaxException e) {
            throw SqlState.INVALID_REGULAR_EXPRESSION.error(
                    "invalid regular expression: " + e.getDescription());
        }
    }
}
