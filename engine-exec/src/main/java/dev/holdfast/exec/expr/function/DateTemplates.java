package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.Times;
import dev.holdfast.core.type.Zones;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.IsoFields;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** {@code to_char} for dates, times and intervals. */
public final class DateTemplates {
    static final List<String> MONTHS =
            List.of(
                    "January",
                    "February",
                    "March",
                    "April",
                    "May",
                    "June",
                    "July",
                    "August",
                    "September",
                    "October",
                    "November",
                    "December");
    static final List<String> DAYS =
            List.of("Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday");
    private static final int NAME_WIDTH = 9;

    /** The parts that timestamps and intervals share. Only a timestamp has a {@code calendar}. */
    private record Parts(
            long year,
            int month,
            int day,
            long dayOfYear,
            long micros,
            @Nullable ZonedDateTime calendar,
            boolean zoned) {
        long hour() {
            return micros / Times.MICROS_PER_HOUR;
        }
    }

    private DateTemplates() {}

    static void define(BuiltInFunctions.Family family) {
        family.stable("to_char(timestamp,text) text", "ofLocal");
        family.stable("to_char(timestamptz,text) text", "ofInstant");
        family.stable("to_char(interval,text) text", "ofInterval");
        family.stable("to_char(time,text) text", "ofTime");
    }

    public static @Nullable String ofLocal(long local, String template) {
        return format(local, ZoneOffset.UTC, false, template);
    }

    public static @Nullable String ofInstant(EvalContext context, long instant, String template) {
        return format(instant, context.zone(), true, template);
    }

    public static @Nullable String ofTime(long time, String template) {
        return ofInterval(new Interval(0, 0, time), template);
    }

    public static @Nullable String ofInterval(Interval span, String template) {
        long days = (long) span.months() * Interval.DAYS_PER_MONTH + span.days();
        return format(
                new Parts(
                        span.months() / 12,
                        span.months() % 12,
                        span.days(),
                        days,
                        span.micros(),
                        null,
                        false),
                template);
    }

    private static @Nullable String format(
            long instant, ZoneId zone, boolean zoned, String template) {
        if (!Times.isFinite(instant)) {
            return null;
        }
        ZonedDateTime time = Times.toInstant(instant).atZone(zone);
        return format(
                new Parts(
                        yearOfEra(time.getYear()),
                        time.getMonthValue(),
                        time.getDayOfMonth(),
                        time.getDayOfYear(),
                        Times.micros(time.toLocalTime()),
                        time,
                        zoned),
                template);
    }

    private static @Nullable String format(Parts parts, String template) {
        StringBuilder text = new StringBuilder();
        for (DateTemplate.Item item : DateTemplate.of(template)) {
            String word = item.field().isEmpty() ? item.written() : word(item, parts);
            String number = word != null ? "" : number(item.field(), parts, item.bare());
            text.append(
                    word == null
                            ? number
                            : item.written().equals("TZ") ? word : inCaseOf(item.written(), word));
            if (!number.isEmpty() && !item.ordinal().isEmpty()) {
                text.append(inCaseOf(item.ordinal(), ordinal(number)));
            }
            Cancellation.checkIfLong(text.length());
        }
        return template.isEmpty() ? null : text.toString();
    }

    private static @Nullable String word(DateTemplate.Item item, Parts parts) {
        int width = item.bare() ? 0 : NAME_WIDTH;
        return switch (item.field()) {
            case "MONTH" -> filled(MONTHS.get(calendar(parts).getMonthValue() - 1), width);
            case "MON" -> MONTHS.get(calendar(parts).getMonthValue() - 1).substring(0, 3);
            case "DAY" -> filled(DAYS.get(weekday(parts) % 7), width);
            case "DY" -> DAYS.get(weekday(parts) % 7).substring(0, 3);
            case "RM" ->
                    parts.month == 0 && parts.year == 0
                            ? ""
                            : filled(
                                    RomanNumerals.format(
                                            Math.floorMod(
                                                            parts.month < 0 || parts.year < 0
                                                                    ? parts.month
                                                                    : parts.month - 1,
                                                            12)
                                                    + 1),
                                    item.bare() ? 0 : 4);
            case "AM", "PM" -> parts.hour() % 24 < 12 ? "AM" : "PM";
            case "A.M.", "P.M." -> parts.hour() % 24 < 12 ? "A.M." : "P.M.";
            case "AD", "BC" -> calendar(parts).getYear() > 0 ? "AD" : "BC";
            case "A.D.", "B.C." -> calendar(parts).getYear() > 0 ? "A.D." : "B.C.";
            case "TZ", "TZH", "TZM", "OF" -> zone(item, calendar(parts), parts.zoned);
            case "FX" -> "";
            default -> null;
        };
    }

    private static String zone(DateTemplate.Item item, ZonedDateTime time, boolean zoned) {
        int offset = time.getOffset().getTotalSeconds();
        String sign = offset < 0 ? "-" : "+";
        String minutes = padded(Math.abs(offset) / 60 % 60, 2, false);
        return switch (item.field()) {
            case "TZ" -> zoned ? Zones.abbreviation(time) : "";
            case "TZH" -> sign + padded(Math.abs(offset) / 3600, 2, false);
            case "TZM" -> minutes;
            default ->
                    sign
                            + padded(Math.abs(offset) / 3600, 2, item.bare())
                            + (offset % 3600 == 0 ? "" : ":" + minutes);
        };
    }

