package dev.holdfast.jdbc;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.NumericNaN;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.Times;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.exec.expr.function.Casts;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.sql.Array;
import java.sql.Date;
import java.sql.Time;
import java.sql.Timestamp;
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
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.Map;
import java.util.TimeZone;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A value of a result that is not NULL, and what it is as each Java type.
 *
 * @param value boxed as its SQL type asks
 * @param zone the session's
 */
record JdbcValue(SqlType type, Object value, ZoneId zone) {
    private static final TimeZone UTC = TimeZone.getTimeZone(ZoneOffset.UTC);

    private static final Pattern CLOCK_FIRST = Pattern.compile("\\s*\\d\\d?:");

    private static final Map<Class<?>, Function<JdbcValue, Object>> CONVERSIONS =
            Map.ofEntries(
                    conversion(String.class, JdbcValue::text),
                    conversion(Boolean.class, JdbcValue::bool),
                    conversion(Byte.class, cell -> (byte) cell.integer(Byte.MAX_VALUE)),
                    conversion(Short.class, cell -> (short) cell.integer(Short.MAX_VALUE)),
                    conversion(Integer.class, cell -> (int) cell.integer(Integer.MAX_VALUE)),
                    conversion(Long.class, cell -> cell.integer(Long.MAX_VALUE)),
                    conversion(Float.class, JdbcValue::real),
                    conversion(Double.class, JdbcValue::floating),
                    conversion(BigDecimal.class, JdbcValue::decimal),
                    conversion(BigInteger.class, cell -> cell.decimal().toBigInteger()),
                    conversion(byte[].class, JdbcValue::bytes),
                    conversion(UUID.class, cell -> (UUID) cell.as(SqlType.UUID)),
                    conversion(LocalDate.class, JdbcValue::localDate),
                    conversion(LocalTime.class, JdbcValue::localTime),
                    conversion(LocalDateTime.class, JdbcValue::localDateTime),
                    conversion(OffsetDateTime.class, JdbcValue::offsetDateTime),
                    conversion(
                            ZonedDateTime.class, cell -> cell.offsetDateTime().toZonedDateTime()),
                    conversion(Instant.class, JdbcValue::instant),
                    conversion(Duration.class, JdbcValue::duration),
                    conversion(Period.class, JdbcValue::period),
                    conversion(Date.class, cell -> cell.date(null)),
                    conversion(Time.class, cell -> cell.time(null)),
                    conversion(Timestamp.class, cell -> cell.timestamp(null)),
                    conversion(java.util.Date.class, cell -> cell.timestamp(null)),
                    conversion(Calendar.class, JdbcValue::calendar),
                    conversion(Array.class, JdbcValue::array));

    private static <T> Map.Entry<Class<?>, Function<JdbcValue, Object>> conversion(
            Class<T> target, Function<JdbcValue, T> convert) {
        return Map.entry(target, convert::apply);
    }

    /** As the class that JDBC maps its type to. */
    Object object() {
        // As in pgjdbc, since BigDecimal has no NaN.
        return NumericNaN.is(value) ? (Object) Double.NaN : to(JdbcTypes.javaClass(type));
    }

    <T> T to(Class<T> target) {
        Function<JdbcValue, Object> conversion = CONVERSIONS.get(target);
        if (conversion != null) {
            return target.cast(conversion.apply(this));
        } else if (target.isArray() && !target.getComponentType().isPrimitive()) {
            return target.cast(array().toArray(target.getComponentType()));
        } else if (target.isAssignableFrom(JdbcTypes.javaClass(type))) {
            return target.cast(object());
        }
        throw cannotBe(target.getName());
    }

    String text() {
        return value instanceof Boolean truth
                ? (truth ? "t" : "f")
                : ValueText.format(type, value, zone);
    }

    boolean bool() {
        if (type.kind().isNumber()) {
            double number = floating();
            if (number != 0 && number != 1) {
                throw cannotBe("a boolean");
            }
            return number == 1;
        }
        return (Boolean) as(SqlType.BOOLEAN);
    }

