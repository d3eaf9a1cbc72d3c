package dev.holdfast.exec.query.aggregate;

import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.query.LongArray;
import java.util.function.LongBinaryOperator;

/** {@code bit_and}, {@code bit_or} and {@code bit_xor}. */
final class BitwiseAggregate implements Accumulator.Mergeable {
    private final LongBinaryOperator operator;
    private final LongArray results;
    private final LongArray counts;

    BitwiseAggregate(LongBinaryOperator operator, Arena arena) {
        this.operator = operator;
        this.results = new LongArray(arena);
        this.counts = new LongArray(arena);
    }

    @Override
    public void extend(int groups) {
        results.extend(groups);
        counts.extend(groups);
    }

    @Override
    public void add(Batch arguments, int[] groups) {
        Vector values = arguments.column(0);
        for (int row = 0; row < arguments.size(); row++) {
            if (!values.isNull(row)) {
                add(groups[row], values.getLong(row));
            }
        }
    }

    @Override
    public void clear(int group) {
        counts.set(group, 0);
    }

    @Override
    public void merge(int group, int other) {
        if (counts.get(other) > 0) {
            add(group, results.get(other));
        }
    }

    @Override
    public void write(int group, Vector into, int row) {
        if (counts.get(group) == 0) {
            into.setNull(row);
        } else {
            into.setLong(row, results.get(group));
        }
    }

    private void add(int group, long value) {
        results.set(
                group,
                counts.get(group) == 0 ? value : operator.applyAsLong(results.get(group), value));
        counts.add(group, 1);
    }
}
