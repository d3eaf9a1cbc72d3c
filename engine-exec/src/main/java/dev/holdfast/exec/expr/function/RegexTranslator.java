package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites one of PostgreSQL's regular expressions in RE2's syntax. The two read many escapes
 * differently, so nothing but the structure is passed through: each character and class is spelled
 * out.
 */
final class RegexTranslator {
    private static final int MAX_REPEAT = 255;

    /** RE2 copies a repeated part, and walks the result by recursion. */
    private static final int MAX_EXPANDED_SIZE = 20_000;

    private static final int MAX_DEPTH = 100;
    private static final Pattern BOUND = Pattern.compile("\\{(\\d{1,9})(?:,(\\d{0,9}))?}");
    private static final Pattern CODE =
            Pattern.compile(
                    "x(\\p{XDigit}{1,6})(?!\\p{XDigit})|u(\\p{XDigit}{4})|U(00\\p{XDigit}{6})|(0[0-7]{0,2})");

    private final String source;
    private final boolean byLine;
    private final StringBuilder out = new StringBuilder();
    private int at;
    private boolean greedy;
    private boolean lazy;
    private boolean alternates;
    private boolean ambiguous;
    private boolean wordEdges;

    private RegexTranslator(String source, boolean byLine) {
        this.source = source;
        this.byLine = byLine;
    }

    /** With {@code byLine}, a negated class does not match a newline. */
    static Regex.Translation translate(String source, boolean byLine) {
        RegexTranslator translator = new RegexTranslator(source, byLine);
        translator.branches(0);
        if (translator.at < source.length()) {
            throw Regex.invalid("parentheses () not balanced");
        }
        return new Regex.Translation(
                translator.out.toString(),
                translator.lazy,
                translator.lazy && (translator.greedy || translator.alternates),
                translator.ambiguous,
                translator.wordEdges);
    }

    /**
     * This and the next two return the size of what they have read, with its repeats written out.
     */
    private long branches(int depth) {
        if (depth > MAX_DEPTH) {
            throw tooComplex();
        }
        List<String> openings = new ArrayList<>();
        long size = 1;
        do {
            out.append(openings.isEmpty() ? "" : "|");
            skipComments();
            openings.add(opening());
            while (at < source.length() && !sees("|") && !sees(")")) {
                size += piece(depth);
                skipComments();
                if (size > MAX_EXPANDED_SIZE) {
                    throw tooComplex();
                }
            }
        } while (accept("|"));
        Collections.sort(openings);
        for (int i = 1; i < openings.size(); i++) {
            alternates = true;
            ambiguous |= openings.get(i).startsWith(openings.get(i - 1));
        }
        return size + openings.size();
    }

    private long piece(int depth) {
        if (anchor()) {
            return 1;
        }
        long size = atom(depth);
        skipComments();
        int start = at;
        if (atBound()) {
            size *= bound();
        } else if (!accept("*") && !accept("+") && !accept("?")) {
            return size;
        }
        String quantifier = source.substring(start, at);
        boolean reluctant = accept("?");
        boolean exact = quantifier.startsWith("{") && !quantifier.contains(",");
        lazy |= reluctant && !exact;
        greedy |= !reluctant && !exact;
        out.append(quantifier).append(reluctant ? "?" : "");
        return size + 1;
    }

    private long atom(int depth) {
        if (sees("*") || sees("+") || sees("?") || atBound()) {
            throw Regex.invalid("quantifier operand invalid");
        }
        if (sees("(?=") || sees("(?!") || sees("(?<=") || sees("(?<!")) {
            throw Regex.unsupported("lookahead or lookbehind");
        }
        if (accept("(")) {
            out.append(accept("?:") ? "(?:" : "(");
            long size = branches(depth + 1);
            if (!accept(")")) {
                throw Regex.invalid("parentheses () not balanced");
            }
            out.append(')');
            return size;
        }
        if (accept("[")) {
            bracket();
        } else if (accept(".")) {
            out.append('.');
        } else {
            String members = shorthand();
            out.append(
                    members == null
                            ? spelled(character())
                            : (Character.isUpperCase(source.charAt(at - 1)) ? "[^" : "[")
                                    + members
                                    + "]");
        }
        return 1;
    }

    private void skipComments() {
        while (sees("(?#")) {
            int end = source.indexOf(')', at);
            at = end < 0 ? source.length() : end + 1;
        }
    }

