package dev.holdfast.exec.expr.regex;

import dev.holdfast.core.type.HeapLimit;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the smallest parts of a regular expression: characters, escapes, brackets and bounds. */
final class RegexScanner {
    private static final int MAX_REPEAT = 255;
    private static final Pattern BOUND = Pattern.compile("\\{(\\d{1,9})(?:,(\\d{0,9}))?}");
    private static final Pattern CODE =
            Pattern.compile(
                    "x(\\p{XDigit}{1,6})(?!\\p{XDigit})|u(\\p{XDigit}{4})|U(00\\p{XDigit}{6})|(0[0-7]{0,2}|[1-3][0-7]{1,2}|[4-7][0-7])");
    private static final Pattern REFERENCE = Pattern.compile("\\\\([1-9]\\d{0,8})");

    private final String source;
    private final RegexOptions options;
    private int at;

    RegexScanner(String source, RegexOptions options) {
        this.source = source;
        this.options = options;
    }

    boolean atEnd() {
        return at == source.length();
    }

    int position() {
        return at;
    }

    String since(int start) {
        return source.substring(start, at);
    }

    /**
     * The number of a back reference, or 0 if none comes next. Several digits that name none of the
     * groups so far are a character in octal.
     */
    int reference(int groups) {
        Matcher digits = REFERENCE.matcher(source).region(at, source.length());
        int number = digits.lookingAt() ? Integer.parseInt(digits.group(1)) : 0;
        if (number == 0 || (number > 9 && number > groups)) {
            return 0;
        }
        at = digits.end();
        return number;
    }

    /**
     * Passes over comments, and over spaces if the syntax is expanded. Returns whether anything is
     * left.
     */
    boolean skipIgnored() {
        while (at < source.length()) {
            if (sees("(?#") || (options.expanded() && sees("#"))) {
                int end = source.indexOf(sees("#") ? '\n' : ')', at);
                at = end < 0 ? source.length() : end + 1;
            } else if (options.expanded() && Character.isWhitespace(source.charAt(at))) {
                at++;
            } else {
                return true;
            }
        }
        return false;
    }

    /** The least and the most rounds. */
    int[] bound() {
        Matcher bound = BOUND.matcher(source).region(at, source.length());
        if (!bound.lookingAt()) {
            throw Regex.invalid("invalid repetition count(s)");
        }
        int least = Integer.parseInt(bound.group(1));
        boolean open = "".equals(bound.group(2));
        int most = bound.group(2) == null || open ? least : Integer.parseInt(bound.group(2));
        if (most < least || most > MAX_REPEAT) {
            throw Regex.invalid("invalid repetition count(s)");
        }
        at = bound.end();
        return new int[] {least, open ? RegexNode.UNLIMITED : most};
    }

    /** Writes the set that follows an opening bracket. */
    void bracket(StringBuilder out) {
        boolean negated = accept("^");
        out.append(!negated ? "[" : options.stopsAtLines() ? "[^\\n" : "[^");
        do {
            if (at == source.length()) {
                throw Regex.invalid("brackets [] not balanced");
            }
            if (sees("[.") || sees("[=")) {
                throw Regex.unsupported(source.substring(at, at + 2) + " within brackets");
            }
            String members =
                    accept("\\D")
                            ? "\\D"
                            : accept("\\S")
                                    ? RegexClasses.members("not space")
                                    : accept("\\W")
                                            ? RegexClasses.members("not word")
                                            : sees("[:") ? namedClass() : shorthand();
            int low = members == null ? character() : 0;
            out.append(members != null ? members : spelled(low));
            HeapLimit.requireObjects(0, 8L * out.length());
            if (atRange()) {
                at++;
                if (members != null || sees("[:") || shorthand() != null) {
                    throw Regex.invalid("invalid character range");
                }
                int high = character();
                out.append('-').append(spelled(high));
                if (high < low || atRange()) {
                    throw Regex.invalid("invalid character range");
                }
            }
        } while (!accept("]"));
        out.append(']');
    }

    private String namedClass() {
        int end = source.indexOf(":]", at + 2);
        if (end < 0) {
            throw Regex.invalid("brackets [] not balanced");
        }
        String name = source.substring(at + 2, end);
        at = end + 2;
        if (name.contains(" ")) {
            throw Regex.invalid("invalid character class");
        }
        return RegexClasses.members(name);
    }

    /** The members of {@code \d}, {@code \s} or {@code \w}, in either case, if one comes next. */
    @Nullable String shorthand() {
        if (accept("\\d") || accept("\\D")) {
            return RegexClasses.members("digit");
        }
        if (accept("\\s") || accept("\\S")) {
            return RegexClasses.members("space");
        }
        return accept("\\w") || accept("\\W") ? RegexClasses.members("word") : null;
    }

    int character() {
        if (!accept("\\")) {
            return next();
        }
        Matcher code = CODE.matcher(source).region(at, source.length());
        if (code.lookingAt()) {
            at = code.end();
            int point =
                    code.group(4) != null
                            ? Integer.parseInt(code.group(), 8)
                            : Integer.parseInt(code.group().substring(1), 16);
            if (point > Character.MAX_CODE_POINT) {
                throw Regex.invalid("invalid escape \\ sequence");
            }
            return point;
        }
        int escaped = next();
        int control = "abBefnrtv".indexOf(escaped);
        if (control >= 0 || escaped == 'c') {
            return control >= 0 ? "\007\b\\\033\f\n\r\t\013".charAt(control) : next() & 0x1F;
        }
        if (escaped < 0x80 && Character.isLetterOrDigit(escaped)) {
            throw Regex.invalid("invalid escape \\ sequence");
        }
        return escaped;
    }

    /** The text with which every match of the branch that comes next begins. */
    String opening() {
        if (options.expanded()) {
            return "";
        }
        int end = at;
        while (end < source.length() && "\\.[()|*+?{^$".indexOf(source.charAt(end)) < 0) {
            end++;
        }
        boolean lastIsOptional =
                end > at && end < source.length() && "*?{".indexOf(source.charAt(end)) >= 0;
        return source.substring(at, lastIsOptional ? end - 1 : end).toLowerCase(Locale.ROOT);
    }

    boolean atBound() {
        return sees("{")
                && at + 1 < source.length()
                && source.charAt(at + 1) >= '0'
                && source.charAt(at + 1) <= '9';
    }

    private boolean atRange() {
        return sees("-") && !sees("-]") && at + 1 < source.length();
    }

    boolean sees(String text) {
        return source.startsWith(text, at);
    }

    boolean accept(String text) {
        boolean present = sees(text);
        at += present ? text.length() : 0;
        return present;
    }

    int next() {
        if (at == source.length()) {
            throw Regex.invalid("invalid escape \\ sequence");
        }
        int point = source.codePointAt(at);
        at += Character.charCount(point);
        return point;
    }

    static String spelled(int point) {
        return "\\x{" + Integer.toHexString(point) + "}";
    }
}
