package dev.holdfast.catalog.system;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The lengths and precisions that {@code information_schema} gives for a type. Each is null where
 * it does not apply.
 */
public record TypeFacts(SqlType type) {
    private static final int LONGEST_VALUE = 1 << 30;
    private static final int LONGEST_CHARACTER = 4;

    public @Nullable Integer length() {
        return (type.kind().isText() || type.kind().isBits()) && type.isBounded()
                ? Integer.valueOf(type.precision())
                : null;
    }

    public @Nullable Integer octets() {
        return type.kind().isText() && type.kind() != TypeKind.NAME
                ? Integer.valueOf(
                        type.isBounded() ? type.precision() * LONGEST_CHARACTER : LONGEST_VALUE)
                : null;
    }

    public @Nullable Integer precision() {
        return switch (type.kind()) {
            case SMALLINT, INTEGER, BIGINT -> Byte.SIZE * type.layout().width();
            case NUMERIC -> type.isBounded() ? Integer.valueOf(type.precision()) : null;
            case REAL -> 24;
            case DOUBLE -> 53;
            default -> null;
        };
    }

    public @Nullable Integer radix() {
        return type.kind().isNumber()
                ? Integer.valueOf(type.kind() == TypeKind.NUMERIC ? 10 : 2)
                : null;
    }

    public @Nullable Integer scale() {
        return type.kind().isInteger() || (type.kind() == TypeKind.NUMERIC && type.isBounded())
                ? Integer.valueOf(type.scale())
                : null;
    }

    public @Nullable Integer timePrecision() {
        return switch (type.kind()) {
            case DATE -> 0;
            case TIME, TIMESTAMP, TIMESTAMPTZ, INTERVAL ->
                    type.isBounded() ? type.precision() : SqlType.MAX_FRACTION_DIGITS;
            default -> null;
        };
    }

    /** Such as {@code DAY TO SECOND(3)}. */
    public @Nullable String intervalFields() {
        return type.kind() == TypeKind.INTERVAL && type.scale() != 0
                ? type.base().toString().substring("interval ".length()).toUpperCase(Locale.ROOT)
                : null;
    }
}
