package dev.holdfast.exec.expr.regex;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A part of a pattern whose share of a match has to be decided, because it captures, refers back,
 * or prefers another length than its neighbours. PostgreSQL's rules for that follow from how the
 * parts nest: the whole takes its preferred match, and then each part does, from left to right.
 */
final class Subexpression {
    enum Kind {
        /** Nothing within it is of interest. */
        OPAQUE,
        GROUP,
        /** With its quantifier, if it has one. */
        BACK_REFERENCE,
        /** Two parts, one after the other. */
        PAIR,
        CHOICE,
        ITERATION
    }

    /** Each pair nests the rest of its branch, and has automata of its own. */
    private static final int MAX_PAIRS_IN_BRANCH = 200;

    final Kind kind;
    final RegexNode node;
    final List<Subexpression> parts;
    final RegexNode.Preference preference;

    /** The numbers of the groups within it. */
    final BitSet groups = new BitSet();

    final boolean refersBack;

    /** Whether some of its parts prefer long matches and others short ones. */
    private final boolean mixed;

    /** Written racily: at worst, one is built twice. */
    private @Nullable Automaton forward;

    private @Nullable Automaton backward;

    /** Without a preference of its own, it has the first that one of its parts has. */
    private Subexpression(
            Kind kind, RegexNode node, RegexNode.Preference own, List<Subexpression> parts) {
        RegexNode.Preference first = own;
        boolean differs = false;
        boolean refers = kind == Kind.BACK_REFERENCE;
        for (Subexpression part : parts) {
            first = first == RegexNode.Preference.NONE ? part.preference : first;
            differs |= part.mixed || conflict(first, part.preference);
            refers |= part.refersBack;
            groups.or(part.groups);
        }
        if (kind == Kind.GROUP) {
            groups.set(((RegexNode.Group) node).number());
        }
        this.kind = groups.isEmpty() && !refers ? Kind.OPAQUE : kind;
        this.node = node;
        this.parts = this.kind == Kind.OPAQUE ? List.of() : parts;
        this.preference = first;
        this.mixed = differs;
        this.refersBack = refers;
    }

    static Subexpression of(RegexNode node) {
        if (node instanceof RegexNode.Group group) {
            return inheriting(Kind.GROUP, node, List.of(of(group.body())));
        } else if (node instanceof RegexNode.BackReference) {
            return of(new RegexNode.Repeat(node, 1, 1, RegexNode.Preference.NONE));
        } else if (node instanceof RegexNode.Sequence sequence) {
            return branch(sequence.items());
        } else if (node instanceof RegexNode.Choice choice) {
            return new Subexpression(
                    Kind.CHOICE,
                    node,
                    RegexNode.Preference.LONGEST,
                    choice.branches().stream().map(Subexpression::of).toList());
        } else if (node instanceof RegexNode.Repeat repeat && repeat.max() > 0) {
            return repeated(repeat);
        }
        return inheriting(Kind.OPAQUE, node, List.of());
    }

    boolean prefersShortest() {
        return preference == RegexNode.Preference.SHORTEST;
    }

    Automaton forward() {
        Automaton known = forward;
        if (known == null) {
            known = new Automaton(node, false);
            forward = known;
        }
        return known;
    }

    Automaton backward() {
        Automaton known = backward;
        if (known == null) {
            known = new Automaton(node, true);
            backward = known;
        }
        return known;
    }

    private static Subexpression repeated(RegexNode.Repeat repeat) {
        if (repeat.body() instanceof RegexNode.BackReference) {
            return new Subexpression(Kind.BACK_REFERENCE, repeat, repeat.preference(), List.of());
        }
        Subexpression body = of(repeat.body());
        if (repeat.min() == 1
                && repeat.max() == 1
                && !body.mixed
                && !conflict(repeat.preference(), body.preference)) {
            return new Subexpression(Kind.CHOICE, repeat, repeat.preference(), List.of(body));
        }
        if (repeat.min() == 0 || body.refersBack) {
            return new Subexpression(Kind.ITERATION, repeat, repeat.preference(), List.of(body));
        }
        // Only the last round captures, so the rounds before it are one part.
        RegexNode earlier =
                new RegexNode.Repeat(
                        repeat.body(),
                        repeat.min() - 1,
                        repeat.max() == RegexNode.UNLIMITED ? repeat.max() : repeat.max() - 1,
                        repeat.preference());
        RegexNode.Preference preference =
                repeat.preference() == RegexNode.Preference.NONE
                        ? body.preference
                        : repeat.preference();
        return inheriting(
                Kind.PAIR,
                repeat,
                List.of(new Subexpression(Kind.OPAQUE, earlier, preference, List.of()), body));
    }

    /** Neighbours that are opaque and agree in their preference take their share together. */
    private static Subexpression branch(List<RegexNode> items) {
        List<Subexpression> shares = new ArrayList<>();
        List<Subexpression> run = new ArrayList<>();
        RegexNode.Preference preference = RegexNode.Preference.NONE;
        for (RegexNode item : items) {
            Subexpression part = of(item);
            if (part.kind == Kind.OPAQUE && !part.mixed && !conflict(preference, part.preference)) {
                run.add(part);
                preference = preference == RegexNode.Preference.NONE ? part.preference : preference;
            } else {
                if (!run.isEmpty()) {
                    shares.add(inSequence(Kind.OPAQUE, run));
                }
                shares.add(part);
                run = new ArrayList<>();
                preference = RegexNode.Preference.NONE;
            }
        }
        if (!run.isEmpty() || shares.isEmpty()) {
            shares.add(inSequence(Kind.OPAQUE, run));
        }
        if (shares.size() > MAX_PAIRS_IN_BRANCH) {
            throw Regex.tooComplex();
        }
        Subexpression rest = shares.get(shares.size() - 1);
        for (int i = shares.size() - 2; i >= 0; i--) {
            rest = inSequence(Kind.PAIR, List.of(shares.get(i), rest));
        }
        return rest;
    }

    private static Subexpression inSequence(Kind kind, List<Subexpression> parts) {
        return inheriting(
                kind,
                new RegexNode.Sequence(parts.stream().map(part -> part.node).toList()),
                parts);
    }

    private static Subexpression inheriting(Kind kind, RegexNode node, List<Subexpression> parts) {
        return new Subexpression(kind, node, RegexNode.Preference.NONE, parts);
    }

    private static boolean conflict(RegexNode.Preference first, RegexNode.Preference second) {
        return first != second
                && first != RegexNode.Preference.NONE
                && second != RegexNode.Preference.NONE;
    }
}
