package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import org.jspecify.annotations.Nullable;

/** The order of values. NaN equals itself and is greatest; the two zeros are equal. */
public final class ValueOrder {
    private ValueOrder() {}

    public static int compare(SqlType type, Object left, Object right) {
        return type.dataType().compare(type, left, right);
    }

    public static int compareFloats(double left, double right) {
        // Adding zero turns -0.0 into 0.0.
        return Double.compare(left + 0.0, right + 0.0);
    }

    /** Orders values as an array orders its elements: NULL equals itself and is greatest. */
    public static int compareNullsLast(
            SqlType type, @Nullable Object left, @Nullable Object right) {
        return left == null || right == null
                ? Boolean.compare(left == null, right == null)
                : compare(type, left, right);
    }

    public static SqlException incomparable(SqlType type) {
        return SqlState.UNDEFINED_FUNCTION
                .error("could not identify an equality operator for type " + type)
                .withHint("Use jsonb for values that are compared.");
    }
}
