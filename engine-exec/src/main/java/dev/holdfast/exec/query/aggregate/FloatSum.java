package dev.holdfast.exec.query.aggregate;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.query.LongArray;

/** {@code sum} and {@code avg} of floats, added in the order of the rows. */
final class FloatSum implements Accumulator.Mergeable {
    private final boolean single;
    private final boolean average;
    private final LongArray totals;
    private final LongArray counts;

    FloatSum(boolean single, boolean average, Arena arena) {
        this.single = single;
        this.average = average;
        this.totals = new LongArray(arena);
        this.counts = new LongArray(arena);
    }

    @Override
    public void extend(int groups) {
        totals.extend(groups);
        counts.extend(groups);
    }

    @Override
    public void add(Batch arguments, int[] groups) {
        Vector values = arguments.column(0);
        for (int row = 0; row < arguments.size(); row++) {
            if (!values.isNull(row)) {
                add(groups[row], values.getDouble(row), 1);
            }
        }
    }

    private void add(int group, double value, long count) {
        double total = Double.longBitsToDouble(totals.get(group));
        double sum = single ? (double) ((float) total + (float) value) : total + value;
        if (Double.isInfinite(sum) && Double.isFinite(total) && Double.isFinite(value)) {
            throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error("value out of range: overflow");
        }
        totals.set(group, Double.doubleToRawLongBits(sum));
        counts.add(group, count);
    }

    @Override
    public void clear(int group) {
        totals.set(group, 0);
        counts.set(group, 0);
    }

    @Override
    public void merge(int group, int other) {
        add(group, Double.longBitsToDouble(totals.get(other)), counts.get(other));
    }

    @Override
    public void write(int group, Vector into, int row) {
        if (counts.get(group) == 0) {
            into.setNull(row);
        } else {
            into.setDouble(
                    row,
                    Double.longBitsToDouble(totals.get(group))
                            / (average ? (double) counts.get(group) : 1));
        }
    }
}
