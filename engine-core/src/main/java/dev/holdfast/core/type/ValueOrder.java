package dev.holdfast.core.type;

import dev.holdfast.core.memory.Slice;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.UUID;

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
        };
    }

    public static int compareFloats(double left, double right) {
        // Adding zero turns -0.0 into 0.0.
        return Double.compare(left + 0.0, right + 0.0);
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
