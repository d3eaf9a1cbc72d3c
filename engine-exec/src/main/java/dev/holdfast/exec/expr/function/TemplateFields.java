package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Times;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.temporal.ChronoField;
import java.util.EnumMap;
import java.util.Map;

/**
 * The fields that a template has found in a text, and the date and time that they come to. A field
 * of 0 counts as one that was not given.
 */
final class TemplateFields {
    enum Field {
        YEAR,
        CENTURY,
        BC,
        MONTH,
        WEEK_OF_YEAR,
        WEEK_OF_MONTH,
        DAY_OF_YEAR,
        DAY,
        WEEKDAY,
        JULIAN_DAY,
        HOUR,
        PM,
        MINUTE,
        SECOND,
        SECOND_OF_DAY,
        MILLISECOND,
        MICROSECOND,
        ZONE_HOUR,
        ZONE_MINUTE
    }

    private final String text;
    private final Map<Field, Integer> values = new EnumMap<>(Field.class);

    /** Whether the year, the week and the day of the year are those of ISO 8601. */
    boolean isoWeeks;

    boolean twelveHours;

    /** Whether the year has at most two digits, so that a century completes it. */
    boolean shortYear;

    TemplateFields(String text) {
        this.text = text;
    }

    void set(Field field, int value, String pattern) {
        if (get(field) != 0 && get(field) != value) {
            throw SqlState.INVALID_DATETIME_FORMAT.error(
                    "conflicting values for \"" + pattern + "\" field in formatting string");
        }
        values.put(field, value);
    }

    int date() {
        try {
            return Times.date(day().toEpochDay());
        } catch (DateTimeException e) {
            throw outOfRange().because(e);
        }
    }

    long time() {
        int seconds = get(Field.SECOND_OF_DAY);
        int hour = given(Field.HOUR, seconds / 3600);
        int minute = given(Field.MINUTE, seconds / 60 % 60);
        int second = given(Field.SECOND, seconds % 60);
        if (twelveHours) {
            if (hour < 1 || hour > 12) {
                throw SqlState.INVALID_DATETIME_FORMAT
                        .error("hour \"" + hour + "\" is invalid for the 12-hour clock")
                        .withHint("Use the 24-hour clock, or give an hour between 1 and 12.");
            }
            hour = hour % 12 + 12 * get(Field.PM);
        }
        long micros = get(Field.MILLISECOND) * 1000L + get(Field.MICROSECOND);
        if (hour < 0
                || hour > 23
                || minute < 0
                || minute > 59
                || second < 0
                || second > 59
                || micros < 0
                || micros >= Times.MICROS_PER_SECOND) {
            throw outOfRange();
        }
        return ((hour * 60L + minute) * 60 + second) * Times.MICROS_PER_SECOND + micros;
    }

    /** The zone's distance from UTC, in microseconds. */
    long offset() {
        int hours = get(Field.ZONE_HOUR);
        int minutes = get(Field.ZONE_MINUTE);
        if (hours < 0 || hours > 15 || minutes < 0 || minutes > 59) {
            throw SqlState.INVALID_TIME_ZONE_DISPLACEMENT.error(
                    "time zone displacement out of range: \"" + text + "\"");
        }
        return (hours * 60L + minutes) * Times.MICROS_PER_MINUTE;
    }

    SqlException outOfRange() {
        return SqlState.DATETIME_FIELD_OVERFLOW.error(
                "date/time field value out of range: \"" + text + "\"");
    }

    /** A month or a day that is given replaces the one that other fields imply. */
    private LocalDate day() {
        int week = get(Field.WEEK_OF_YEAR);
        long dayOfYear =
                week == 0
                        ? get(Field.DAY_OF_YEAR)
                        : (week - 1L) * 7 + (isoWeeks ? given(Field.WEEKDAY, 1) : 1);
        LocalDate implied =
                get(Field.JULIAN_DAY) != 0
                        ? LocalDate.ofEpochDay(
                                (long) get(Field.JULIAN_DAY) - TimeFields.JULIAN_DAY_OF_EPOCH)
                        : LocalDate.of(year(), 1, 1);
        int month = given(Field.MONTH, implied.getMonthValue());
        int weekOfMonth = get(Field.WEEK_OF_MONTH);
        if (weekOfMonth < 0 || weekOfMonth > 5) {
            throw outOfRange();
        }
        int day =
                weekOfMonth != 0 ? weekOfMonth * 7 - 6 : given(Field.DAY, implied.getDayOfMonth());
        if (dayOfYear != 0 && (month <= 1 || day <= 1)) {
            if (implied.getYear() == 0 && get(Field.BC) == 0 && !(isoWeeks && week != 0)) {
                throw SqlState.INVALID_DATETIME_FORMAT.error(
                        "cannot calculate day of year without year information");
            } else if (isoWeeks) {
                return implied.withDayOfYear(4).with(DayOfWeek.MONDAY).plusDays(dayOfYear - 1);
            }
            LocalDate counted = implied.with(ChronoField.DAY_OF_YEAR, dayOfYear);
            month = month <= 1 ? counted.getMonthValue() : month;
            day = day <= 1 ? counted.getDayOfMonth() : day;
        }
        return LocalDate.of(implied.getYear(), month, day);
    }

    /** Counts 1 BC as the year 0. */
    private int year() {
        long year = get(Field.YEAR);
        long century = get(Field.CENTURY);
        if (century != 0 && (year == 0 || shortYear)) {
            long within =
                    year == 0
                            ? (get(Field.BC) == 1 || century < 0 ? 100 : 1)
                            : (year + 99) % 100 + 1;
            year = Long.signum(century) * ((Math.abs(century) - 1) * 100 + within);
        }
        year = get(Field.BC) == 1 ? -year : year;
        return ChronoField.YEAR.checkValidIntValue(year < 0 ? year + 1 : year);
    }

    private int get(Field field) {
        return values.getOrDefault(field, 0);
    }

    private int given(Field field, int otherwise) {
        return get(field) == 0 ? otherwise : get(field);
    }
}
