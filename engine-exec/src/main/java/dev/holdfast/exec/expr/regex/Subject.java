package dev.holdfast.exec.expr.regex;

import dev.holdfast.core.error.Cancellation;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One text that automata run on, with what is known of its places and the steps that may still be
 * spent on it.
 */
final class Subject {
    private static final long STEPS = 50_000_000;

    /** Passes over the whole text, which every search needs, must fit however long it is. */
    private static final long STEPS_PER_CHARACTER = 1000;

    private static final int STEP_COST = 8;

    private final String text;
    private final List<Automaton> lookarounds;

    /** For each lookaround, what one pass over the whole text has found. */
    private final @Nullable BitSet[] found;

    private long stepsLeft;
    private int unchecked;

    /** The automaton of a lookahead reads backward, and so ends where its match begins. */
    Subject(String text, List<Automaton> lookarounds) {
        this.text = text;
        this.lookarounds = lookarounds;
        this.found = new BitSet[lookarounds.size()];
        this.stepsLeft = STEPS + STEPS_PER_CHARACTER * text.length();
    }

    String text() {
        return text;
    }

    /** {@code test} is an anchor or a lookaround. */
    boolean holds(RegexNode test, int at) {
        if (!(test instanceof RegexNode.Lookaround look)) {
            return ((RegexNode.Anchor) test).holds(text, at);
        }
        int from = look.ahead() ? text.length() : 0;
        BitSet distances = found[look.number()];
        if (distances == null) {
            distances =
                    lookarounds
                            .get(look.number())
                            .run(this, from, text.length() - from, Automaton.Goal.FLOATING);
            found[look.number()] = distances;
        }
        return distances.get(Math.abs(at - from)) != look.negated();
    }

    void spend(int steps) {
        unchecked =
                Cancellation.checkAfter(unchecked + Math.min(steps, Short.MAX_VALUE) * STEP_COST);
        stepsLeft -= steps;
        if (stepsLeft < 0) {
            throw Regex.tooComplex()
                    .withDetail("Matching it against this text takes too many steps.")
                    .blamingValue();
        }
    }
}
