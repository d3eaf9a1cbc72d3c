package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.Times;
import dev.holdfast.core.type.Zones;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongUnaryOperator;

/** The clock, and arithmetic on dates and times. */
public final class TimeFunctions {
    private static final long NANOS_BETWEEN_CHECKS = 10_000_000;

    private TimeFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.volatileFunction("pg_sleep_for(interval) text", "sleep");
        family.stable("date_add(timestamptz,interval) timestamptz", "addInZone");
        family.immutable("date_add(timestamptz,interval,text) timestamptz", "addInZone");
        family.stable("date_subtract(timestamptz,interval) timestamptz", "subtractInZone");
        family.immutable("date_subtract(timestamptz,interval,text) timestamptz", "subtractInZone");
        family.volatileFunction("pg_sleep(float8) text", "sleep");
        family.stable("now() timestamptz", "now");
        family.stable("transaction_timestamp() timestamptz", "now");
        family.stable("statement_timestamp() timestamptz", "statementTime");
        family.volatileFunction("clock_timestamp() timestamptz", "clock");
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
        family.immutable("+(interval,date) timestamp", "addTo");
        family.immutable("+(interval,timestamp) timestamp", "addTo");
        family.stable("+(interval,timestamptz) timestamptz", "addToInstant");
    }

    public static long now(EvalContext context) {
        return context.transactionTime();
    }

    public static long statementTime(EvalContext context) {
        return context.statementTime();
    }

    /** Gives empty text, as all functions do that are void in PostgreSQL. */
    public static String sleep(double seconds) {
        long start = System.nanoTime();
        for (long left = (long) (seconds * 1e9), total = left;
                left > 0;
                left = total - (System.nanoTime() - start)) {
            Cancellation.check();
            LockSupport.parkNanos(Math.min(left, NANOS_BETWEEN_CHECKS));
        }
        return "";
    }

    public static String sleep(Interval span) {
        return sleep(
                ((double) span.spanDays() * Times.MICROS_PER_DAY + (double) span.spanMicros())
                        / Times.MICROS_PER_SECOND);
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

    public static long addInZone(EvalContext context, long instant, Interval span) {
        ZoneId zone = context.zone();
        return addOnClock(
                instant,
                span,
                time -> Times.toLocal(time, zone),
                local -> Times.toUtc(local, zone));
    }

    public static long addInZone(long instant, Interval span, String zone) {
        return addOnClock(
                instant,
                span,
                time -> Zones.toLocal(zone, time),
                local -> Zones.toUtc(zone, local));
    }

    public static long subtractInZone(long instant, Interval span, String zone) {
        return addInZone(instant, negate(span), zone);
    }

    /** The months and then the days move the wall clock, and the rest is elapsed time. */
    private static long addOnClock(
            long instant, Interval span, LongUnaryOperator toLocal, LongUnaryOperator toUtc) {
        long moved = instant;
        if (span.months() != 0) {
            moved =
                    toUtc.applyAsLong(
                            add(toLocal.applyAsLong(moved), new Interval(span.months(), 0, 0)));
        }
        if (span.days() != 0) {
            moved =
                    toUtc.applyAsLong(
                            add(toLocal.applyAsLong(moved), new Interval(0, span.days(), 0)));
        }
        return add(moved, new Interval(0, 0, span.micros()));
    }

    public static long subtractInZone(EvalContext context, long instant, Interval span) {
        return addInZone(context, instant, negate(span));
    }

    public static Interval between(long later, long earlier) {
        requireFinite(Times.isFinite(later) && Times.isFinite(earlier));
        long micros = IntegerFunctions.subtract(later, earlier);
        return new Interval(
                0, (int) (micros / Times.MICROS_PER_DAY), micros % Times.MICROS_PER_DAY);
    }

    public static Interval negate(Interval span) {
        return IntervalFunctions.of(-(long) span.months(), -(long) span.days(), -span.micros());
    }

    public static long addTo(Interval span, int date) {
        return add(date, span);
    }

    public static long addTo(Interval span, long timestamp) {
        return add(timestamp, span);
    }

    public static long addToInstant(EvalContext context, Interval span, long instant) {
        return addInZone(context, instant, span);
    }

    static void requireFinite(boolean finite) {
        if (!finite) {
            throw SqlState.DATETIME_FIELD_OVERFLOW.error("cannot subtract infinite dates");
        }
    }
}
