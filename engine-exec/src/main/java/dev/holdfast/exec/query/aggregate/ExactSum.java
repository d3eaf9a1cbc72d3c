package dev.holdfast.exec.query.aggregate;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.NumericNaN;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.function.NumericFunctions;
import dev.holdfast.exec.query.LongArray;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.BitSet;

/**
 * {@code sum} and {@code avg} of integers and scaled longs. A total is a long that wraps, and a
 * count of its wraps.
 */
final class ExactSum implements Accumulator.Mergeable {
    private final int scale;
    private final boolean average;
    private final LongArray totals;
    private final LongArray wraps;
    private final LongArray counts;

    /** The groups that have met a NaN. */
    private final BitSet nans = new BitSet();

    ExactSum(int scale, boolean average, Arena arena) {
        this.scale = scale;
        this.average = average;
        this.totals = new LongArray(arena);
        this.wraps = new LongArray(arena);
        this.counts = new LongArray(arena);
    }

    @Override
    public void extend(int groups) {
        totals.extend(groups);
        wraps.extend(groups);
        counts.extend(groups);
    }

    @Override
    public void add(Batch arguments, int[] groups) {
        Vector values = arguments.column(0);
        int size = arguments.size();
        boolean hasNulls = values.hasNulls(size);
        if (values.type().isScaledLong() && values.mayHaveNaN(size)) {
            noteNaNs(values, size, groups);
        }
        for (int row = 0; row < size; ) {
            int group = groups[row];
            long total = totals.get(group);
            int count = 0;
            for (; row < size && groups[row] == group; row++) {
                if (!hasNulls || !values.isNull(row)) {
                    long value = values.getLong(row);
                    long sum = total + value;
                    if (((total ^ sum) & (value ^ sum)) < 0) {
                        wraps.add(group, Long.signum(value));
                    }
                    total = sum;
                    count++;
                }
            }
            totals.set(group, total);
            counts.add(group, count);
        }
    }

    private void noteNaNs(Vector values, int size, int[] groups) {
        for (int row = 0; row < size; row++) {
            if (!values.isNull(row) && values.getLong(row) == NumericNaN.UNITS) {
                nans.set(groups[row]);
            }
        }
    }

    @Override
    public void clear(int group) {
        nans.clear(group);
        totals.set(group, 0);
        wraps.set(group, 0);
        counts.set(group, 0);
    }

    @Override
    public void merge(int group, int other) {
        long total = totals.get(group);
        long value = totals.get(other);
        long sum = total + value;
        wraps.add(
                group,
                wraps.get(other) + (((total ^ sum) & (value ^ sum)) < 0 ? Long.signum(value) : 0));
        totals.set(group, sum);
        counts.add(group, counts.get(other));
        if (nans.get(other)) {
            nans.set(group);
        }
    }

    @Override
    public void write(int group, Vector into, int row) {
        if (counts.get(group) == 0) {
            into.setNull(row);
        } else if (nans.get(group)) {
            into.set(row, NumericNaN.VALUE);
        } else if (into.layout().isInteger()) {
            if (wraps.get(group) != 0) {
                throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error("bigint out of range");
            }
            into.setLong(row, totals.get(group));
        } else {
            BigDecimal total =
                    new BigDecimal(
                            BigInteger.valueOf(wraps.get(group))
                                    .shiftLeft(Long.SIZE)
                                    .add(BigInteger.valueOf(totals.get(group))),
                            scale);
            into.set(
                    row,
                    average
                            ? NumericFunctions.divide(total, BigDecimal.valueOf(counts.get(group)))
                            : total);
        }
    }
}
