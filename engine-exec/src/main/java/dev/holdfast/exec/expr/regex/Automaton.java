package dev.holdfast.exec.expr.regex;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A nondeterministic automaton for a part of a pattern, which reads the text forward or backward.
 * It follows all its paths at once, so a run is linear in the text. It knows no captures: a back
 * reference stands for whatever its group could match.
 */
final class Automaton {
    private static final int ACCEPT = 0;

    /**
     * A state that reads a character, tests a place, or without a {@code test} goes on to both
     * successors.
     */
    private record State(@Nullable RegexNode test, int next, int other) {}

    private final State[] states;
    private final int start;
    private final boolean backward;

    Automaton(RegexNode node, boolean backward) {
        this.backward = backward;
        List<State> built = new ArrayList<>(List.of(new State(null, ACCEPT, ACCEPT)));
        this.start = build(node, ACCEPT, false, built);
        this.states = built.toArray(State[]::new);
    }

    /** Which matches a run is to find. */
    enum Goal {
        /** Those that begin where the run does. */
        ANCHORED,
        /** The first of those to end. */
        NEAREST,
        /** Those that begin anywhere. */
        FLOATING
    }

    /**
     * Reads from {@code from} toward {@code to}, and returns the distances at which a match ends.
     */
    BitSet run(Subject subject, int from, int to, Goal goal) {
        BitSet accepted = new BitSet(1);
        Frontier frontier = new Frontier(subject);
        int[] reading = new int[states.length];
        subject.spend(states.length / Long.SIZE + 1);
        int at = from;
        frontier.add(start, at);
        while (true) {
            if (frontier.accepts()) {
                accepted.set(Math.abs(at - from));
                if (goal == Goal.NEAREST) {
                    return accepted;
                }
            }
            if (at == to || (frontier.size == 0 && goal != Goal.FLOATING)) {
                return accepted;
            }
            int point =
                    backward ? subject.text().codePointBefore(at) : subject.text().codePointAt(at);
            at += backward ? -Character.charCount(point) : Character.charCount(point);
            int count = frontier.moveTo(reading);
            for (int i = 0; i < count; i++) {
                State state = states[reading[i]];
                if (state.test instanceof RegexNode.OneOf one && one.set().contains(point)) {
                    frontier.add(state.next, at);
                }
            }
            if (goal == Goal.FLOATING) {
                frontier.add(start, at);
            }
        }
    }

    /**
     * Returns the first state of {@code node}, after which comes {@code next}. A {@code copy} is
     * the text of a group once more, wherever it stands, so it tests no place.
     */
    private int build(RegexNode node, int next, boolean copy, List<State> built) {
        if (node instanceof RegexNode.Group group) {
            return build(group.body(), next, copy, built);
        } else if (node instanceof RegexNode.BackReference reference) {
            return build(reference.group(), next, true, built);
        } else if (node instanceof RegexNode.Sequence sequence) {
            List<RegexNode> items = sequence.items();
            int first = next;
            for (int i = 0; i < items.size(); i++) {
                first = build(items.get(backward ? i : items.size() - 1 - i), first, copy, built);
            }
            return first;
        } else if (node instanceof RegexNode.Choice choice) {
            int first = build(choice.branches().get(0), next, copy, built);
            for (RegexNode branch : choice.branches().subList(1, choice.branches().size())) {
                first = add(new State(null, first, build(branch, next, copy, built)), built);
            }
            return first;
        } else if (node instanceof RegexNode.Repeat repeat) {
            return repeat(repeat, next, copy, built);
        }
        return copy && !(node instanceof RegexNode.OneOf)
                ? next
                : add(new State(node, next, next), built);
    }

    private int repeat(RegexNode.Repeat repeat, int next, boolean copy, List<State> built) {
        int first = next;
        int required = repeat.min();
        if (repeat.max() == RegexNode.UNLIMITED) {
            int loop = add(new State(null, next, next), built);
            int body = build(repeat.body(), loop, copy, built);
            built.set(loop, new State(null, body, next));
            first = required-- > 0 ? body : loop;
        } else {
            for (int i = required; i < repeat.max(); i++) {
                first = add(new State(null, build(repeat.body(), first, copy, built), next), built);
            }
        }
        for (int i = 0; i < required; i++) {
            first = build(repeat.body(), first, copy, built);
        }
        return first;
    }

    private static int add(State state, List<State> built) {
        built.add(state);
        return built.size() - 1;
    }

    /** The states that have been reached at one place of the text. */
    private final class Frontier {
        private final Subject subject;

        /** For each state, the number of the last place at which it was reached. */
        private final int[] reached = new int[states.length];

        private final int[] pending = new int[states.length + 1];
        private final int[] readers = new int[states.length];
        private int size;
        private int place = 1;

        Frontier(Subject subject) {
            this.subject = subject;
        }

        boolean accepts() {
            return reached[ACCEPT] == place;
        }

        /** Adds a state, and all that follow from it without a character. */
        void add(int first, int at) {
            int steps = 0;
            pending[0] = first;
            for (int waiting = 1; waiting > 0; steps++) {
                int number = pending[--waiting];
                State state = states[number];
                boolean fresh = reached[number] != place && number != ACCEPT;
                reached[number] = place;
                if (!fresh) {
                    continue;
                }
                if (state.test == null) {
                    pending[waiting++] = state.next;
                    pending[waiting++] = state.other;
                } else if (state.test instanceof RegexNode.OneOf) {
                    readers[size++] = number;
                } else if (subject.holds(state.test, at)) {
                    pending[waiting++] = state.next;
                }
            }
            subject.spend(steps);
        }

        /** Hands over the states that read a character, and starts the next place. */
        int moveTo(int[] reading) {
            int count = size;
            System.arraycopy(readers, 0, reading, 0, count);
            size = 0;
            place++;
            return count;
        }
    }
}
