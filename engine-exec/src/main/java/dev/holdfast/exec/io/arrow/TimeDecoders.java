package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.Times;
import dev.holdfast.core.vector.Vector;
import java.util.function.LongFunction;
import org.apache.arrow.vector.types.DateUnit;
import org.apache.arrow.vector.types.TimeUnit;
import org.apache.arrow.vector.types.pojo.ArrowType;

/** Decoders of Arrow's dates, times and spans. Nanoseconds are rounded to microseconds. */
final class TimeDecoders {
    private static final long MILLIS_PER_DAY = Times.MICROS_PER_DAY / 1000;

    /** Every day this near to 1970, about 6,500 years, is a date and has timestamps. */
    private static final long SAFE_DAYS = 2_400_000;

    private TimeDecoders() {}

    static ColumnDecoder date(ArrowType.Date type) {
        return type.getUnit() == DateUnit.MILLISECOND
                ? new FixedDecoder(SqlType.DATE, Long.SIZE, TimeDecoders::dateOfMillis)
                : new FixedDecoder(SqlType.DATE, Integer.SIZE, TimeDecoders::dateOfDays)
                        .unchangedWithin(-SAFE_DAYS, SAFE_DAYS);
    }

    private static void dateOfMillis(long at, Vector target, int row) {
        target.setLong(row, Times.date(Math.floorDiv(Memory.getLong(at), MILLIS_PER_DAY)));
    }

    private static void dateOfDays(long at, Vector target, int row) {
        int stored = Memory.getInt(at);
        // DuckDB writes -infinity as the negative of infinity.
        int day = stored == -Integer.MAX_VALUE ? Integer.MIN_VALUE : stored;
        target.setLong(row, Times.isFinite(day) ? Times.date(day) : day);
    }

    static ColumnDecoder time(ArrowType.Time type) {
        TimeUnit unit = type.getUnit();
        boolean narrow = unit == TimeUnit.SECOND || unit == TimeUnit.MILLISECOND;
        return new FixedDecoder(
                SqlType.TIME,
                narrow ? Integer.SIZE : Long.SIZE,
                (at, target, row) -> {
                    long micros =
                            micros(narrow ? Memory.getInt(at) : Memory.getLong(at), unit, "time");
                    if (micros < 0 || micros > Times.MICROS_PER_DAY) {
                        throw outOfRange("time");
                    }
                    target.setLong(row, micros);
                });
    }

    static ColumnDecoder timestamp(ArrowType.Timestamp type) {
        TimeUnit unit = type.getUnit();
        boolean local = type.getTimezone() == null || type.getTimezone().isEmpty();
        FixedDecoder decoder =
                new FixedDecoder(
                        local ? SqlType.TIMESTAMP : SqlType.TIMESTAMPTZ,
                        Long.SIZE,
                        (at, target, row) ->
                                target.setLong(row, timestamp(Memory.getLong(at), unit)));
        long safe = SAFE_DAYS * Times.MICROS_PER_DAY;
        return unit == TimeUnit.MICROSECOND ? decoder.unchangedWithin(-safe, safe) : decoder;
    }

    private static long timestamp(long value, TimeUnit unit) {
        // These are DuckDB's infinities. In nanoseconds they are ordinary times.
        if (Math.abs(value) == Long.MAX_VALUE && unit != TimeUnit.NANOSECOND) {
            return value > 0 ? Long.MAX_VALUE : Long.MIN_VALUE;
        }
        long micros = micros(value, unit, "timestamp");
        return Times.isFinite(micros) ? Times.timestamp(0, micros) : micros;
    }

    static ColumnDecoder duration(ArrowType.Duration type) {
        TimeUnit unit = type.getUnit();
        return intervals(
                Long.SIZE, at -> new Interval(0, 0, micros(Memory.getLong(at), unit, "interval")));
    }

    static ColumnDecoder interval(ArrowType.Interval type) {
        return switch (type.getUnit()) {
            case YEAR_MONTH -> intervals(Integer.SIZE, at -> new Interval(Memory.getInt(at), 0, 0));
            case DAY_TIME -> intervals(Long.SIZE, TimeDecoders::dayTime);
            case MONTH_DAY_NANO -> intervals(2 * Long.SIZE, TimeDecoders::monthDayNano);
        };
    }

    private static ColumnDecoder intervals(int bits, LongFunction<Interval> reader) {
        return new FixedDecoder(
                SqlType.INTERVAL, bits, (at, target, row) -> target.set(row, reader.apply(at)));
    }

    private static Interval dayTime(long at) {
        return new Interval(0, Memory.getInt(at), Memory.getInt(at + Integer.BYTES) * 1000L);
    }

    private static Interval monthDayNano(long at) {
        long micros = micros(Memory.getLong(at + Long.BYTES), TimeUnit.NANOSECOND, "interval");
        return new Interval(Memory.getInt(at), Memory.getInt(at + Integer.BYTES), micros);
    }

    private static long micros(long value, TimeUnit unit, String what) {
        try {
            return switch (unit) {
                case SECOND -> Math.multiplyExact(value, Times.MICROS_PER_SECOND);
                case MILLISECOND -> Math.multiplyExact(value, 1000L);
                case MICROSECOND -> value;
                case NANOSECOND -> Math.floorDiv(value, 1000) + Math.floorMod(value, 1000) / 500;
            };
        } catch (ArithmeticException e) {
            throw outOfRange(what).because(e);
        }
    }

    private static SqlException outOfRange(String what) {
        return SqlState.DATETIME_FIELD_OVERFLOW.error(what + " out of range");
    }
}
