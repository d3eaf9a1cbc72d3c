package dev.holdfast.exec.query.aggregate;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.query.LongArray;
import org.jspecify.annotations.Nullable;

/**
 * The statistics of one float, or of pairs (y, x). As in PostgreSQL, the sums of squared deviations
 * are updated by the method of Youngs and Cramer, which loses little to cancellation.
 */
final class FloatMoments implements Accumulator.Mergeable {
    // The places in a group's state. Each variable has a sum, a sum of squared deviations, and its
    // one value or else NaN.
    private static final int COUNT = 0;
    private static final int PRODUCTS = 1;
    private static final int X = 2;
    private static final int Y = 5;
    private static final int SQUARES = 1;
    private static final int CONSTANT = 2;

    private final String name;
    private final boolean paired;
    private final int width;
    private final LongArray states;

    FloatMoments(AggregateCall call, Arena arena) {
        this.name = call.name();
        this.paired = call.arguments().size() == 2;
        this.width = (paired ? Y : X) + CONSTANT + 1;
        this.states = new LongArray(arena);
    }

    @Override
    public void extend(int groups) {
        states.extend((long) groups * width);
    }

    @Override
    public void add(Batch arguments, int[] groups) {
        Vector ys = arguments.column(0);
        Vector xs = arguments.column(paired ? 1 : 0);
        for (int row = 0; row < arguments.size(); row++) {
            if (!xs.isNull(row) && !ys.isNull(row)) {
                int at = groups[row] * width;
                double count = get(at + COUNT) + 1;
                set(at + COUNT, count);
                double dx = addValue(at + X, xs.getDouble(row), count);
                if (paired) {
                    double dy = addValue(at + Y, ys.getDouble(row), count);
                    addProduct(at + PRODUCTS, dx, dy, 1 / (count * Math.max(1, count - 1)));
                }
            }
        }
    }

    /**
     * Returns the value's deviation from the mean, times the count. It is NaN if the sum is not
     * finite.
     */
    private double addValue(int at, double value, double count) {
        double sum = addTo(at, value);
        if (count == 1 || value != get(at + CONSTANT)) {
            set(at + CONSTANT, count == 1 && paired ? value : Double.NaN);
        }
        double deviation =
                !Double.isFinite(sum)
                        ? Double.NaN
                        : Double.isNaN(get(at + CONSTANT)) ? value * count - sum : 0;
        addProduct(at + SQUARES, deviation, deviation, 1 / (count * Math.max(1, count - 1)));
        return deviation;
    }

    private void addProduct(int at, double left, double right, double weight) {
        if (Double.isInfinite(addTo(at, left * right * weight))) {
            throw overflow();
        }
    }

    private double addTo(int at, double value) {
        double sum = get(at) + value;
        if (Double.isInfinite(sum) && Double.isFinite(get(at)) && Double.isFinite(value)) {
            throw overflow();
        }
        set(at, sum);
        return sum;
    }

    @Override
    public void clear(int group) {
        for (int i = 0; i < width; i++) {
            set(group * width + i, 0);
        }
    }

    @Override
    public void merge(int group, int other) {
        int at = group * width;
        int from = other * width;
        double count = get(at + COUNT);
        double more = get(from + COUNT);
        if (count == 0) {
            for (int i = 0; i < width; i++) {
                set(at + i, get(from + i));
            }
        } else if (more > 0) {
            double dx = mergeVariable(at + X, from + X, count, more);
            if (paired) {
                double dy = mergeVariable(at + Y, from + Y, count, more);
                addTo(at + PRODUCTS, get(from + PRODUCTS));
                addProduct(at + PRODUCTS, dx, dy, count * more / (count + more));
            }
            set(at + COUNT, count + more);
        }
    }

    /** Returns the difference of the two means. */
    private double mergeVariable(int at, int from, double count, double more) {
        boolean constant = get(at + CONSTANT) == get(from + CONSTANT);
        double difference = constant ? 0 : get(at) / count - get(from) / more;
        double deviation = Double.isFinite(addTo(at, get(from))) ? difference : Double.NaN;
        addTo(at + SQUARES, get(from + SQUARES));
        addProduct(at + SQUARES, deviation, deviation, count * more / (count + more));
        set(at + CONSTANT, constant ? get(at + CONSTANT) : Double.NaN);
        return deviation;
    }

    @Override
    public void write(int group, Vector into, int row) {
        int at = group * width;
        if (name.equals("regr_count")) {
            into.setLong(row, (long) get(at + COUNT));
        } else {
            into.set(row, get(at + COUNT) == 0 ? null : paired ? ofPairs(at) : spread(at));
        }
    }

    private @Nullable Double spread(int at) {
        double freedom = get(at + COUNT) - (name.endsWith("_pop") ? 0 : 1);
        if (freedom == 0) {
            return null;
        }
        double variance = get(at + X + SQUARES) / freedom;
        return name.startsWith("stddev") ? Math.sqrt(variance) : variance;
    }

    private @Nullable Double ofPairs(int at) {
        double count = get(at + COUNT);
        double sxx = get(at + X + SQUARES);
        double syy = get(at + Y + SQUARES);
        double sxy = get(at + PRODUCTS);
        return switch (name) {
            case "regr_sxx" -> sxx;
            case "regr_syy" -> syy;
            case "regr_sxy" -> sxy;
            case "regr_avgx" -> mean(at + X, count);
            case "regr_avgy" -> mean(at + Y, count);
            case "covar_pop" -> sxy / count;
            case "covar_samp" -> count < 2 ? null : sxy / (count - 1);
            case "regr_slope" -> sxx == 0 ? null : sxy / sxx;
            case "regr_intercept" ->
                    sxx == 0 ? null : (get(at + Y) - get(at + X) * sxy / sxx) / count;
            case "regr_r2" -> sxx == 0 ? null : syy == 0 ? 1 : determination(sxx, syy, sxy);
            default -> sxx == 0 || syy == 0 ? null : correlation(sxx, syy, sxy);
        };
    }

    private double mean(int at, double count) {
        return Double.isNaN(get(at + CONSTANT)) ? get(at) / count : get(at + CONSTANT);
    }

    private static double correlation(double sxx, double syy, double sxy) {
        double root =
                isOutOfRange(sxx * syy) ? Math.sqrt(sxx) * Math.sqrt(syy) : Math.sqrt(sxx * syy);
        return Math.max(-1, Math.min(1, sxy / root));
    }

    private static double determination(double sxx, double syy, double sxy) {
        return isOutOfRange(sxx * syy) || isOutOfRange(sxy * sxy)
                ? Math.pow(correlation(sxx, syy, sxy), 2)
                : Math.min(1, sxy * sxy / (sxx * syy));
    }

    private static boolean isOutOfRange(double product) {
        return product == 0 || Double.isInfinite(product);
    }

    private double get(int at) {
        return Double.longBitsToDouble(states.get(at));
    }

    private void set(int at, double value) {
        states.set(at, Double.doubleToRawLongBits(value));
    }

    private static SqlException overflow() {
        return SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error("value out of range: overflow");
    }
}
