package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.Times;
import java.util.Collections;
import org.jspecify.annotations.Nullable;

/** Arithmetic on intervals, and on times of day. */
public final class IntervalFunctions {
    private static final double SECONDS_PER_DAY = 86_400;

    private IntervalFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("+(interval,interval) interval", "add");
        family.immutable("-(interval,interval) interval", "subtract");
        family.immutable("*(interval,float8) interval", "multiply");
        family.immutable("*(float8,interval) interval", "multiply");
        family.immutable("/(interval,float8) interval", "divide");
        family.immutable("justify_hours(interval) interval", "justifyHours");
        family.immutable("justify_days(interval) interval", "justifyDays");
        family.immutable("justify_interval(interval) interval", "justify");
        for (int count = 0; count < 7; count++) {
            family.immutable(
                    "make_interval("
                            + String.join(",", Collections.nCopies(count, "int4"))
                            + ") interval",
                    "make");
        }
        family.immutable("make_interval(int4,int4,int4,int4,int4,int4,float8) interval", "make");
        family.immutable("+(time,interval) time", "addToTime");
        family.immutable("+(interval,time) time", "addToTime");
        family.immutable("-(time,interval) time", "subtractFromTime");
        family.immutable("-(time,time) interval", "between");
        family.immutable("+(date,time) timestamp", "combine");
        family.immutable("+(time,date) timestamp", "combine");
    }

    public static Interval add(Interval left, Interval right) {
        long micros = left.micros() + right.micros();
        if (((left.micros() ^ micros) & (right.micros() ^ micros)) < 0) {
            throw outOfRange();
        }
        return of((long) left.months() + right.months(), (long) left.days() + right.days(), micros);
    }

    public static Interval subtract(Interval left, Interval right) {
        return add(left, TimeFunctions.negate(right));
    }

    public static Interval multiply(Interval span, double factor) {
        return spread(
                span.months() * factor, span.days() * factor, (double) span.micros() * factor);
    }

    public static Interval multiply(double factor, Interval span) {
        return multiply(span, factor);
    }

    public static Interval divide(Interval span, double divisor) {
        IntegerFunctions.requireDivisor(divisor != 0);
        return spread(
                span.months() / divisor, span.days() / divisor, (double) span.micros() / divisor);
    }

    public static Interval justifyHours(Interval span) {
        long days = span.days() + Math.floorDiv(span.micros(), Times.MICROS_PER_DAY);
        boolean borrows = days < 0 && span.spanMicros() > 0;
        return of(
                span.months(),
                borrows ? days + 1 : days,
                span.spanMicros() - (borrows ? Times.MICROS_PER_DAY : 0));
    }

    public static Interval justifyDays(Interval span) {
        return ofDays((long) span.months() * Interval.DAYS_PER_MONTH + span.days(), span.micros());
    }

    public static Interval justify(Interval span) {
        boolean borrows = span.spanDays() < 0 && span.spanMicros() > 0;
        return ofDays(
                span.spanDays() + (borrows ? 1 : 0),
                span.spanMicros() - (borrows ? Times.MICROS_PER_DAY : 0));
    }

    /** Takes years, months, weeks, days, hours, minutes and seconds, as far as they are given. */
    public static @Nullable Object make(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        double[] fields = new double[7];
        for (int i = 0; i < arguments.length; i++) {
            if (!(arguments[i] instanceof Number field)) {
                return null;
            }
            fields[i] = field.doubleValue();
        }
        return add(
                of(
                        (long) (fields[0] * 12 + fields[1]),
                        (long) (fields[2] * 7 + fields[3]),
                        ((long) fields[4]) * Times.MICROS_PER_HOUR),
                add(
                        new Interval(0, 0, ((long) fields[5]) * Times.MICROS_PER_MINUTE),
                        spread(0, 0, fields[6] * Times.MICROS_PER_SECOND)));
    }

    public static long addToTime(long time, Interval span) {
        return (time + span.spanMicros()) % Times.MICROS_PER_DAY;
    }

    public static long addToTime(Interval span, long time) {
        return addToTime(time, span);
    }

    public static long subtractFromTime(long time, Interval span) {
        return Math.floorMod(time - span.spanMicros(), Times.MICROS_PER_DAY);
    }

    public static Interval between(long later, long earlier) {
        return new Interval(0, 0, later - earlier);
    }

    public static long combine(int date, long time) {
        return TimeFunctions.add(date, new Interval(0, 0, time));
    }

    public static long combine(long time, int date) {
        return combine(date, time);
    }

    /** The extreme number of microseconds is left out, so that every interval has a negative. */
    static Interval of(long months, long days, long micros) {
        if (months != (int) months || days != (int) days || micros == Long.MIN_VALUE) {
            throw outOfRange();
        }
        return new Interval((int) months, (int) days, micros);
    }

    static SqlException outOfRange() {
        return SqlState.DATETIME_FIELD_OVERFLOW.error("interval out of range");
    }

    private static Interval ofDays(long days, long micros) {
        return of(days / Interval.DAYS_PER_MONTH, days % Interval.DAYS_PER_MONTH, micros);
    }

    /**
     * Hands the fraction of each unit down to the next, rounding to a millionth as PostgreSQL does.
     */
    private static Interval spread(double months, double days, double micros) {
        double monthDays = millionths(months % 1 * Interval.DAYS_PER_MONTH);
        double seconds = millionths((days % 1 + monthDays % 1) * SECONDS_PER_DAY);
        double clock = Math.rint(micros + seconds % SECONDS_PER_DAY * Times.MICROS_PER_SECOND);
        if (!(Math.abs(clock) < 0x1p63 && Math.abs(days) < 0x1p32)) {
            throw outOfRange();
        }
        return of(
                (long) months,
                (long) days + (long) monthDays + (long) (seconds / SECONDS_PER_DAY),
                (long) clock);
    }

    private static double millionths(double value) {
        return Math.rint(value * 1e6) / 1e6;
    }
}
