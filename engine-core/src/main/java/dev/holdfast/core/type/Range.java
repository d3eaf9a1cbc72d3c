package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlState;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * A range of integers, numerics, dates or timestamps, whose ends are boxed as those are. Ranges of
 * integers and dates always have the form {@code [lower,upper)}.
 */
public record Range(Bound lower, Bound upper) implements Comparable<Range> {
    /** The only range that holds nothing. */
    public static final Range EMPTY =
            new Range(new Bound(null, false, false), new Bound(null, false, true));

    /**
     * One end. Lower and upper bounds share one order, by their position among the values.
     *
     * @param value null where the range has no end on this side
     */
    public record Bound(@Nullable Object value, boolean inclusive, boolean isLower)
            implements Comparable<Bound> {
        @Override
        public int compareTo(Bound other) {
            if (value == null || other.value == null) {
                return Integer.compare(infinity(), other.infinity());
            }
            int order =
                    value instanceof BigDecimal || NumericNaN.is(value)
                            ? Numerics.compare(value, other.value)
                            : Long.compare(
                                    ((Number) value).longValue(),
                                    ((Number) other.value).longValue());
            return order != 0
                    ? order
                    : Boolean.compare(inclusive != isLower, other.inclusive != other.isLower);
        }

        /** The bound at the same position that ends the range on its other side. */
        public Bound flipped() {
            return new Bound(value, !inclusive, !isLower);
        }

        private int infinity() {
            return value != null ? 0 : isLower ? -1 : 1;
        }
    }

    /** The range of this kind between two values, in its canonical form. */
    public static Range of(
            TypeKind kind,
            @Nullable Object lower,
            boolean lowerInclusive,
            @Nullable Object upper,
            boolean upperInclusive) {
        if (new Bound(lower, true, true).compareTo(new Bound(upper, true, false)) > 0) {
            throw SqlState.DATA_EXCEPTION.error(
                    "range lower bound must be less than or equal to range upper bound");
        }
        Bound first = new Bound(lower, lowerInclusive && lower != null, true);
        Bound last = new Bound(upper, upperInclusive && upper != null, false);
        return first.compareTo(last) < 0
                ? between(canonical(kind, first), canonical(kind, last))
                : EMPTY;
    }

    /**
     * The range between two canonical ends, which is empty unless the first comes before the
     * second.
     */
    public static Range between(Bound lower, Bound upper) {
        return lower.compareTo(upper) < 0 ? new Range(lower, upper) : EMPTY;
    }

    public boolean isEmpty() {
        return !lower.isLower;
    }

    public boolean overlaps(Range other) {
        return !isEmpty()
                && !other.isEmpty()
                && lower.compareTo(other.upper) < 0
                && other.lower.compareTo(upper) < 0;
    }

    public boolean contains(Range other) {
        return other.isEmpty()
                || (!isEmpty()
                        && lower.compareTo(other.lower) <= 0
                        && upper.compareTo(other.upper) >= 0);
    }

    @Override
    public int compareTo(Range other) {
        if (isEmpty() || other.isEmpty()) {
            return Boolean.compare(other.isEmpty(), isEmpty());
        }
        int order = lower.compareTo(other.lower);
        return order != 0 ? order : upper.compareTo(other.upper);
    }

    private static Bound canonical(TypeKind kind, Bound bound) {
        if (bound.value == null || bound.inclusive == bound.isLower || kind == TypeKind.NUMRANGE) {
            return bound;
        }
        long value = ((Number) bound.value).longValue();
        Object next =
                switch (kind) {
                    case INT4RANGE -> (int) successor(value, Integer.MAX_VALUE, "integer");
                    case INT8RANGE -> successor(value, Long.MAX_VALUE, "bigint");
                    case DATERANGE -> Times.isFinite((int) value) ? Times.date(value + 1) : null;
                    default -> null;
                };
        return next == null ? bound : new Bound(next, bound.isLower, bound.isLower);
    }

    private static long successor(long value, long max, String type) {
        if (value == max) {
            throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error(type + " out of range");
        }
        return value + 1;
    }
}
