package dev.holdfast.exec.query.aggregate;

import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.query.LongArray;

/** {@code count}. */
final class Count implements Accumulator.Mergeable {
    private final LongArray counts;

    Count(Arena arena) {
        this.counts = new LongArray(arena);
    }

    @Override
    public void extend(int groups) {
        counts.extend(groups);
    }

    @Override
    public void add(Batch arguments, int[] groups) {
        Vector values =
                arguments.has(0) && arguments.column(0).hasNulls(arguments.size())
                        ? arguments.column(0)
                        : null;
        // Runs of one group are counted in a register.
        for (int row = 0; row < arguments.size(); ) {
            int group = groups[row];
            int count = 0;
            for (; row < arguments.size() && groups[row] == group; row++) {
                count += values == null || !values.isNull(row) ? 1 : 0;
            }
            counts.add(group, count);
        }
    }

    @Override
    public void clear(int group) {
        counts.set(group, 0);
    }

    @Override
    public void merge(int group, int other) {
        counts.add(group, counts.get(other));
    }

    @Override
    public void write(int group, Vector into, int row) {
        into.setLong(row, counts.get(group));
    }

    long of(int group) {
        return counts.get(group);
    }
}
