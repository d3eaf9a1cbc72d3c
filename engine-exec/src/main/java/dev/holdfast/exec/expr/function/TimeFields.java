package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TimeUnits;
import dev.holdfast.core.type.Times;
import dev.holdfast.core.type.TypeKind;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.temporal.IsoFields;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** EXTRACT, and {@code date_part}, which gives the same in double precision. */
public final class TimeFields {
    static final long JULIAN_DAY_OF_EPOCH = 2_440_588;
    private static final long SECONDS_PER_DAY = 86_400;
    private static final long SECONDS_PER_YEAR = 31_557_600;

    /** The fields that grow without end, and so are infinite for an infinite date. */
    private static final Set<String> GROWING =
            Set.of("epoch", "year", "isoyear", "decade", "century", "millennium", "julian");

    private TimeFields() {}

    static void define(BuiltInFunctions.Family family) {
        for (String type : List.of("date", "time", "timestamp", "interval")) {
            family.immutable("extract(text," + type + ") numeric", "extract");
            family.immutable("date_part(text," + type + ") float8", "extract");
        }
        family.stable("extract(text,timestamptz) numeric", "extract");
        family.stable("date_part(text,timestamptz) float8", "extract");
    }

    public static @Nullable Object extract(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        Object value = arguments[1];
        if (!(arguments[0] instanceof String name) || value == null) {
            return null;
        }
        SqlType type = call.function().parameter(1);
        String unit = TimeUnits.named(name, type);
        boolean exact = call.type().kind() == TypeKind.NUMERIC;
        if (type.kind() == TypeKind.DATE && !exact) {
            value = Casts.convert(value, type, SqlType.TIMESTAMP, false, context.zone());
            type = SqlType.TIMESTAMP;
        }
        if ((value instanceof Integer date && !Times.isFinite(date))
                || (value instanceof Long moment && !Times.isFinite(moment))) {
            return GROWING.contains(unit)
                    ? Casts.convert(
                            ((Number) value).doubleValue() * Double.POSITIVE_INFINITY,
                            SqlType.DOUBLE,
                            call.type(),
                            false,
                            context.zone())
                    : null;
        }
        BigDecimal field = field(unit, type.kind(), value, context.zone());
        if (field == null) {
            throw TimeUnits.unsupported(unit, type);
        }
        return exact ? field : (Object) field.doubleValue();
    }

    private static @Nullable BigDecimal field(
            String unit, TypeKind kind, Object value, ZoneId zone) {
        if (value instanceof Interval span) {
            return ofInterval(unit, span);
        }
        if (value instanceof Integer date) {
            return ofDay(unit, date);
        }
        long micros = (Long) value;
        if (unit.equals("epoch")) {
            return BigDecimal.valueOf(micros, 6);
        }
        if (kind == TypeKind.TIME) {
            return ofClock(unit, micros);
        }
        long local = kind == TypeKind.TIMESTAMPTZ ? Times.toLocal(micros, zone) : micros;
        long offset = (local - micros) / Times.MICROS_PER_SECOND;
        long clock = Math.floorMod(local, Times.MICROS_PER_DAY);
        long day = Math.floorDiv(local, Times.MICROS_PER_DAY);
        if (unit.startsWith("timezone")) {
            return kind != TypeKind.TIMESTAMPTZ
                    ? null
                    : BigDecimal.valueOf(
                            unit.endsWith("hour")
                                    ? offset / 3600
                                    : unit.endsWith("minute") ? offset / 60 % 60 : offset);
        }
        if (unit.equals("julian")) {
            return NumericFunctions.divide(
                            BigDecimal.valueOf(clock), BigDecimal.valueOf(Times.MICROS_PER_DAY))
                    .add(BigDecimal.valueOf(day + JULIAN_DAY_OF_EPOCH));
        }
        return TimeUnits.micros(unit) > 0 ? ofClock(unit, clock) : ofDay(unit, day);
    }

    private static @Nullable BigDecimal ofClock(String unit, long micros) {
        return switch (unit) {
            case "hour" -> BigDecimal.valueOf(micros / Times.MICROS_PER_HOUR);
            case "minute" -> BigDecimal.valueOf(micros / Times.MICROS_PER_MINUTE % 60);
            case "second" -> BigDecimal.valueOf(micros % Times.MICROS_PER_MINUTE, 6);
            case "milliseconds" -> BigDecimal.valueOf(micros % Times.MICROS_PER_MINUTE, 3);
            case "microseconds" -> BigDecimal.valueOf(micros % Times.MICROS_PER_MINUTE);
            default -> null;
        };
    }

    private static @Nullable BigDecimal ofDay(String unit, long epochDay) {
        LocalDate day = LocalDate.ofEpochDay(epochDay);
        return switch (unit) {
            case "epoch" -> BigDecimal.valueOf(epochDay * SECONDS_PER_DAY);
            case "julian" -> BigDecimal.valueOf(epochDay + JULIAN_DAY_OF_EPOCH);
            case "day" -> BigDecimal.valueOf(day.getDayOfMonth());
            case "dow" -> BigDecimal.valueOf(day.getDayOfWeek().getValue() % 7);
            case "isodow" -> BigDecimal.valueOf(day.getDayOfWeek().getValue());
            case "doy" -> BigDecimal.valueOf(day.getDayOfYear());
            case "week" -> BigDecimal.valueOf(day.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR));
            case "month" -> BigDecimal.valueOf(day.getMonthValue());
            case "quarter" -> BigDecimal.valueOf(day.get(IsoFields.QUARTER_OF_YEAR));
            case "year" -> ordinal(day.getYear(), 1);
            case "isoyear" -> ordinal(day.get(IsoFields.WEEK_BASED_YEAR), 1);
            case "decade" -> BigDecimal.valueOf(Math.floorDiv(day.getYear(), 10));
            case "century" -> ordinal(day.getYear(), 100);
            case "millennium" -> ordinal(day.getYear(), 1000);
            default -> null;
        };
    }

    /** Years, centuries and millennia are counted from 1 and from -1: there is no number 0. */
    private static BigDecimal ordinal(int year, int years) {
        return BigDecimal.valueOf(Math.floorDiv(year - 1, years) + (year > 0 ? 1 : 0));
    }

    private static @Nullable BigDecimal ofInterval(String unit, Interval span) {
        int months = span.months();
        return switch (unit) {
            case "epoch" ->
                    BigDecimal.valueOf(span.micros(), 6)
                            .add(
                                    BigDecimal.valueOf(
                                            months / 12 * SECONDS_PER_YEAR
                                                    + ((long) (months % 12)
                                                                            * Interval
                                                                                    .DAYS_PER_MONTH
                                                                    + span.days())
                                                            * SECONDS_PER_DAY));
            case "day" -> BigDecimal.valueOf(span.days());
            case "week" -> BigDecimal.valueOf(span.days() / 7);
            case "month" -> BigDecimal.valueOf(months % 12);
            case "quarter" -> BigDecimal.valueOf(months % 12 / 3 + (months < 0 ? -1 : 1));
            case "year", "decade", "century", "millennium" ->
                    BigDecimal.valueOf(months / TimeUnits.months(unit));
            default -> ofClock(unit, span.micros());
        };
    }
}
