package dev.holdfast.exec.expr.regex;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.type.HeapLimit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads one of PostgreSQL's regular expressions into a tree, and rewrites it in RE2's syntax on the
 * way. The two read many escapes differently, so nothing but the structure is passed through: each
 * character and class is spelled out.
 */
final class RegexParser {
    private static final int MAX_REPEAT = 255;

    /** RE2 copies a repeated part, and walks the result by recursion. */
    private static final int MAX_EXPANDED_SIZE = 20_000;

    private static final int MAX_DEPTH = 100;
    private static final Pattern BOUND = Pattern.compile("\\{(\\d{1,9})(?:,(\\d{0,9}))?}");
    private static final Pattern CODE =
            Pattern.compile(
                    "x(\\p{XDigit}{1,6})(?!\\p{XDigit})|u(\\p{XDigit}{4})|U(00\\p{XDigit}{6})|(0[0-7]{0,2}|[1-3][0-7]{1,2}|[4-7][0-7])");
    private static final Pattern REFERENCE = Pattern.compile("\\\\([1-9]\\d{0,8})");

    /** A part of the tree, and its size with its repeats written out. */
    private record Sized(RegexNode node, long size) {}

    private final String source;
    private final RegexOptions options;
    private final StringBuilder out = new StringBuilder();
    private final Map<String, CharacterSet> sets = new HashMap<>();
    private final Map<Integer, Sized> closedGroups = new HashMap<>();
    private final List<RegexNode.Lookaround> lookarounds = new ArrayList<>();
    private int at;
    private int groups;
    private boolean inLookaround;
    private boolean beyondRe2;
    private boolean greedy;
    private boolean lazy;
    private boolean alternates;
    private boolean ambiguous;
    private boolean wordEdges;

    private RegexParser(String source, RegexOptions options) {
        this.source = source;
        this.options = options;
    }

    static Regex.Parsed parse(String source, RegexOptions options) {
        RegexParser parser = new RegexParser(source, options);
        Sized whole = options.literal() ? parser.literal() : parser.branches(0);
        if (parser.at < source.length()) {
            throw Regex.invalid("parentheses () not balanced");
        }
        return new Regex.Parsed(
                whole.node,
                parser.groups,
                parser.lookarounds,
                parser.beyondRe2 ? null : parser.out.toString(),
                (int) whole.size,
                parser.lazy,
                parser.lazy && (parser.greedy || parser.alternates),
                parser.ambiguous && parser.groups > 0,
                parser.wordEdges);
    }

    private Sized literal() {
        List<RegexNode> items = new ArrayList<>();
        while (at < source.length()) {
            int start = out.length();
            out.append(spelled(next()));
            items.add(setFrom(start));
            requireSmall(items.size());
        }
        return new Sized(new RegexNode.Sequence(items), items.size() + 1);
    }

    private Sized branches(int depth) {
        if (depth > MAX_DEPTH) {
            throw Regex.tooComplex();
        }
        List<String> openings = new ArrayList<>();
        List<RegexNode> branches = new ArrayList<>();
        long size = 1;
        do {
            out.append(openings.isEmpty() ? "" : "|");
            openings.add(opening());
            List<RegexNode> items = new ArrayList<>();
            while (skipIgnored() && !sees("|") && !sees(")")) {
                Sized piece = piece(depth);
                items.add(piece.node);
                size = requireSmall(size + piece.size);
            }
            branches.add(new RegexNode.Sequence(items));
            requireSmall(branches.size());
        } while (accept("|"));
        Collections.sort(openings);
        for (int i = 1; i < openings.size(); i++) {
            alternates = true;
            ambiguous |= openings.get(i).startsWith(openings.get(i - 1));
        }
        return new Sized(
                branches.size() == 1 ? branches.get(0) : new RegexNode.Choice(branches),
                size + branches.size());
    }

    private Sized piece(int depth) {
        RegexNode anchor = anchor();
        if (anchor != null) {
            return new Sized(anchor, 1);
        } else if (sees("(?=") || sees("(?!") || sees("(?<=") || sees("(?<!")) {
            return lookaround(depth);
        }
        Sized atom = atom(depth);
        skipIgnored();
        int start = at;
        int[] rounds =
                atBound()
                        ? bound()
                        : accept("*")
                                ? new int[] {0, RegexNode.UNLIMITED}
                                : accept("+")
                                        ? new int[] {1, RegexNode.UNLIMITED}
                                        : accept("?") ? new int[] {0, 1} : null;
        if (rounds == null) {
            return atom;
        }
        String quantifier = source.substring(start, at);
        boolean reluctant = accept("?");
        boolean exact = quantifier.startsWith("{") && !quantifier.contains(",");
        lazy |= reluctant && !exact;
        greedy |= !reluctant && !exact;
        ambiguous |= !(atom.node instanceof RegexNode.OneOf);
        out.append(quantifier).append(reluctant ? "?" : "");
        RegexNode.Preference preference =
                exact
                        ? RegexNode.Preference.NONE
                        : reluctant ? RegexNode.Preference.SHORTEST : RegexNode.Preference.LONGEST;
        return new Sized(
                new RegexNode.Repeat(atom.node, rounds[0], rounds[1], preference),
                atom.size * Math.max(1, rounds[1] == RegexNode.UNLIMITED ? rounds[0] : rounds[1])
                        + 1);
    }

