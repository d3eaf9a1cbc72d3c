package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TimeUnits;
import dev.holdfast.core.type.Times;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.type.Zones;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Making, truncating and subtracting dates by the calendar, and moving them between zones. */
public final class CalendarFunctions {
    private CalendarFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("ZONE IN SESSION(text,text) text", "zoneInSession");
        family.stable("timezone(timestamptz) timestamp", "toSessionLocal");
        family.stable("timezone(timestamp) timestamptz", "toSessionInstant");
        family.stable(
                "make_timestamptz(int4,int4,int4,int4,int4,float8,text) timestamptz",
                "makeInstant");
        family.immutable("isfinite(interval) bool", "isFinite");
        family.immutable("date_trunc(text,timestamp) timestamp", "truncate");
        family.stable("date_trunc(text,timestamptz) timestamptz", "truncateInstant");
        family.immutable("date_trunc(text,timestamptz,text) timestamptz", "truncateInZone");
        family.immutable("date_trunc(text,interval) interval", "truncate");
        family.immutable("age(timestamp,timestamp) interval", "age");
        family.stable("age(timestamptz,timestamptz) interval", "ageOfInstant");
        family.stable("age(timestamp) interval", "ageToday");
        family.stable("age(timestamptz) interval", "ageOfInstantToday");
        family.immutable("make_date(int4,int4,int4) date", "makeDate");
        family.immutable("make_time(int4,int4,float8) time", "makeTime");
        family.immutable(
                "make_timestamp(int4,int4,int4,int4,int4,float8) timestamp", "makeTimestamp");
        family.stable(
                "make_timestamptz(int4,int4,int4,int4,int4,float8) timestamptz", "makeInstant");

