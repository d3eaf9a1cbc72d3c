package dev.holdfast.exec.query.aggregate;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.NumericNaN;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.function.IntervalFunctions;
import dev.holdfast.exec.expr.function.NumericFunctions;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Map;

/** {@code sum} and {@code avg} of intervals, and of numerics that are too wide for a long. */
final class BoxedSum implements Accumulator.Mergeable {
    private final boolean average;
    private final GroupValues totals;
    private final Count counts;

    BoxedSum(SqlType type, boolean average, Arena arena) {
        this.average = average;
        this.totals = new GroupValues(type, arena);
        this.counts = new Count(arena);
    }

    @Override
    public void extend(int groups) {
        totals.extend(groups);
        counts.extend(groups);
    }

    @Override
    public void add(Batch arguments, int[] groups) {
        counts.add(arguments, groups);
        Map<Integer, Object> partial = new HashMap<>();
        for (int row = 0; row < arguments.size(); row++) {
            Object value = arguments.column(0).get(row);
            if (value != null) {
                partial.merge(groups[row], value, BoxedSum::plus);
            }
        }
        partial.forEach(this::addSum);
    }

    @Override
    public void clear(int group) {
        totals.clear(group);
        counts.clear(group);
    }

    @Override
    public void merge(int group, int other) {
        Object sum = totals.get(other);
        if (sum != null) {
            addSum(group, sum);
            counts.merge(group, other);
        }
    }

    @Override
    public void write(int group, Vector into, int row) {
        Object total = totals.get(group);
        long count = counts.of(group);
        into.set(
                row,
                total == null || !average || NumericNaN.is(total)
                        ? total
                        : total instanceof Interval span
                                ? IntervalFunctions.divide(span, (double) count)
                                : NumericFunctions.divide(
                                        (BigDecimal) total, BigDecimal.valueOf(count)));
    }

    private void addSum(int group, Object sum) {
        Object before = totals.get(group);
        totals.set(group, before == null ? sum : plus(before, sum));
    }

    private static Object plus(Object left, Object right) {
        if (!(left instanceof Interval first && right instanceof Interval second)) {
            return NumericNaN.is(left) || NumericNaN.is(right)
                    ? NumericNaN.VALUE
                    : NumericFunctions.add((BigDecimal) left, (BigDecimal) right);
        }
        try {
            return new Interval(
                    Math.addExact(first.months(), second.months()),
                    Math.addExact(first.days(), second.days()),
                    Math.addExact(first.micros(), second.micros()));
        } catch (ArithmeticException overflow) {
            throw SqlState.DATETIME_FIELD_OVERFLOW.error("interval out of range").because(overflow);
        }
    }
}