    private static String number(String field, Parts parts, boolean bare) {
        return switch (field) {
            case "YYYY", "YYY", "YY", "Y" -> year(parts.year, field.length(), bare);
            case "IYYY", "IYY", "IY", "I" ->
                    year(
                            yearOfEra(calendar(parts).get(IsoFields.WEEK_BASED_YEAR)),
                            field.length(),
                            bare);
            case "Y,YYY" ->
                    parts.year / 1000
                            + ","
                            + padded(parts.year % 1000, parts.year < 0 ? 2 : 3, false);
            case "CC" ->
                    padded(
                            parts.calendar == null
                                    ? parts.year / 100
                                    : (parts.year + 99)
                                            / 100
                                            * (parts.calendar.getYear() > 0 ? 1 : -1),
                            2,
                            bare);
            case "Q" -> parts.month == 0 ? "" : padded((parts.month - 1) / 3 + 1, 1, bare);
            case "MM" -> padded(parts.month, 2, bare);
            case "IW" -> padded(calendar(parts).get(IsoFields.WEEK_OF_WEEK_BASED_YEAR), 2, bare);
            case "WW" -> padded((parts.dayOfYear - 1) / 7 + 1, parts.dayOfYear < -12 ? 1 : 2, bare);
            case "W" -> padded((parts.day - 1L) / 7 + 1, 1, bare);
            case "IDDD" ->
                    padded(
                            (calendar(parts).get(IsoFields.WEEK_OF_WEEK_BASED_YEAR) - 1L) * 7
                                    + weekday(parts),
                            3,
                            bare);
            case "DDD" -> padded(parts.dayOfYear, parts.dayOfYear < 0 ? 2 : 3, bare);
            case "DD" -> padded(parts.day, parts.day < 0 ? 1 : 2, bare);
            case "D" -> padded(weekday(parts) % 7 + 1, 1, bare);
            case "ID" -> padded(weekday(parts), 1, bare);
            case "J" ->
                    padded(
                            calendar(parts).toLocalDate().toEpochDay()
                                    + TimeFields.JULIAN_DAY_OF_EPOCH,
                            1,
                            bare);
            case "HH24" -> padded(parts.hour(), 2, bare);
            case "HH12", "HH" -> padded(parts.hour() % 12 == 0 ? 12 : parts.hour() % 12, 2, bare);
            case "MI" -> padded(parts.micros / Times.MICROS_PER_MINUTE % 60, 2, bare);
            case "SS" -> padded(parts.micros / Times.MICROS_PER_SECOND % 60, 2, bare);
            case "SSSS", "SSSSS" -> padded(parts.micros / Times.MICROS_PER_SECOND, 1, bare);
            default -> {
                int digits = fractionDigits(field);
                long fraction =
                        parts.micros % Times.MICROS_PER_SECOND / Numerics.powerOfTen(6 - digits);
                yield padded(fraction, fraction < 0 ? digits - 1 : digits, false);
            }
        };
    }

    /** The digits of MS, US or one of FF1 to FF6. */
    static int fractionDigits(String field) {
        return field.equals("MS") ? 3 : field.equals("US") ? 6 : field.charAt(2) - '0';
    }

    private static ZonedDateTime calendar(Parts parts) {
        if (parts.calendar == null) {
            throw SqlState.INVALID_DATETIME_FORMAT
                    .error("invalid format specification for an interval value")
                    .withHint("Intervals are not tied to specific calendar dates.");
        }
        return parts.calendar;
    }

    private static int weekday(Parts parts) {
        return calendar(parts).getDayOfWeek().getValue();
    }

    private static int yearOfEra(int year) {
        return year > 0 ? year : 1 - year;
    }

    private static String year(long year, int digits, boolean bare) {
        return padded(digits == 4 ? year : year % Numerics.powerOfTen(digits), digits, bare);
    }

    private static String padded(long number, int width, boolean bare) {
        String digits = Long.toString(Math.abs(number));
        return (number < 0 ? "-" : "")
                + "0".repeat(bare ? 0 : Math.max(0, width - digits.length()))
                + digits;
    }

    private static String filled(String word, int width) {
        return word + " ".repeat(Math.max(0, width - word.length()));
    }

    static String ordinal(String number) {
        int last = number.charAt(number.length() - 1) - '0';
        boolean teen = number.length() > 1 && number.charAt(number.length() - 2) == '1';
        return teen || last > 3 ? "th" : List.of("th", "st", "nd", "rd").get(last);
    }

    static String inCaseOf(String written, String word) {
        if (written.equals(word)) {
            return word;
        }
        return written.equals(written.toUpperCase(Locale.ROOT))
                ? word.toUpperCase(Locale.ROOT)
                : Character.isLowerCase(written.charAt(0)) ? word.toLowerCase(Locale.ROOT) : word;
    }
}
