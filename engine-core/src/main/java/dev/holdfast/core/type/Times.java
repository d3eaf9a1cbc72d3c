package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlState;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;

/** Conversions between stored dates and times and {@code java.time}, with PostgreSQL's ranges. */
public final class Times {
    public static final long MICROS_PER_SECOND = 1_000_000;
    public static final long MICROS_PER_MINUTE = 60 * MICROS_PER_SECOND;
    public static final long MICROS_PER_HOUR = 60 * MICROS_PER_MINUTE;
    public static final long MICROS_PER_DAY = 24 * MICROS_PER_HOUR;

    private static final long FIRST_DAY = LocalDate.of(-4713, 11, 24).toEpochDay();
    private static final long LAST_DAY = LocalDate.of(5_874_897, 12, 31).toEpochDay();

    /** The last whole year that microseconds since 1970 can count in a long. */
    private static final long LAST_TIMESTAMP_DAY = LocalDate.of(294_246, 12, 31).toEpochDay();

    private Times() {}

    public static boolean isFinite(int date) {
        return date != Integer.MAX_VALUE && date != Integer.MIN_VALUE;
    }

    public static boolean isFinite(long timestamp) {
        return timestamp != Long.MAX_VALUE && timestamp != Long.MIN_VALUE;
    }

    /** Whether a date is within the range of timestamps in every zone. */
    public static boolean isTimestampDay(int date) {
        return date > FIRST_DAY && date < LAST_TIMESTAMP_DAY;
    }

    public static int date(long epochDay) {
        if (epochDay < FIRST_DAY || epochDay > LAST_DAY) {
            throw SqlState.DATETIME_FIELD_OVERFLOW.error("date out of range");
        }
        return (int) epochDay;
    }

    /** {@code micros} may be negative or longer than a day. */
    public static long timestamp(long epochDay, long micros) {
        long day = epochDay + Math.floorDiv(micros, MICROS_PER_DAY);
        if (day < FIRST_DAY || day > LAST_TIMESTAMP_DAY) {
            throw SqlState.DATETIME_FIELD_OVERFLOW.error("timestamp out of range");
        }
        return day * MICROS_PER_DAY + Math.floorMod(micros, MICROS_PER_DAY);
    }

    public static long timestamp(LocalDateTime time) {
        return timestamp(time.toLocalDate().toEpochDay(), micros(time.toLocalTime()));
    }

    public static long timestamp(Instant instant) {
        long secondsPerDay = MICROS_PER_DAY / MICROS_PER_SECOND;
        long seconds = instant.getEpochSecond();
        long micros = Math.floorMod(seconds, secondsPerDay) * MICROS_PER_SECOND;
        return timestamp(
                Math.floorDiv(seconds, secondsPerDay), micros + (instant.getNano() + 500) / 1000);
    }

    /** Rounds to the nearest microsecond. */
    public static long micros(LocalTime time) {
        return (time.toNanoOfDay() + 500) / 1000;
    }

    public static LocalDateTime toDateTime(long timestamp) {
        int nanos = (int) Math.floorMod(timestamp, MICROS_PER_SECOND) * 1000;
        return LocalDateTime.ofEpochSecond(
                Math.floorDiv(timestamp, MICROS_PER_SECOND), nanos, ZoneOffset.UTC);
    }

    public static Instant toInstant(long timestamp) {
        return toDateTime(timestamp).toInstant(ZoneOffset.UTC);
    }

    /** The wall-clock time in {@code zone} at an instant. */
    public static long toLocal(long instant, ZoneId zone) {
        if (!isFinite(instant)) {
            return instant;
        }
        int offset = zone.getRules().getOffset(toInstant(instant)).getTotalSeconds();
        return timestamp(0, instant + offset * MICROS_PER_SECOND);
    }

    /** The instant of a wall-clock time in {@code zone}; of two such instants, the later. */
    public static long toUtc(long local, ZoneId zone) {
        if (!isFinite(local)) {
            return local;
        }
        return timestamp(toDateTime(local).atZone(zone).withLaterOffsetAtOverlap().toInstant());
    }
}
