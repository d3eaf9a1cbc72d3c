package dev.holdfast.sql.session;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.Times;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.Period;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import java.time.temporal.TemporalAmount;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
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
        } else if (value instanceof String || value instanceof Character) {
            return new Argument(SqlType.UNKNOWN, value.toString());
        } else if (value instanceof Number number) {
            return ofNumber(number);
        } else if (value instanceof Boolean) {
            return new Argument(SqlType.BOOLEAN, value);
        } else if (value instanceof UUID) {
            return new Argument(SqlType.UUID, value);
        } else if (value instanceof byte[] bytes) {
            return new Argument(SqlType.BYTEA, bytes.clone());
        } else if (value instanceof Temporal time) {
            return ofTime(time);
        } else if (value instanceof TemporalAmount span) {
            return ofSpan(span);
        } else if (value instanceof Collection<?> elements) {
            return ofArray(elements.toArray());
        } else if (value.getClass().isArray()) {
            return ofArray(value);
        }
        throw unknownClass(value);
    }

    /** The value for a parameter that has been bound as {@code bound}. */
    public @Nullable Object valueAs(SqlType bound, ZoneId zone) {
        return value != null && type.kind() == TypeKind.UNKNOWN
                ? ValueText.parse(bound, (String) value, zone)
                : value;
    }

    private static Argument ofNumber(Number value) {
        if (value instanceof Integer || value instanceof Short || value instanceof Byte) {
            return new Argument(SqlType.INTEGER, value.intValue());
        } else if (value instanceof Long) {
            return new Argument(SqlType.BIGINT, value);
        } else if (value instanceof BigDecimal number) {
            return new Argument(SqlType.NUMERIC, Numerics.checked(number));
        } else if (value instanceof BigInteger number) {
            return ofNumber(new BigDecimal(number));
        } else if (value instanceof Double || value instanceof Float) {
            return new Argument(value instanceof Float ? SqlType.REAL : SqlType.DOUBLE, value);
        }
        throw unknownClass(value);
    }

    /** The MIN and MAX of each class are the infinities. */
    private static Argument ofTime(Temporal value) {
        try {
            if (value instanceof LocalDate date) {
                return new Argument(
                        SqlType.DATE,
                        date.equals(LocalDate.MAX)
                                ? Integer.MAX_VALUE
                                : date.equals(LocalDate.MIN)
                                        ? Integer.MIN_VALUE
                                        : Times.date(date.toEpochDay()));
            } else if (value instanceof LocalTime time) {
                return new Argument(SqlType.TIME, Times.micros(time));
            } else if (value instanceof LocalDateTime time) {
                return new Argument(
                        SqlType.TIMESTAMP,
                        time.equals(LocalDateTime.MAX)
                                ? Long.MAX_VALUE
                                : time.equals(LocalDateTime.MIN)
                                        ? Long.MIN_VALUE
                                        : Times.timestamp(time));
            } else if (value.equals(Instant.MAX) || value.equals(OffsetDateTime.MAX)) {
                return new Argument(SqlType.TIMESTAMPTZ, Long.MAX_VALUE);
            } else if (value.equals(Instant.MIN) || value.equals(OffsetDateTime.MIN)) {
                return new Argument(SqlType.TIMESTAMPTZ, Long.MIN_VALUE);
            } else if (value instanceof Instant
                    || value instanceof OffsetDateTime
                    || value instanceof ZonedDateTime) {
                return new Argument(SqlType.TIMESTAMPTZ, Times.timestamp(Instant.from(value)));
            }
        } catch (DateTimeException e) {
            throw SqlState.DATETIME_FIELD_OVERFLOW.error("timestamp out of range").because(e);
        }
        throw unknownClass(value);
    }

    private static Argument ofSpan(TemporalAmount value) {
        try {
            if (value instanceof Duration span) {
                long micros =
                        Math.addExact(
                                Math.multiplyExact(span.toSeconds(), Times.MICROS_PER_SECOND),
                                (span.toNanosPart() + 500L) / 1000);
                return new Argument(SqlType.INTERVAL, new Interval(0, 0, micros));
            } else if (value instanceof Period span) {
                return new Argument(
                        SqlType.INTERVAL,
                        new Interval(
                                Math.toIntExact(span.toTotalMonths()),
                                Math.toIntExact(span.get(ChronoUnit.DAYS)),
                                0));
            }
        } catch (ArithmeticException e) {
            throw SqlState.DATETIME_FIELD_OVERFLOW.error("interval out of range").because(e);
        }
        throw unknownClass(value);
    }

    /**
     * An array with nothing but strings and nulls goes as its text, and so takes the type of its
     * place.
     */
    private static Argument ofArray(Object array) {
        SqlType element = null;
        List<@Nullable Object> values = new ArrayList<>();
        for (int i = 0; i < Array.getLength(array); i++) {
            Object given = Array.get(array, i);
            if (given instanceof Collection
                    || (given != null
                            && given.getClass().isArray()
                            && !(given instanceof byte[]))) {
                throw ArrayValues.multidimensional();
            }
            Argument argument = of(given);
            if (argument.value != null) {
                if (element != null && !element.equals(argument.type)) {
                    throw SqlState.DATATYPE_MISMATCH.error(
                            "an array parameter has elements of type "
                                    + element
                                    + " and of type "
                                    + argument.type);
                }
                element = argument.type;
            }
            values.add(argument.value);
        }
        return element == null || element.equals(SqlType.UNKNOWN)
                ? of(ValueText.format(SqlType.arrayOf(SqlType.TEXT), values, ZoneOffset.UTC))
                : new Argument(SqlType.arrayOf(element), values);
    }

    private static SqlException unknownClass(Object value) {
        return SqlState.INVALID_PARAMETER_VALUE.error(
                "a parameter cannot be of class " + value.getClass().getName());
    }
}
