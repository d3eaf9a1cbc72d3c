package dev.holdfast.exec.context;

import dev.holdfast.exec.expr.function.Sequences;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gives a change that is only being tried the values that it would get, and takes none from the
 * sequences.
 */
final class TrialSequences implements Sequences {

    /** What the trial has done so far. */
    static final class State {
        /** By the id of the counter, since the change may replace a sequence's. */
        private final Map<Integer, Position> positions = new HashMap<>();

        private final Map<Integer, Long> taken = new HashMap<>();
        private @Nullable Long last;
    }

    private final SessionSequences real;
    private final State state;

    TrialSequences(SessionSequences real, State state) {
        this.real = real;
        this.state = state;
    }

    @Override
    public Position position(int oid) {
        Position at = state.positions.get(real.lock(oid).storeId());
        return at != null ? at : real.position(oid);
    }

    @Override
    public long next(int oid) {
        Position at = position(oid);
        long value =
                at.handedOut() ? SessionSequences.after(at.value(), real.lock(oid)) : at.value();
        set(oid, value, true);
        state.last = value;
        return value;
    }

    @Override
    public long current(int oid) {
        Long value = state.taken.get(oid);
        return value != null ? value : real.current(oid);
    }

    @Override
    public long last() {
        return state.last != null ? state.last : real.last();
    }

    @Override
    public void set(int oid, long value, boolean handedOut) {
        state.positions.put(real.lock(oid).storeId(), new Position(value, handedOut));
        if (handedOut) {
            state.taken.put(oid, value);
        }
    }
}
