package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Slice;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The order of values. NaN equals itself and is greatest; the two zeros are equal. */
public final class ValueOrder {
    private ValueOrder() {}

    public static int compare(SqlType type, Object left, Object right) {
        return switch (type.kind()) {
            case BOOLEAN -> Boolean.compare((Boolean) left, (Boolean) right);
            case SMALLINT, INTEGER, DATE -> Integer.compare((Integer) left, (Integer) right);
            case BIGINT, TIME, TIMESTAMP, TIMESTAMPTZ -> Long.compare((Long) left, (Long) right);
            case REAL, DOUBLE ->
                    compareFloats(((Number) left).doubleValue(), ((Number) right).doubleValue());
            case NUMERIC -> ((BigDecimal) left).compareTo((BigDecimal) right);
            case TEXT, VARCHAR, UNKNOWN ->
                    Slice.compare(Slice.of((String) left), Slice.of((String) right));
            case CHAR -> Slice.comparePadded(Slice.of((String) left), Slice.of((String) right));
            case BYTEA -> Arrays.compareUnsigned((byte[]) left, (byte[]) right);
            case INTERVAL -> ((Interval) left).compareTo((Interval) right);
            case UUID -> compareUuids((UUID) left, (UUID) right);
            case JSON -> throw incomparable(type);
            case JSONB ->
                    JsonTrees.compareDocuments(
                            JsonText.parse((String) left), JsonText.parse((String) right));
            case INT4RANGE, INT8RANGE, NUMRANGE, DATERANGE, TSRANGE, TSTZRANGE ->
                    ((Range) left).compareTo((Range) right);
            case ARRAY ->
                    compareArrays(
                            type.element(),
                            ArrayValues.elements(left),
                            ArrayValues.elements(right));
            case ENUM, REGCLASS ->
                    Long.compare(((RankedLabel) left).rank(), ((RankedLabel) right).rank());
        };
    }

    public static int compareFloats(double left, double right) {
        // Adding zero turns -0.0 into 0.0.
        return Double.compare(left + 0.0, right + 0.0);
    }

    /**
     * Orders values among which NULL equals itself and is greatest, as the elements of arrays are.
     */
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

    private static int compareArrays(
            SqlType element, List<@Nullable Object> left, List<@Nullable Object> right) {
        for (int i = 0; i < Math.min(left.size(), right.size()); i++) {
            int order = compareNullsLast(element, left.get(i), right.get(i));
            if (order != 0) {
                return order;
            }
        }
        return Integer.compare(left.size(), right.size());
    }

    private static int compareUuids(UUID left, UUID right) {
        int order =
                Long.compareUnsigned(left.getMostSignificantBits(), right.getMostSignificantBits());
        return order != 0
                ? order
                : Long.compareUnsigned(
                        left.getLeastSignificantBits(), right.getLeastSignificantBits());
    }
}
