package dev.holdfast.exec.function;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.Times;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The clock, and arithmetic on dates and times. */
public final class TimeFunctions {
    private TimeFunctions() {}

    static void define(Functions.Family family) {
        family.stable("now() timestamptz", "now");
        family.stable("transaction_timestamp() timestamptz", "now");
        family.stable("statement_timestamp() timestamptz", "statementTime");
        family.changing("clock_timestamp() timestamptz", "clock");
        family.immutable("+(date,int4) date", "addDays");
        family.immutable("+(int4,date) date", "addToDate");
        family.immutable("-(date,int4) date", "subtractDays");
        family.immutable("-(date,date) int4", "daysBetween");
        family.immutable("+(timestamp,interval) timestamp", "add");
        family.immutable("-(timestamp,interval) timestamp", "subtract");
        family.immutable("+(date,interval) timestamp", "add");
        family.immutable("-(date,interval) timestamp", "subtract");
        family.stable("+(timestamptz,interval) timestamptz", "addInZone");
        family.stable("-(timestamptz,interval) timestamptz", "subtractInZone");
        family.immutable("-(timestamp,timestamp) interval", "between");
        family.immutable("-(timestamptz,timestamptz) interval", "between");
        family.immutable("-(interval) interval", "negate");
        family.immutable("extract(text,timestamp) numeric", "extract");
        family.immutable("extract(text,date) numeric", "extract");
    }

    public static long now(Context context) {
        return context.transactionTime();
    }

    public static long statementTime(Context context) {
        return context.statementTime();
    }

    public static long clock() {
        return Times.timestamp(Instant.now());
    }

    public static int addDays(int date, int days) {
        return Times.isFinite(date) ? Times.date((long) date + days) : date;
    }

    public static int addToDate(int days, int date) {
        return addDays(date, days);
    }

    public static int subtractDays(int date, int days) {
        return Times.isFinite(date) ? Times.date((long) date - days) : date;
    }

    public static int daysBetween(int later, int earlier) {
        requireFinite(Times.isFinite(later) && Times.isFinite(earlier));
        return later - earlier;
    }

    public static long add(int date, Interval span) {
        return add(
                (long)
                        (Long)
                                Casts.convert(
                                        date,
                                        SqlType.DATE,
                                        SqlType.TIMESTAMP,
                                        false,
                                        ZoneOffset.UTC),
                span);
    }

    public static long add(long timestamp, Interval span) {
        if (!Times.isFinite(timestamp)) {
            return timestamp;
        }
        long day =
                LocalDate.ofEpochDay(Math.floorDiv(timestamp, Times.MICROS_PER_DAY))
                        .plusMonths(span.months())
                        .toEpochDay();
        return Times.timestamp(
                day + span.days() + Math.floorDiv(span.micros(), Times.MICROS_PER_DAY),
                Math.floorMod(timestamp, Times.MICROS_PER_DAY) + span.spanMicros());
    }

    public static long subtract(int date, Interval span) {
        return add(date, negate(span));
    }

    public static long subtract(long timestamp, Interval span) {
        return add(timestamp, negate(span));
    }

    /** Months and days move the wall clock, and the rest is elapsed time. */
    public static long addInZone(Context context, long instant, Interval span) {
        long moved =
                span.months() == 0 && span.days() == 0
                        ? instant
                        : Times.toUtc(
                                add(
                                        Times.toLocal(instant, context.zone()),
                                        new Interval(span.months(), span.days(), 0)),
                                context.zone());
        return add(moved, new Interval(0, 0, span.micros()));
    }

    public static long subtractInZone(Context context, long instant, Interval span) {
        return addInZone(context, instant, negate(span));
    }

    public static Interval between(long later, long earlier) {
        requireFinite(Times.isFinite(later) && Times.isFinite(earlier));
        long micros = IntegerFunctions.subtract(later, earlier);
        return new Interval(
                0, (int) (micros / Times.MICROS_PER_DAY), micros % Times.MICROS_PER_DAY);
    }

    public static Interval negate(Interval span) {
        return new Interval(
                IntegerFunctions.negate(span.months()),
                IntegerFunctions.negate(span.days()),
                IntegerFunctions.negate(span.micros()));
    }

    public static @Nullable BigDecimal extract(String field, int date) {
        return extract(field, add(date, new Interval(0, 0, 0)));
    }

    public static @Nullable BigDecimal extract(String field, long timestamp) {
        if (!Times.isFinite(timestamp)) {
            return null;
        }
        LocalDateTime time = Times.toDateTime(timestamp);
        return switch (field.toLowerCase(Locale.ROOT)) {
            case "year" ->
                    BigDecimal.valueOf(time.getYear() > 0 ? time.getYear() : time.getYear() - 1);
            case "month" -> BigDecimal.valueOf(time.getMonthValue());
            case "day" -> BigDecimal.valueOf(time.getDayOfMonth());
            case "dow" -> BigDecimal.valueOf(time.getDayOfWeek().getValue() % 7);
            case "hour" -> BigDecimal.valueOf(time.getHour());
            case "minute" -> BigDecimal.valueOf(time.getMinute());
            case "second" ->
                    BigDecimal.valueOf(Math.floorMod(timestamp, Times.MICROS_PER_MINUTE), 6);
            case "epoch" -> BigDecimal.valueOf(timestamp, 6);
            default ->
                    throw SqlState.FEATURE_NOT_SUPPORTED.error(
                            "unit \"" + field + "\" is not supported");
        };
    }

    private static void requireFinite(boolean finite) {
        if (!finite) {
            throw SqlState.DATETIME_FIELD_OVERFLOW.error("cannot subtract infinite dates");
        }
    }
}
