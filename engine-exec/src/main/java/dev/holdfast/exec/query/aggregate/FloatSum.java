package dev.holdfast.exec.query.aggregate;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.query.LongArray;

/** {@code sum} and {@code avg} of floats, added in the order of the rows. */
final class FloatSum implements Accumulator {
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
                double total = Double.longBitsToDouble(totals.get(groups[row]));
                double value = values.getDouble(row);
                double sum = single ? (double) ((float) total + (float) value) : total + value;
                if (Double.isInfinite(sum) && Double.isFinite(total) && Double.isFinite(value)) {
                    throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error("value out of range: overflow");
                }
                totals.set(groups[row], Double.doubleToRawLongBits(sum));
                counts.add(groups[row], 1);
            }
        }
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
