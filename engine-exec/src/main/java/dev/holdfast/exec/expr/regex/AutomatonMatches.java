package dev.holdfast.exec.expr.regex;

import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Finds matches by PostgreSQL's rules. Automata say where a part can start and end, and the match
 * is then divided among the parts. Only back references make that a search, which the subject's
 * step limit ends.
 */
final class AutomatonMatches implements Matches {
    private static final int NONE = -1;

    private final Subexpression pattern;
    private final Subject subject;
    private final String text;
    private final boolean anyCase;

    /** Where each group starts and ends. A part that fails leaves its groups unset. */
    private final int[] starts;

    private final int[] ends;

    /** The distances from the end of the text at which a match may start. */
    private final BitSet candidates;

    AutomatonMatches(Subexpression pattern, int groups, boolean anyCase, Subject subject) {
        this.pattern = pattern;
        this.subject = subject;
        this.text = subject.text();
        this.anyCase = anyCase;
        this.starts = new int[groups + 1];
        this.ends = new int[groups + 1];
        this.candidates =
                pattern.backward().run(subject, text.length(), 0, Automaton.Goal.FLOATING);
    }

    boolean exists() {
        return pattern.refersBack ? find(0) : !candidates.isEmpty();
    }

    @Override
    public boolean find(int from) {
        Arrays.fill(starts, NONE);
        Automaton.Goal goal =
                pattern.prefersShortest() && !pattern.refersBack
                        ? Automaton.Goal.NEAREST
                        : Automaton.Goal.ANCHORED;
        for (int left = candidates.previousSetBit(text.length() - from);
                left >= 0;
                left = candidates.previousSetBit(left - 1)) {
            int start = text.length() - left;
            BitSet lengths = pattern.forward().run(subject, start, text.length(), goal);
            for (int length = next(pattern, lengths, NONE);
                    length != NONE;
                    length = next(pattern, lengths, length)) {
                if (divide(pattern, start, start + length)) {
                    starts[0] = start;
                    ends[0] = start + length;
                    return true;
                }
            }
        }
        return false;
    }

    @Override
    public int start(int group) {
        return starts[group];
    }

    @Override
    public int end(int group) {
        return ends[group];
    }

    @Override
    public int groupCount() {
        return starts.length - 1;
    }

    @Override
    public @Nullable String group(int number) {
        return starts[number] == NONE ? null : text.substring(starts[number], ends[number]);
    }

    /**
     * Divides text that the part's automaton accepts. Returns false if its back references cannot
     * be met.
     */
    private boolean divide(Subexpression part, int start, int end) {
        subject.spend(1);
        return switch (part.kind) {
            case OPAQUE -> true;
            case GROUP -> capture(part, start, end);
            case BACK_REFERENCE -> repeatsGroup((RegexNode.Repeat) part.node, start, end);
            case PAIR -> dividePair(part.parts.get(0), part.parts.get(1), start, end);
            case CHOICE -> choose(part, start, end);
            case ITERATION -> iterate((RegexNode.Repeat) part.node, part.parts.get(0), start, end);
        };
    }

    private boolean capture(Subexpression group, int start, int end) {
        if (!divide(group.parts.get(0), start, end)) {
            return false;
        }
        int number = ((RegexNode.Group) group.node).number();
        starts[number] = start;
        ends[number] = end;
        return true;
    }

    private boolean repeatsGroup(RegexNode.Repeat repeat, int start, int end) {
        int group = ((RegexNode.BackReference) repeat.body()).group().number();
        int length = ends[group] - starts[group];
        if (starts[group] == NONE || length == 0) {
            return starts[group] != NONE && start == end;
        }
        int rounds = (end - start) / length;
        boolean same =
                (end - start) % length == 0 && rounds >= repeat.min() && rounds <= repeat.max();
        for (int at = start; same && at < end; at += length) {
            subject.spend(length);
            same = text.regionMatches(anyCase, at, text, starts[group], length);
        }
        return same;
    }

    private boolean dividePair(Subexpression first, Subexpression second, int start, int end) {
        BitSet firstLengths = lengths(first, start, end);
        BitSet secondLengths = second.backward().run(subject, end, start, Automaton.Goal.ANCHORED);
        for (int length = next(first, firstLengths, NONE);
                length != NONE;
                length = next(first, firstLengths, length)) {
            if (secondLengths.get(end - start - length) && divide(first, start, start + length)) {
                if (divide(second, start + length, end)) {
                    return true;
                }
                unset(first);
            }
        }
        return false;
    }

    private boolean choose(Subexpression choice, int start, int end) {
        for (Subexpression branch : choice.parts) {
            if (matches(branch, start, end)) {
                return true;
            }
        }
        return false;
    }

    /** Each round takes the length that the body prefers, and the last one captures. */
    private boolean iterate(RegexNode.Repeat repeat, Subexpression body, int start, int end) {
        if (repeat.min() == 0 && start == end) {
            // A greedy body would rather match the empty text once, and so set its groups.
            if (!body.prefersShortest()) {
                matches(body, start, end);
            }
            return true;
        }
        int least = Math.max(1, repeat.min());
        // Where each round starts. The present round ends at the next entry, or has not been tried.
        int[] bounds = {start, NONE};
        for (int round = 1; round > 0; ) {
            int from = bounds[round - 1];
            int length =
                    next(
                            body,
                            lengths(body, from, end),
                            bounds[round] == NONE ? NONE : bounds[round] - from);
            unset(body);
            if (length == NONE) {
                round--;
                continue;
            }
            bounds[round] = from + length;
            boolean last = from + length == end && round >= least;
            // A round is empty only if the least number of rounds cannot be reached otherwise.
            // As in PostgreSQL, none follows the round that reaches the end.
            boolean leadsOn =
                    round < repeat.max()
                            && from + length < end
                            && (length > 0 || least - round >= end - from);
            if ((last || leadsOn) && divide(body, from, from + length)) {
                if (last) {
                    return true;
                }
                bounds = ++round < bounds.length ? bounds : Arrays.copyOf(bounds, 2 * round);
                bounds[round] = NONE;
            }
        }
        return false;
    }

    private boolean matches(Subexpression part, int start, int end) {
        return lengths(part, start, end).get(end - start) && divide(part, start, end);
    }

    private BitSet lengths(Subexpression part, int start, int end) {
        return part.forward().run(subject, start, end, Automaton.Goal.ANCHORED);
    }

    private void unset(Subexpression part) {
        part.groups.stream().forEach(group -> starts[group] = NONE);
    }

    /** The length that a part likes best, or best after one that was {@code tried}. */
    private static int next(Subexpression part, BitSet lengths, int tried) {
        return part.prefersShortest()
                ? lengths.nextSetBit(tried + 1)
                : tried == NONE ? lengths.length() - 1 : lengths.previousSetBit(tried - 1);
    }
}
