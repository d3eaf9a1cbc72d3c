package dev.holdfast.exec.query.window;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.NumericNaN;
import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueOrder;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.function.IntervalFunctions;
import dev.holdfast.exec.expr.function.TimeFunctions;
import dev.holdfast.exec.query.Sort;
import java.math.BigDecimal;
import java.util.Objects;

/**
 * The offset of a RANGE frame. It tells where a row lies from the current row's value, moved by the
 * offset.
 */
final class RangeOffset {
    private static final Interval NO_TIME = new Interval(0, 0, 0);

    private final Vector values;
    private final Sort.Key key;
    private final Object offset;
    private final boolean subtract;
    private final boolean invalid;
    private final QueryContext context;

    RangeOffset(
            Vector values, Sort.Key key, Object offset, boolean preceding, QueryContext context) {
        this.values = values;
        this.key = key;
        // A time of day moves only by the hours and less of an interval.
        this.offset =
                values.type().kind() == TypeKind.TIME
                        ? Long.valueOf(((Interval) offset).micros())
                        : offset;
        this.subtract = preceding != key.descending();
        this.invalid =
                this.offset instanceof Interval span
                        ? span.compareTo(NO_TIME) < 0
                        : this.offset instanceof BigDecimal number
                                ? number.signum() < 0
                                : !(((Number) this.offset).doubleValue() >= 0);
        this.context = context;
    }

    /**
     * Negative if {@code row} comes before the bound in the window's order, and 0 if it lies on it.
     */
    int compare(int row, int current) {
        if (values.isNull(row) || values.isNull(current)) {
            return Boolean.compare(values.isNull(row), values.isNull(current))
                    * (key.nullsFirst() ? -1 : 1);
        }
        if (invalid) {
            throw SqlState.INVALID_FRAME_OFFSET.error(
                    "invalid preceding or following size in window function");
        }
        int ascending =
                offset instanceof Long distance
                        ? compareIntegers(row, current, distance)
                        : offset instanceof Double distance
                                ? compareFloats(row, current, distance)
                                : offset instanceof BigDecimal distance
                                        ? compareNumerics(row, current, distance)
                                        : compareTimes(row, current, (Interval) offset);
        return key.descending() ? -Integer.signum(ascending) : ascending;
    }

    private int compareIntegers(int row, int current, long distance) {
        long base = values.getLong(current);
        long bound = subtract ? base - distance : base + distance;
        if (subtract ? bound > base : bound < base) {
            return subtract ? 1 : -1;
        }
        return Long.compare(values.getLong(row), bound);
    }

    private int compareFloats(int row, int current, double distance) {
        double base = values.getDouble(current);
        double value = values.getDouble(row);
        double bound = subtract ? base - distance : base + distance;
        // An infinite offset back from an infinity reaches every number, from either side.
        if (Double.isNaN(bound) && !Double.isNaN(base)) {
            return Double.isNaN(value) ? 1 : 0;
        }
        return ValueOrder.compareFloats(value, bound);
    }

    private int compareNumerics(int row, int current, BigDecimal distance) {
        return Numerics.compare(
                value(row),
                value(current) instanceof BigDecimal base
                        ? base.add(subtract ? distance.negate() : distance)
                        : NumericNaN.VALUE);
    }

    private int compareTimes(int row, int current, Interval distance) {
        Interval span = subtract ? TimeFunctions.negate(distance) : distance;
        return switch (values.type().kind()) {
            case DATE ->
                    Long.compare(
                            TimeFunctions.add(values.getInt(row), NO_TIME),
                            TimeFunctions.add(values.getInt(current), span));
            case TIMESTAMP ->
                    Long.compare(
                            values.getLong(row), TimeFunctions.add(values.getLong(current), span));
            case TIMESTAMPTZ ->
                    Long.compare(
                            values.getLong(row),
                            TimeFunctions.addInZone(context, values.getLong(current), span));
            default ->
                    ((Interval) value(row))
                            .compareTo(IntervalFunctions.add((Interval) value(current), span));
        };
    }

    private Object value(int row) {
        return Objects.requireNonNull(values.get(row));
    }
}
