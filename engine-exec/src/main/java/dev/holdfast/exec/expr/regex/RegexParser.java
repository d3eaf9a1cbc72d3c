package dev.holdfast.exec.expr.regex;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.type.HeapLimit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads one of PostgreSQL's regular expressions into a tree, and rewrites it in RE2's syntax on the
 * way. The two read many escapes differently, so nothing but the structure is passed through: each
 * character and class is spelled out.
 */
final class RegexParser {
    /** RE2 copies a repeated part, and walks the result by recursion. */
    private static final int MAX_EXPANDED_SIZE = 20_000;

    private static final int MAX_DEPTH = 100;

    /** A part of the tree, and its size with its repeats written out. */
    private record Sized(RegexNode node, long size) {}

    private final RegexScanner in;
    private final RegexOptions options;
    private final StringBuilder out = new StringBuilder();
    private final Map<String, CharacterSet> sets = new HashMap<>();
    private final Map<Integer, Sized> closedGroups = new HashMap<>();
    private final List<RegexNode.Lookaround> lookarounds = new ArrayList<>();
    private int groups;
    private boolean inLookaround;
    private boolean beyondRe2;
    private boolean greedy;
    private boolean lazy;
    private boolean alternates;
    private boolean ambiguous;
    private boolean wordEdges;

    private RegexParser(String source, RegexOptions options) {
        this.in = new RegexScanner(source, options);
        this.options = options;
    }

    static Regex.Parsed parse(String source, RegexOptions options) {
        RegexParser parser = new RegexParser(source, options);
        Sized whole = options.literal() ? parser.literal() : parser.branches(0);
        if (!parser.in.atEnd()) {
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
        while (!in.atEnd()) {
            int start = out.length();
            out.append(RegexScanner.spelled(in.next()));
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
            openings.add(in.opening());
            List<RegexNode> items = new ArrayList<>();
            while (in.skipIgnored() && !in.sees("|") && !in.sees(")")) {
                Sized piece = piece(depth);
                items.add(piece.node);
                size = requireSmall(size + piece.size);
            }
            branches.add(new RegexNode.Sequence(items));
            requireSmall(branches.size());
        } while (in.accept("|"));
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
        } else if (in.sees("(?=") || in.sees("(?!") || in.sees("(?<=") || in.sees("(?<!")) {
            return lookaround(depth);
        }
        Sized atom = atom(depth);
        in.skipIgnored();
        int start = in.position();
        int[] rounds =
                in.atBound()
                        ? in.bound()
                        : in.accept("*")
                                ? new int[] {0, RegexNode.UNLIMITED}
                                : in.accept("+")
                                        ? new int[] {1, RegexNode.UNLIMITED}
                                        : in.accept("?") ? new int[] {0, 1} : null;
        if (rounds == null) {
            return atom;
        }
        String quantifier = in.since(start);
        boolean reluctant = in.accept("?");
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
        if (in.sees("*") || in.sees("+") || in.sees("?") || in.atBound()) {
            throw Regex.invalid("quantifier operand invalid");
        }
        if (in.accept("(")) {
            return group(depth);
        }
        Sized reference = backReference();
        if (reference != null) {
            return reference;
        }
        int start = out.length();
        if (in.accept("[")) {
            in.bracket(out);
        } else if (in.accept(".")) {
            out.append('.');
        } else {
            boolean negated = in.sees("\\D") || in.sees("\\S") || in.sees("\\W");
            String members = in.shorthand();
            out.append(
                    members == null
                            ? RegexScanner.spelled(in.character())
                            : (negated ? "[^" : "[") + members + "]");
        }
        return new Sized(setFrom(start), 1);
    }

    /** Parentheses within a lookaround do not capture. */
    private Sized group(int depth) {
        int number = in.accept("?:") || inLookaround ? 0 : ++groups;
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
        boolean ahead = !in.accept("(?<") && in.accept("(?");
        boolean negated = in.next() == '!';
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
        if (!in.accept(")")) {
            throw Regex.invalid("parentheses () not balanced");
        }
        out.append(')');
        return body;
    }

    private @Nullable Sized backReference() {
        int number = in.reference(groups);
        if (number == 0) {
            return null;
        }
        Sized group = closedGroups.get(number);
        if (group == null || inLookaround) {
            throw Regex.invalid("invalid backreference number");
        }

        beyondRe2 = true;
        return new Sized(new RegexNode.BackReference((RegexNode.Group) group.node), group.size);
    }

    private @Nullable RegexNode anchor() {
        if (in.accept("^")) {
            return written(
                    "^",
                    options.anchorsLines()
                            ? RegexNode.Anchor.LINE_START
                            : RegexNode.Anchor.TEXT_START);
        } else if (in.accept("$")) {
            return written(
                    "$",
                    options.anchorsLines() ? RegexNode.Anchor.LINE_END : RegexNode.Anchor.TEXT_END);
        } else if (in.accept("\\A")) {
            return written("\\A", RegexNode.Anchor.TEXT_START);
        } else if (in.accept("\\Z")) {
            return written("\\z", RegexNode.Anchor.TEXT_END);
        } else if (in.sees("\\y") || in.sees("\\Y")) {
            wordEdges = true;
            in.next();
            return in.next() == 'y'
                    ? written("\\b", RegexNode.Anchor.WORD_EDGE)
                    : written("\\B", RegexNode.Anchor.NOT_WORD_EDGE);
        }
        RegexNode edge =
                in.accept("\\m") || in.accept("[[:<:]]")
                        ? RegexNode.Anchor.WORD_START
                        : in.accept("\\M") || in.accept("[[:>:]]")
                                ? RegexNode.Anchor.WORD_END
                                : null;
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

    private static long requireSmall(long size) {
        if (size > MAX_EXPANDED_SIZE) {
            throw Regex.tooComplex();
        }
        return size;
    }
}