    /** Without its fraction, and from {@code -max - 1} to {@code max}. */
    long integer(long max) {
        if (type.kind().isInteger()) {
            long number = ((Number) value).longValue();
            if (number <= max && number >= -max - 1) {
                return number;
            }
        } else {
            BigInteger number = decimal().toBigInteger();
            if (number.bitLength() <= Long.bitCount(max)) {
                return number.longValue();
            }
        }
        int bits = Long.bitCount(max) + 1;
        throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error(
                "value " + text() + " is out of range for a Java integer of " + bits + " bits");
    }

    float real() {
        return value instanceof Float real ? real : (float) floating();
    }

    double floating() {
        // Widening 2.7f would give 2.700000047683716, which is not what the column shows.
        if (value instanceof Float real) {
            return Double.parseDouble(real.toString());
        }
        return value instanceof Boolean || type.kind().isNumber()
                ? (value instanceof Number number ? number : decimal()).doubleValue()
                : (Double) as(SqlType.DOUBLE);
    }

    BigDecimal decimal() {
        if (value instanceof Boolean truth) {
            return truth ? BigDecimal.ONE : BigDecimal.ZERO;
        } else if (type.kind() == TypeKind.REAL || type.kind() == TypeKind.DOUBLE) {
            if (!Double.isFinite(floating())) {
                throw notFinite();
            }
            return new BigDecimal(text());
        }
        if (value instanceof RankedLabel relation && type.kind().isObjectName()) {
            return BigDecimal.valueOf(relation.rank());
        }
        if (as(SqlType.NUMERIC) instanceof BigDecimal number) {
            return number;
        }
        throw notFinite();
    }

    private SqlException notFinite() {
        return SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error(
                "value " + text() + " is not a finite number");
    }

    byte[] bytes() {
        return value instanceof byte[] bytes
                ? bytes.clone()
                : text().getBytes(StandardCharsets.UTF_8);
    }

    Date date(@Nullable Calendar calendar) {
        TimeZone clock = LegacyDates.zoneOf(calendar);
        JdbcValue moment = moment();
        if (moment.type.kind() == TypeKind.TIMESTAMPTZ && Times.isFinite((Long) moment.value)) {
            return LegacyDates.startOfDay(moment.timestamp(null), clock);
        }
        return LegacyDates.date(moment.localDate(), clock);
    }

    /**
     * An instant keeps its own offset, which may not be the one that its zone had on 1 January
     * 1970.
     */
    Time time(@Nullable Calendar calendar) {
        JdbcValue moment = moment();
        long micros = (Long) moment.value;
        if (!Times.isFinite(micros)) {
            throw cannotBe("a time of day");
        }
        boolean instant = moment.type.kind() == TypeKind.TIMESTAMPTZ;
        long local = instant ? Times.toLocal(micros, moment.zone) : micros;
        long ofDay =
                type.kind() == TypeKind.TIME ? local : Math.floorMod(local, Times.MICROS_PER_DAY);
        return instant
                ? new Time(Math.floorDiv(ofDay - (local - micros), 1000))
                : LegacyDates.time(Times.toDateTime(ofDay), LegacyDates.zoneOf(calendar));
    }

    Timestamp timestamp(@Nullable Calendar calendar) {
        JdbcValue moment = moment();
        return moment.type.kind() == TypeKind.TIMESTAMPTZ
                ? LegacyDates.timestamp(
                        new JdbcValue(SqlType.TIMESTAMP, moment.value, zone).localDateTime(), UTC)
                : LegacyDates.timestamp(moment.localDateTime(), LegacyDates.zoneOf(calendar));
    }

    JdbcArray array() {
        if (!type.isArray()) {
            throw cannotBe("an array");
        }
        return new JdbcArray(type.element(), ArrayValues.elements(value), zone);
    }

    private Calendar calendar() {
        Calendar calendar = new GregorianCalendar();
        calendar.setTime(timestamp(null));
        return calendar;
    }