        family.immutable("to_timestamp(float8) timestamptz", "ofEpoch");
        family.immutable("timezone(text,timestamptz) timestamp", "toLocal");
        family.immutable("timezone(text,timestamp) timestamptz", "toInstant");
        family.immutable("timezone(interval,timestamptz) timestamp", "toLocal");
        family.immutable("timezone(interval,timestamp) timestamptz", "toInstant");
        for (String type : List.of("date", "timestamp", "timestamptz")) {
            family.immutable("isfinite(" + type + ") bool", "isFinite");
        }
        for (String type : List.of("time", "timestamp", "timestamptz")) {
            family.immutable(
                    "overlaps(" + String.join(",", Collections.nCopies(4, type)) + ") bool",
                    "overlaps");
        }
    }

    public static long truncate(String name, long local) {
        String unit = TimeUnits.regular(name, SqlType.TIMESTAMP);
        if (!Times.isFinite(local)) {
            return local;
        }
        if (TimeUnits.micros(unit) > 0) {
            return local - Math.floorMod(local, TimeUnits.micros(unit));
        }
        LocalDate day = Times.toDateTime(local).toLocalDate();
        if (unit.equals("day") || unit.equals("week")) {
            return Times.timestamp(
                    day.toEpochDay() - (unit.equals("day") ? 0 : day.getDayOfWeek().getValue() - 1),
                    0);
        }
        int months = TimeUnits.months(unit);

        // A decade starts in a year that ends in 0, and a century in one that ends in 1.
        int elapsed =
                (day.getYear() - (unit.equals("decade") ? 0 : 1)) * 12 + day.getMonthValue() - 1;
        return Times.timestamp(
                day.withDayOfMonth(1).minusMonths(Math.floorMod(elapsed, months)).toEpochDay(), 0);
    }

    public static long truncateInstant(EvalContext context, String unit, long instant) {
        ZoneId zone = context.zone();
        return truncateIn(
                unit, instant, Times.toLocal(instant, zone), local -> Times.toUtc(local, zone));
    }

    public static long truncateInZone(String unit, long instant, String zone) {
        return truncateIn(
                unit, instant, Zones.toLocal(zone, instant), local -> Zones.toUtc(zone, local));
    }

    public static Interval truncate(String name, Interval span) {
        String unit = TimeUnits.regular(name, SqlType.INTERVAL);
        if (TimeUnits.months(unit) > 0) {
            return new Interval(span.months() - span.months() % TimeUnits.months(unit), 0, 0);
        }
        if (TimeUnits.micros(unit) == 0 && !unit.equals("day")) {
            throw TimeUnits.unsupported(unit, SqlType.INTERVAL);
        }
        return new Interval(
                span.months(),
                span.days(),
                unit.equals("day") ? 0 : span.micros() - span.micros() % TimeUnits.micros(unit));
    }

    /** Subtracts field by field. A borrowed month has the length of the earlier date's. */
    public static Interval age(long end, long start) {
        TimeFunctions.requireFinite(Times.isFinite(end) && Times.isFinite(start));
        LocalDateTime later = Times.toDateTime(Math.max(end, start));
        LocalDateTime earlier = Times.toDateTime(Math.min(end, start));
        long micros = Times.micros(later.toLocalTime()) - Times.micros(earlier.toLocalTime());
        int days = later.getDayOfMonth() - earlier.getDayOfMonth() - (micros < 0 ? 1 : 0);
        int months =
                (later.getYear() - earlier.getYear()) * 12
                        + later.getMonthValue()
                        - earlier.getMonthValue()
                        - (days < 0 ? 1 : 0);
        Interval age =
                new Interval(
                        months,
                        days < 0 ? days + earlier.toLocalDate().lengthOfMonth() : days,
                        Math.floorMod(micros, Times.MICROS_PER_DAY));
        return end < start ? TimeFunctions.negate(age) : age;
    }

    public static Interval ageOfInstant(EvalContext context, long end, long start) {
        return age(Times.toLocal(end, context.zone()), Times.toLocal(start, context.zone()));
    }

    public static Interval ageToday(EvalContext context, long start) {
        return age(
                truncate("day", Times.toLocal(context.transactionTime(), context.zone())), start);
    }

    public static Interval ageOfInstantToday(EvalContext context, long start) {
        return ageToday(context, Times.toLocal(start, context.zone()));
    }

    /** A negative year is one before Christ. */
    public static int makeDate(int year, int month, int day) {
        try {
            if (year != 0) {
                return Times.date(
                        LocalDate.of(year < 0 ? year + 1 : year, month, day).toEpochDay());
            }
        } catch (DateTimeException e) {
            throw outOfRange("date", year + "-" + month + "-" + day).because(e);
        }
        throw outOfRange("date", year + "-" + month + "-" + day);
    }

    public static long makeTime(int hour, int minute, double seconds) {
        long micros =
                hour * Times.MICROS_PER_HOUR
                        + minute * Times.MICROS_PER_MINUTE
                        + (long) Math.rint(seconds * Times.MICROS_PER_SECOND);
        if (hour < 0
                || hour > 24
                || minute < 0
                || minute > 59
                || !(seconds >= 0 && seconds <= 60)
                || micros > Times.MICROS_PER_DAY) {
            throw outOfRange("time", hour + ":" + minute + ":" + seconds);
        }
        return micros;
    }

    public static long makeTimestamp(
            int year, int month, int day, int hour, int minute, double seconds) {
        return Times.timestamp(makeDate(year, month, day), makeTime(hour, minute, seconds));
    }

    public static long makeInstant(
            EvalContext context,
            int year,
            int month,
            int day,
            int hour,
            int minute,
            double seconds) {
        return Times.toUtc(makeTimestamp(year, month, day, hour, minute, seconds), context.zone());
    }

    public static long makeInstant(
            int year, int month, int day, int hour, int minute, double seconds, String zone) {
        long local = makeTimestamp(year, month, day, hour, minute, seconds);
        if (zone.isEmpty() || "+-0123456789".indexOf(zone.charAt(0)) < 0) {
            return Zones.toUtc(zone, local);
        } else if (!zone.matches("[+-](0?\\d|1[0-5])((:[0-5]?\\d){1,2}|[0-5]\\d)?")) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "invalid numeric time zone: \"" + zone + "\"");
        }
        // Unlike in AT TIME ZONE, a bare offset counts hours east of UTC.
        long midnight =
                (Long)
                        ValueText.parse(
                                SqlType.TIMESTAMPTZ, "1970-01-01 00:00" + zone, ZoneOffset.UTC);
        return Times.timestamp(0, local + midnight);
    }

    public static String zoneInSession(String zone, String session) {
        return Zones.inSession(zone, ZoneId.of(session));
    }

    public static long toSessionLocal(EvalContext context, long instant) {
        return Times.toLocal(instant, context.zone());
    }

    public static long toSessionInstant(EvalContext context, long local) {
        return Times.toUtc(local, context.zone());
    }

    /** No interval is infinite. */
    public static boolean isFinite(Interval span) {
        return true;
    }

    public static long ofEpoch(double seconds) {
        if (Double.isNaN(seconds)) {
            throw SqlState.DATETIME_FIELD_OVERFLOW.error("timestamp cannot be NaN");
        }
        long micros = (long) Math.rint(seconds * Times.MICROS_PER_SECOND);
        return Double.isInfinite(seconds) ? micros : Times.timestamp(0, micros);
    }

    public static long toLocal(String zone, long instant) {
        return Zones.toLocal(zone, instant);
    }

    public static long toInstant(String zone, long local) {
        return Zones.toUtc(zone, local);
    }

    public static long toLocal(Interval offset, long instant) {
        if (offset.months() != 0 || offset.days() != 0) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "interval time zone must not include months or days");
        }
        return TimeFunctions.add(instant, offset);
    }

    public static long toInstant(Interval offset, long local) {
        return toLocal(TimeFunctions.negate(offset), local);
    }

    public static boolean isFinite(int date) {
        return Times.isFinite(date);
    }

    public static boolean isFinite(long timestamp) {
        return Times.isFinite(timestamp);
    }

    /** Each period starts at the earlier of its two values, or at the only one that is known. */
    public static @Nullable Object overlaps(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        List<Long> first = known(values[0], values[1]);
        List<Long> second = known(values[2], values[3]);
        if (first.isEmpty() || second.isEmpty()) {
            return null;
        }
        int order = first.get(0).compareTo(second.get(0));
        List<Long> earlier = order < 0 ? first : second;
        List<Long> later = order < 0 ? second : first;
        if (order != 0 && earlier.size() == 2 && later.get(0) < earlier.get(1)) {
            return true;
        }
        return (earlier.size() == 2 && later.size() == 2) ? Boolean.valueOf(order == 0) : null;
    }

    private static List<Long> known(@Nullable Object one, @Nullable Object other) {
        return Stream.of(one, other)
                .filter(Objects::nonNull)
                .map(Long.class::cast)
                .sorted()
                .toList();
    }

    private static long truncateIn(String unit, long instant, long local, LongUnaryOperator toUtc) {
        long truncated = truncate(unit, local);
        // Within a day the offset is kept, so that an hour that is repeated stays the one it was.
        return TimeUnits.micros(TimeUnits.named(unit, SqlType.TIMESTAMPTZ)) > 0
                ? truncated + (instant - local)
                : toUtc.applyAsLong(truncated);
    }

    private static SqlException outOfRange(String type, String fields) {
        return SqlState.DATETIME_FIELD_OVERFLOW.error(
                type + " field value out of range: " + fields);
    }
}
