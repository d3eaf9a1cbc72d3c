package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.Times;
import dev.holdfast.core.type.ValueOrder;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Says which bucket of a histogram a value falls into. Buckets count from 1, and what lies before
 * the first is in bucket 0.
 */
public final class BucketFunctions {
    private BucketFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("width_bucket(numeric,numeric,numeric,int4) int4", "ofEqualWidth");
        family.immutable("width_bucket(float8,float8,float8,int4) int4", "ofEqualWidth");
        family.immutable("width_bucket(any,any[]) int4", "betweenThresholds");
        family.immutable("date_bin(interval,timestamp,timestamp) timestamp", "start");
        family.immutable("date_bin(interval,timestamptz,timestamptz) timestamptz", "start");
    }

    public static int ofEqualWidth(BigDecimal value, BigDecimal from, BigDecimal to, int count) {
        int direction = to.compareTo(from);
        requireBuckets(count, direction);
        if (value.compareTo(from) == -direction) {
            return 0;
        }
        return value.compareTo(to) != -direction
                ? IntegerFunctions.add(count, 1)
                : value.subtract(from)
                                .multiply(BigDecimal.valueOf(count))
                                .divide(to.subtract(from), 0, RoundingMode.DOWN)
                                .intValueExact()
                        + 1;
    }

    public static int ofEqualWidth(double value, double from, double to, int count) {
        if (!Double.isFinite(from) || !Double.isFinite(to)) {
            throw invalid("lower and upper bounds must be finite");
        }
        boolean rising = from < to;
        requireBuckets(count, from == to ? 0 : 1);
        // NaN sorts after every number.
        double place = Double.isNaN(value) ? Double.POSITIVE_INFINITY : value;
        if (rising ? place < from : place > from) {
            return 0;
        } else if (rising ? place >= to : place <= to) {
            return IntegerFunctions.add(count, 1);
        }
        double share =
                Double.isInfinite(to - from)
                        ? (place / 2 - from / 2) / (to / 2 - from / 2)
                        : (place - from) / (to - from);
        return Math.min((int) (count * share), count - 1) + 1;
    }

    /** The thresholds must be sorted. */
    public static @Nullable Object betweenThresholds(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        if (arguments[0] == null || !(arguments[1] instanceof List<?> thresholds)) {
            return null;
        }
        if (thresholds.stream().anyMatch(Objects::isNull)) {
            throw SqlState.NULL_VALUE_NOT_ALLOWED.error("thresholds array must not contain NULLs");
        }
        SqlType type = call.arguments().get(1).type().element();
        int low = 0;
        for (int high = thresholds.size(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (ValueOrder.compareNullsLast(type, arguments[0], thresholds.get(middle)) < 0) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    /** Where the time's bucket starts, if one starts at the origin. */
    public static long start(Interval width, long time, long origin) {
        if (!Times.isFinite(time)) {
            return time;
        } else if (!Times.isFinite(origin)) {
            throw SqlState.DATETIME_FIELD_OVERFLOW.error("origin out of range");
        } else if (width.months() != 0) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "timestamps cannot be binned into intervals containing months or years");
        }
        try {
            long micros =
                    Math.addExact(
                            Math.multiplyExact(Times.MICROS_PER_DAY, width.days()), width.micros());
            if (micros <= 0) {
                throw SqlState.DATETIME_FIELD_OVERFLOW.error("stride must be greater than zero");
            }
            return TimeFunctions.subtract(
                    time,
                    new Interval(0, 0, Math.floorMod(Math.subtractExact(time, origin), micros)));
        } catch (ArithmeticException e) {
            throw SqlState.DATETIME_FIELD_OVERFLOW.error("interval out of range").because(e);
        }
    }

    private static void requireBuckets(int count, int direction) {
        if (count <= 0) {
            throw invalid("count must be greater than zero");
        } else if (direction == 0) {
            throw invalid("lower bound cannot equal upper bound");
        }
    }

    private static SqlException invalid(String message) {
        return SqlState.INVALID_ARGUMENT_FOR_WIDTH_BUCKET.error(message);
    }
}
