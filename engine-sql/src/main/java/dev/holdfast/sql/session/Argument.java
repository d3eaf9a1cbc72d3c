package dev.holdfast.sql.session;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.Times;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.time.temporal.TemporalAccessor;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The value of a parameter: boxed as its type asks. A string of type UNKNOWN takes the type of its
 * place.
 */
public record Argument(SqlType type, @Nullable Object value) {
    public static final Argument NULL = new Argument(SqlType.UNKNOWN, null);

    /** The argument that a Java value stands for. */
    public static Argument of(@Nullable Object value) {
        if (value == null) {
            return NULL;
        } else if (value instanceof Argument argument) {
            return argument;
        } else if (value instanceof String text) {
            return new Argument(SqlType.UNKNOWN, text);
        } else if (value instanceof Integer || value instanceof Short || value instanceof Byte) {
            return new Argument(SqlType.INTEGER, ((Number) value).intValue());
        } else if (value instanceof Long) {
            return new Argument(SqlType.BIGINT, value);
        } else if (value instanceof BigDecimal number) {
            return new Argument(SqlType.NUMERIC, Numerics.checked(number));
        } else if (value instanceof Boolean) {
            return new Argument(SqlType.BOOLEAN, value);
        } else if (value instanceof Double || value instanceof Float) {
            return new Argument(value instanceof Float ? SqlType.REAL : SqlType.DOUBLE, value);
        } else if (value instanceof byte[] || value instanceof UUID) {
            return new Argument(value instanceof UUID ? SqlType.UUID : SqlType.BYTEA, value);
        } else if (value instanceof LocalDate date) {
            return new Argument(SqlType.DATE, Times.date(date.toEpochDay()));
        } else if (value instanceof LocalTime time) {
            return new Argument(SqlType.TIME, Times.micros(time));
        } else if (value instanceof LocalDateTime time) {
            return new Argument(SqlType.TIMESTAMP, Times.timestamp(time));
        } else if (value instanceof Instant
                || value instanceof OffsetDateTime
                || value instanceof ZonedDateTime) {
            return new Argument(
                    SqlType.TIMESTAMPTZ, Times.timestamp(Instant.from((TemporalAccessor) value)));
        }
        throw SqlState.INVALID_PARAMETER_VALUE.error(
                "a parameter cannot be of class " + value.getClass().getName());
    }
}