    private boolean anchor() {
        if (sees("\\m") || sees("\\M") || sees("[[:<:]]") || sees("[[:>:]]")) {
            throw Regex.unsupported("a test for the start or the end of a word");
        }
        wordEdges |= sees("\\y") || sees("\\Y");
        String anchor =
                accept("^")
                        ? "^"
                        : accept("$")
                                ? "$"
                                : accept("\\A")
                                        ? "\\A"
                                        : accept("\\Z")
                                                ? "\\z"
                                                : accept("\\y")
                                                        ? "\\b"
                                                        : accept("\\Y") ? "\\B" : "";
        out.append(anchor);
        return !anchor.isEmpty();
    }

    private int bound() {
        Matcher bound = BOUND.matcher(source).region(at, source.length());
        if (!bound.lookingAt()) {
            throw Regex.invalid("invalid repetition count(s)");
        }
        int least = Integer.parseInt(bound.group(1));
        int most =
                bound.group(2) == null || bound.group(2).isEmpty()
                        ? least
                        : Integer.parseInt(bound.group(2));
        if (most < least || most > MAX_REPEAT) {
            throw Regex.invalid("invalid repetition count(s)");
        }
        at = bound.end();
        return Math.max(1, most);
    }

    private void bracket() {
        boolean negated = accept("^");
        out.append(!negated ? "[" : byLine ? "[^\\n" : "[^");
        do {
            if (at == source.length()) {
                throw Regex.invalid("brackets [] not balanced");
            }
            if (sees("[.") || sees("[=") || sees("\\S") || sees("\\W")) {
                throw Regex.unsupported(source.substring(at, at + 2) + " within brackets");
            }
            String members = accept("\\D") ? "\\D" : sees("[:") ? namedClass() : shorthand();
            out.append(members != null ? members : spelled(character()));
            if (atRange()) {
                at++;
                if (members != null || sees("[:") || shorthand() != null) {
                    throw Regex.invalid("invalid character range");
                }
                out.append('-').append(spelled(character()));
                if (atRange()) {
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
        return RegexClasses.members(name);
    }

    /** The members of {@code \d}, {@code \s} or {@code \w}, in either case, if one comes next. */
    private @Nullable String shorthand() {
        if (accept("\\d") || accept("\\D")) {
            return RegexClasses.members("digit");
        }
        if (accept("\\s") || accept("\\S")) {
            return RegexClasses.members("space");
        }
        return accept("\\w") || accept("\\W") ? RegexClasses.members("word") : null;
    }

    private int character() {
        if (!accept("\\")) {
            return next();
        }
        Matcher code = CODE.matcher(source).region(at, source.length());
        if (code.lookingAt()) {
            at = code.end();
            return code.group(4) != null
                    ? Integer.parseInt(code.group(), 8)
                    : Integer.parseInt(code.group().substring(1), 16);
        }
        int escaped = next();
        int control = "abBefnrtv".indexOf(escaped);
        if (control >= 0 || escaped == 'c') {
            return control >= 0 ? "\007\b\\\033\f\n\r\t\013".charAt(control) : next() & 0x1F;
        }
        if (escaped >= '1' && escaped <= '9') {
            throw Regex.unsupported("a back reference");
        }
        if (escaped < 0x80 && Character.isLetter(escaped)) {
            throw Regex.invalid("invalid escape \\ sequence");
        }
        return escaped;
    }

    /** The text with which every match of the branch that comes next begins. */
    private String opening() {
        int end = at;
        while (end < source.length() && "\\.[()|*+?{^$".indexOf(source.charAt(end)) < 0) {
            end++;
        }
        boolean lastIsOptional =
                end > at && end < source.length() && "*?{".indexOf(source.charAt(end)) >= 0;
        return source.substring(at, lastIsOptional ? end - 1 : end).toLowerCase(Locale.ROOT);
    }

    private boolean atBound() {
        return sees("{")
                && at + 1 < source.length()
                && source.charAt(at + 1) >= '0'
                && source.charAt(at + 1) <= '9';
    }

    private boolean atRange() {
        return sees("-") && !sees("-]") && at + 1 < source.length();
    }

    private boolean sees(String text) {
        return source.startsWith(text, at);
    }

    private boolean accept(String text) {
        boolean present = sees(text);
        at += present ? text.length() : 0;
        return present;
    }

    private int next() {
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

    private static SqlException tooComplex() {
        return SqlState.STATEMENT_TOO_COMPLEX.error("the regular expression is too complex");
    }
}
