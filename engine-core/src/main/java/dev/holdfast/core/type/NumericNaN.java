package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The NaN of numeric, which equals itself and is greater than every number. It is no BigDecimal, so
 * that code which does not expect it fails and does not take it for a number.
 */
public final class NumericNaN extends Number {
    public static final NumericNaN VALUE = new NumericNaN();

    /**
     * As a scaled long. Those of numbers have at most 18 digits, so longs order and hash it
     * rightly.
     */
    public static final long UNITS = Long.MAX_VALUE;

    /**
     * Whether the process has ever put one into a vector. Until then, nobody need look for a new
     * one.
     */
    private static volatile boolean written;

    /** Whether the process has opened a database whose format can hold one. */
    private static volatile boolean stored;

    private NumericNaN() {}

    public static boolean is(@Nullable Object value) {
        return value instanceof NumericNaN;
    }

    /** Whether a value of any type is or holds one. */
    public static boolean isWithin(@Nullable Object value) {
        if (value instanceof Range range) {
            return !range.isEmpty() && (is(range.lower().value()) || is(range.upper().value()));
        }
        List<?> parts =
                value instanceof RowValue row
                        ? row.fields()
                        : value instanceof List<?> array ? array : null;
        return parts == null ? is(value) : parts.stream().anyMatch(NumericNaN::isWithin);
    }

    /** Whether a value of a type can be or hold one. */
    public static boolean fits(SqlType type) {
        return (type.isArray() || type.kind().isRange())
                ? fits(type.element())
                : type.kind() == TypeKind.NUMERIC
                        || type.fields().stream().anyMatch(field -> fits(field.type()));
    }

    public static boolean hasBeenWritten() {
        return written;
    }

    /** If not, no vector of the process holds one, and none need be searched. */
    public static boolean mayExist() {
        return written || stored;
    }

    public static void noteStored() {
        stored = true;
    }

    static void noteWritten() {
        written = true;
    }

    /** The error for a place that has no NaN. */
    public static SqlException cannotBecome(String target) {
        return SqlState.FEATURE_NOT_SUPPORTED.error("cannot convert NaN to " + target);
    }

    @Override
    public int intValue() {
        throw cannotBecome("integer");
    }

    @Override
    public long longValue() {
        throw cannotBecome("bigint");
    }

    @Override
    public float floatValue() {
        return Float.NaN;
    }

    @Override
    public double doubleValue() {
        return Double.NaN;
    }

    @Override
    public String toString() {
        return "NaN";
    }
}
