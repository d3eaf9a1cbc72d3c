package dev.holdfast.jdbc;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.Times;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.sql.session.Argument;
import java.sql.Date;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.TimeZone;
import org.jspecify.annotations.Nullable;

/**
 * Converts {@code java.util.Date} and its subclasses by their calendar fields, because they count
 * days before 1582 in the Julian way and SQL does not.
 */
final class LegacyDates {
    /** What PostgreSQL's driver uses for the infinite dates and timestamps. */
    private static final long INFINITY = 9223372036825200000L;

    private static final long MINUS_INFINITY = -9223372036832400000L;

    private LegacyDates() {}

    /**
     * A timestamp goes as text with its offset, which a column with a time zone reads as the
     * instant and one without as the wall-clock time.
     */
    @SuppressWarnings("JavaUtilDate") // JDBC's types are its subclasses.
    static Argument argument(java.util.Date value, @Nullable Calendar calendar) {
        if (value.getTime() == INFINITY || value.getTime() == MINUS_INFINITY) {
            return Argument.of(value.getTime() > 0 ? "infinity" : "-infinity");
        }
        Calendar fields = new GregorianCalendar(zoneOf(calendar));
        fields.setTime(value);
        int year =
                fields.get(Calendar.ERA) == GregorianCalendar.AD
                        ? fields.get(Calendar.YEAR)
                        : 1 - fields.get(Calendar.YEAR);
        LocalDate day =
                LocalDate.of(year, fields.get(Calendar.MONTH) + 1, 1)
                        .plusDays(fields.get(Calendar.DAY_OF_MONTH) - 1L);
        int nanos =
                value instanceof Timestamp timestamp
                        ? timestamp.getNanos()
                        : fields.get(Calendar.MILLISECOND) * 1_000_000;
        LocalTime time =
                LocalTime.of(
                        fields.get(Calendar.HOUR_OF_DAY),
                        fields.get(Calendar.MINUTE),
                        fields.get(Calendar.SECOND),
                        nanos);
        if (value instanceof Date || value instanceof Time) {
            return Argument.of(value instanceof Date ? day : time);
        }
        ZoneOffset offset =
                ZoneOffset.ofTotalSeconds(
                        (fields.get(Calendar.ZONE_OFFSET) + fields.get(Calendar.DST_OFFSET))
                                / 1000);
        return Argument.of(
                ValueText.format(
                        SqlType.TIMESTAMPTZ,
                        Times.timestamp(day.atTime(time).toInstant(offset)),
                        offset));
    }

    /** The instant at which a clock in {@code zone} shows {@code local}. */
    static Timestamp timestamp(LocalDateTime local, TimeZone zone) {
        Timestamp timestamp = new Timestamp(millis(local, zone));
        if (isFinite(local.toLocalDate())) {
            timestamp.setNanos(local.get(ChronoField.NANO_OF_SECOND));
        }
        return timestamp;
    }

    static Date date(LocalDate day, TimeZone zone) {
        return new Date(millis(day.atStartOfDay(), zone));
    }

    static Date startOfDay(Timestamp instant, TimeZone zone) {
        Calendar fields = new GregorianCalendar(zone);
        fields.setTime(instant);
        for (int field :
                new int[] {
                    Calendar.HOUR_OF_DAY, Calendar.MINUTE, Calendar.SECOND, Calendar.MILLISECOND
                }) {
            fields.set(field, 0);
        }
        return new Date(fields.getTimeInMillis());
    }

    /** {@code time} counts from 1 January 1970, so 24:00 is the start of the next day. */
    static Time time(LocalDateTime time, TimeZone zone) {
        return new Time(millis(time, zone));
    }

    static TimeZone zoneOf(@Nullable Calendar calendar) {
        return calendar == null ? TimeZone.getDefault() : calendar.getTimeZone();
    }

    private static boolean isFinite(LocalDate day) {
        return !day.equals(LocalDate.MAX) && !day.equals(LocalDate.MIN);
    }

    private static long millis(LocalDateTime local, TimeZone zone) {
        int year = local.getYear();
        if (!isFinite(local.toLocalDate())) {
            return year > 0 ? INFINITY : MINUS_INFINITY;
        }
        Calendar fields = new GregorianCalendar(zone);
        fields.clear();
        fields.set(Calendar.ERA, year > 0 ? GregorianCalendar.AD : GregorianCalendar.BC);
        fields.set(
                year > 0 ? year : 1 - year,
                local.getMonthValue() - 1,
                local.getDayOfMonth(),
                local.getHour(),
                local.getMinute(),
                local.getSecond());
        return fields.getTimeInMillis() + local.get(ChronoField.MILLI_OF_SECOND);
    }
}
