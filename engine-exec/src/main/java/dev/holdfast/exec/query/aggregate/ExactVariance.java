package dev.holdfast.exec.query.aggregate;

import dev.holdfast.core.type.NumericNaN;
import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.function.NumericFunctions;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The variance and standard deviation of integers and numerics, from exact sums and with
 * PostgreSQL's scales.
 */
final class ExactVariance implements Accumulator.Mergeable {
    private record Sums(BigDecimal values, BigDecimal squares) {
        Sums plus(Sums other) {
            return new Sums(values.add(other.values), squares.add(other.squares));
        }
    }

    private final boolean root;
    private final boolean sample;
    private final Count counts;
    private final GroupValues values;
    private final GroupValues squares;

    /** The groups that have met a NaN. */
    private final BitSet nans = new BitSet();

    ExactVariance(String name, Arena arena) {
        this.root = name.startsWith("stddev");
        this.sample = !name.endsWith("_pop");
        this.counts = new Count(arena);
        this.values = new GroupValues(SqlType.NUMERIC, arena);
        this.squares = new GroupValues(SqlType.NUMERIC, arena);
    }

    @Override
    public void extend(int groups) {
        counts.extend(groups);
        values.extend(groups);
        squares.extend(groups);
    }

    @Override
    public void add(Batch arguments, int[] groups) {
        counts.add(arguments, groups);
        Map<Integer, Sums> partial = new HashMap<>();
        for (int row = 0; row < arguments.size(); row++) {
            Object given = arguments.column(0).get(row);
            if (NumericNaN.is(given)) {
                nans.set(groups[row]);
            } else if (given instanceof Number number) {
                BigDecimal value =
                        number instanceof BigDecimal exact
                                ? exact
                                : BigDecimal.valueOf(number.longValue());
                partial.merge(groups[row], new Sums(value, value.multiply(value)), Sums::plus);
            }
        }
        partial.forEach(this::addSums);
    }

    @Override
    public void clear(int group) {
        nans.clear(group);
        counts.clear(group);
        values.clear(group);
        squares.clear(group);
    }

    @Override
    public void merge(int group, int other) {
        Sums sums = sums(other);
        if (sums != null) {
            addSums(group, sums);
        }
        counts.merge(group, other);
        if (nans.get(other)) {
            nans.set(group);
        }
    }

    @Override
    public void write(int group, Vector into, int row) {
        Sums sums = sums(group);
        long freedom = counts.of(group) - (sample ? 1 : 0);
        if (sums == null || freedom == 0 || nans.get(group)) {
            into.set(row, freedom > 0 && nans.get(group) ? NumericNaN.VALUE : null);
            return;
        }
        BigDecimal count = BigDecimal.valueOf(counts.of(group));
        BigDecimal spread =
                count.multiply(sums.squares).subtract(sums.values.multiply(sums.values));
        BigDecimal variance =
                spread.signum() == 0
                        ? BigDecimal.ZERO
                        : NumericFunctions.divide(
                                spread, count.multiply(BigDecimal.valueOf(freedom)));
        into.set(row, root ? squareRoot(variance) : variance);
    }

    /** Rounded to the scale of its argument. */
    private static BigDecimal squareRoot(BigDecimal value) {
        int digits = value.scale() + 1;
        return new BigDecimal(value.movePointRight(2 * digits).toBigInteger().sqrt(), digits)
                .setScale(value.scale(), RoundingMode.HALF_UP);
    }

    private void addSums(int group, Sums more) {
        Sums before = sums(group);
        Sums total = before == null ? more : before.plus(more);
        values.set(group, Numerics.checked(total.values));
        squares.set(group, Numerics.checked(total.squares));
    }

    private @Nullable Sums sums(int group) {
        return values.get(group) instanceof BigDecimal sum
                        && squares.get(group) instanceof BigDecimal sumOfSquares
                ? new Sums(sum, sumOfSquares)
                : null;
    }
}