    private Sized atom(int depth) {
        if (sees("*") || sees("+") || sees("?") || atBound()) {
            throw Regex.invalid("quantifier operand invalid");
        }
        if (accept("(")) {
            return group(depth);
        }
        Sized reference = backReference();
        if (reference != null) {
            return reference;
        }
        int start = out.length();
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
        return new Sized(setFrom(start), 1);
    }

    /** Parentheses within a lookaround do not capture. */
    private Sized group(int depth) {
        int number = accept("?:") || inLookaround ? 0 : ++groups;
        out.append(number == 0 ? "(?:" : "(");
        Sized body = untilClosed(depth);
        if (number == 0) {
            return body;
        }
        Sized group = new Sized(new RegexNode.Group(number, body.node), body.size);
        closedGroups.put(number, group);
        return group;
    }

    private Sized lookaround(int depth) {
        boolean ahead = !accept("(?<") && accept("(?");
        boolean negated = next() == '!';
        boolean outer = inLookaround;
        inLookaround = true;
        Sized body = untilClosed(depth);
        inLookaround = outer;
        beyondRe2 = true;
        RegexNode.Lookaround look =
                new RegexNode.Lookaround(lookarounds.size(), ahead, negated, body.node);
        lookarounds.add(look);
        return new Sized(look, body.size);
    }

    private Sized untilClosed(int depth) {
        Sized body = branches(depth + 1);
        if (!accept(")")) {
            throw Regex.invalid("parentheses () not balanced");
        }
        out.append(')');
        return body;
    }

    /** Several digits that name no group so far are a character in octal. */
    private @Nullable Sized backReference() {
        Matcher digits = REFERENCE.matcher(source).region(at, source.length());
        if (!digits.lookingAt()) {
            return null;
        }
        int number = Integer.parseInt(digits.group(1));
        if (number > 9 && number > groups) {
            return null;
        }
        Sized group = closedGroups.get(number);
        if (group == null || inLookaround) {
            throw Regex.invalid("invalid backreference number");
        }
        at = digits.end();
        beyondRe2 = true;
        return new Sized(new RegexNode.BackReference((RegexNode.Group) group.node), group.size);
    }

    private @Nullable RegexNode anchor() {
        if (accept("^")) {
            return written(
                    "^",
                    options.anchorsLines()
                            ? RegexNode.Anchor.LINE_START
                            : RegexNode.Anchor.TEXT_START);
        } else if (accept("$")) {
            return written(
                    "$",
                    options.anchorsLines() ? RegexNode.Anchor.LINE_END : RegexNode.Anchor.TEXT_END);
        } else if (accept("\\A")) {
            return written("\\A", RegexNode.Anchor.TEXT_START);
        } else if (accept("\\Z")) {
            return written("\\z", RegexNode.Anchor.TEXT_END);
        } else if (sees("\\y") || sees("\\Y")) {
            wordEdges = true;
            at++;
            return next() == 'y'
                    ? written("\\b", RegexNode.Anchor.WORD_EDGE)
                    : written("\\B", RegexNode.Anchor.NOT_WORD_EDGE);
        }
        RegexNode edge =
                accept("\\m") || accept("[[:<:]]")
                        ? RegexNode.Anchor.WORD_START
                        : accept("\\M") || accept("[[:>:]]") ? RegexNode.Anchor.WORD_END : null;
        beyondRe2 |= edge != null;
        return edge;
    }

    private RegexNode written(String re2, RegexNode node) {
        out.append(re2);
        return node;
    }

    /** The set of characters that has been written since {@code start}. */
    private RegexNode setFrom(int start) {
        Cancellation.checkIfLong(out.length());
        if (options.anyCase()) {
            out.replace(start, out.length(), OldCyrillic.replacedIn(out.substring(start)));
        }
        // A named class is thousands of ranges, each of which RE2 keeps several times.
        HeapLimit.requireObjects(0, 8L * out.length());
        return new RegexNode.OneOf(
                sets.computeIfAbsent(
                        out.substring(start),
                        syntax -> new CharacterSet(syntax, options.re2Flags())));
    }

    /**
     * Passes over comments, and over spaces if the syntax is expanded. Returns whether anything is
     * left.
     */
    private boolean skipIgnored() {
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
    private int[] bound() {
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

    private void bracket() {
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
    private String opening() {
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

    private static long requireSmall(long size) {
        if (size > MAX_EXPANDED_SIZE) {
            throw Regex.tooComplex();
        }
        return size;
    }
}