    /**
     * As a timestamptz if it has an offset, and otherwise as a timestamp. A time is on 1 January
     * 1970.
     */
    private JdbcValue moment() {
        if (type.kind() == TypeKind.TIMESTAMPTZ || type.kind() == TypeKind.TIMESTAMP) {
            return this;
        }
        if (type.kind() == TypeKind.TIME || type.kind() == TypeKind.INTERVAL) {
            return new JdbcValue(SqlType.TIMESTAMP, as(SqlType.TIME), zone);
        }
        if (!type.kind().isText() && type.kind() != TypeKind.UNKNOWN) {
            return new JdbcValue(SqlType.TIMESTAMP, as(SqlType.TIMESTAMP), zone);
        }
        String text = CLOCK_FIRST.matcher(text()).lookingAt() ? "1970-01-01 " + text() : text();
        long local = (Long) ValueText.parse(SqlType.TIMESTAMP, text, zone);
        long instant = (Long) ValueText.parse(SqlType.TIMESTAMPTZ, text, ZoneOffset.UTC);
        // Only a text with a zone of its own means the same instant in every session.
        return Times.isFinite(instant)
                        && ValueText.parse(SqlType.TIMESTAMPTZ, text, ZoneOffset.MAX)
                                .equals(instant)
                ? new JdbcValue(SqlType.TIMESTAMPTZ, instant, offset(local - instant))
                : new JdbcValue(SqlType.TIMESTAMP, local, zone);
    }

    private static ZoneOffset offset(long micros) {
        long seconds = micros / Times.MICROS_PER_SECOND;
        return Math.abs(seconds) > ZoneOffset.MAX.getTotalSeconds()
                ? ZoneOffset.UTC
                : ZoneOffset.ofTotalSeconds((int) seconds);
    }

    private LocalDate localDate() {
        int day = (Integer) as(SqlType.DATE);
        return Times.isFinite(day)
                ? LocalDate.ofEpochDay(day)
                : day > 0 ? LocalDate.MAX : LocalDate.MIN;
    }

    private LocalTime localTime() {
        if (Casts.givesNull(value, type, SqlType.TIME)) {
            throw cannotBe("a time of day");
        }
        long micros = (Long) as(SqlType.TIME);
        return micros == Times.MICROS_PER_DAY
                ? LocalTime.MAX
                : LocalTime.ofNanoOfDay(micros * 1000);
    }

    private LocalDateTime localDateTime() {
        long micros = (Long) as(SqlType.TIMESTAMP);
        return Times.isFinite(micros)
                ? Times.toDateTime(micros)
                : micros > 0 ? LocalDateTime.MAX : LocalDateTime.MIN;
    }

    /** A timestamp without a time zone is taken to be in UTC. */
    private long instantMicros() {
        return (Long) (type.kind() == TypeKind.TIMESTAMP ? value : as(SqlType.TIMESTAMPTZ));
    }

    private OffsetDateTime offsetDateTime() {
        long micros = instantMicros();
        return Times.isFinite(micros)
                ? Times.toDateTime(micros).atOffset(ZoneOffset.UTC)
                : micros > 0 ? OffsetDateTime.MAX : OffsetDateTime.MIN;
    }

    private Instant instant() {
        long micros = instantMicros();
        return Times.isFinite(micros)
                ? Times.toInstant(micros)
                : micros > 0 ? Instant.MAX : Instant.MIN;
    }

    private Duration duration() {
        Interval span = (Interval) as(SqlType.INTERVAL);
        if (span.months() != 0) {
            throw cannotBe("a Duration, because it has months");
        }
        return Duration.ofDays(span.days()).plus(span.micros(), ChronoUnit.MICROS);
    }

    private Period period() {
        Interval span = (Interval) as(SqlType.INTERVAL);
        if (span.micros() != 0) {
            throw cannotBe("a Period, because it has a time");
        }
        return Period.of(0, span.months(), span.days()).normalized();
    }

    private Object as(SqlType target) {
        if (type.kind() == target.kind()) {
            return value;
        }
        Object converted =
                Casts.allows(type, target, Casts.Place.EXPLICIT)
                        ? Casts.convert(value, type, target, true, zone)
                        : null;
        if (converted == null) {
            throw cannotBe("a value of type " + target);
        }
        return converted;
    }

    private SqlException cannotBe(String what) {
        return SqlState.INVALID_PARAMETER_VALUE.error(
                "cannot read this value of type " + type + " as " + what);
    }
}
