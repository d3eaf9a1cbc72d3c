package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Dates and times as text. Ambiguous dates are read month first, and all are printed as ISO. */
final class DateTimeText {
    private static final String DATE =
            "(?:(?<first>\\d{1,7}|[a-z]{3,9})[-/. ](?<second>\\d{1,2}|[a-z]{3,9}),?[-/. ](?<third>\\d{1,7})|(?<packed>\\d{8}|\\d{6}))";
    private static final String CLOCK =
            "(?<hour>\\d{1,2}(?=:)|\\d\\d(?=(?:\\d\\d){1,2}(?!\\d))):?(?<minute>\\d{1,2})(?::?(?<seconds>\\d{1,2}(?:\\.\\d*)?))?\\s*(?<half>[ap]m(?![a-z]))?";
    private static final String WEEKDAY =
            "(?:(?:sun|mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?)(?:day)?,?\\s+)?";
    private static final String ZONE =
            "\\s*(?<zone>[+-]\\d{1,2}(?::?\\d\\d){0,2}|(?!bc$|ad$)[a-z][a-z_/-]*+(?:\\+?\\d{1,2}(?::\\d\\d)?)?)?";
    private static final Pattern TIMESTAMP =
            Pattern.compile(
                    WEEKDAY + DATE + "(?:(?:t|\\s+)" + CLOCK + ")?" + ZONE + "\\s*(?<era>bc|ad)?",
                    Pattern.CASE_INSENSITIVE);
    private static final Pattern TIME =
            Pattern.compile("(?:" + DATE + "\\s+|t)?" + CLOCK + ZONE, Pattern.CASE_INSENSITIVE);

    private static final Pattern CLOCK_WORD =
            Pattern.compile("\\s*(now|today|tomorrow|yesterday)\\b", Pattern.CASE_INSENSITIVE);

    private DateTimeText() {}

    /** Spells out now, today, tomorrow and yesterday by the system's clock. */
    static String withClockWords(String text, ZoneId zone) {
        Matcher word =
                text.isEmpty() || Character.isDigit(text.charAt(0))
                        ? null
                        : CLOCK_WORD.matcher(text);
        if (word == null || !word.lookingAt()) {
            return text;
        }
        String name = word.group(1).toLowerCase(Locale.ROOT);
        return (name.equals("now")
                        ? formatTimestamp(Times.timestamp(Instant.now()), zone)
                        : LocalDate.now(zone)
                                .plusDays(
                                        name.equals("today") ? 0 : name.equals("tomorrow") ? 1 : -1)
                                .toString())
                + text.substring(word.end());
    }

    static int parseDate(String text) {
        Long special = special(text);
        if (special != null) {
            return (int) Math.max(Integer.MIN_VALUE, Math.min(Integer.MAX_VALUE, special));
        }
        Matcher match = match(TIMESTAMP, text, "date");
        // The time and the zone are dropped, but they must be well formed.
        clock(match, text);
        zone(match, text, "date");
        return Times.date(day(match, text, "date"));
    }

    static long parseTime(String text) {
        if (text.trim().equalsIgnoreCase("allballs")) {
            return 0;
        }
        Matcher match = match(TIME, text, "time");
        zone(match, text, "time");
        return clock(match, text);
    }

    /** Reads an instant if {@code sessionZone} is given, and a wall-clock time if not. */
    static long parseTimestamp(String text, @Nullable ZoneId sessionZone) {
        Long special = special(text);
        if (special != null) {
            return special;
        }
        String type = sessionZone == null ? "timestamp" : "timestamp with time zone";
        Matcher match = match(TIMESTAMP, text, type);
        long local = Times.timestamp(day(match, text, type), clock(match, text));
        ZoneId written = zone(match, text, type);
        return sessionZone == null
                ? local
                : Times.toUtc(local, written == null ? sessionZone : written);
    }

    static String formatDate(int date) {
        if (!Times.isFinite(date)) {
            return date > 0 ? "infinity" : "-infinity";
        }
        return withDay(date, "");
    }

    /** Hours are not wrapped, so this also prints the clock part of an interval. */
    static String formatTime(long micros) {
        StringBuilder text = new StringBuilder();
        pad(text, micros / Times.MICROS_PER_HOUR, 2).append(':');
        pad(text, micros / Times.MICROS_PER_MINUTE % 60, 2).append(':');
        pad(text, micros / Times.MICROS_PER_SECOND % 60, 2);
        if (micros % Times.MICROS_PER_SECOND != 0) {
            pad(text.append('.'), micros % Times.MICROS_PER_SECOND, 6);
            while (text.charAt(text.length() - 1) == '0') {
                text.setLength(text.length() - 1);
            }
        }
        return text.toString();
    }

    static String formatTimestamp(long timestamp, @Nullable ZoneId zone) {
        if (!Times.isFinite(timestamp)) {
            return timestamp > 0 ? "infinity" : "-infinity";
        }
        long local = zone == null ? timestamp : Times.toLocal(timestamp, zone);
        String clock = " " + formatTime(Math.floorMod(local, Times.MICROS_PER_DAY));
        if (zone != null) {
            clock +=
                    (local < timestamp ? "-" : "+")
                            + formatTime(Math.abs(local - timestamp)).replaceFirst("(:00)+$", "");
        }
        return withDay(Math.floorDiv(local, Times.MICROS_PER_DAY), clock);
    }

    private static String withDay(long epochDay, String clock) {
        LocalDate day = LocalDate.ofEpochDay(epochDay);
        StringBuilder text = new StringBuilder();
        pad(text, day.getYear() > 0 ? day.getYear() : 1 - day.getYear(), 4).append('-');
        pad(text, day.getMonthValue(), 2).append('-');
        return pad(text, day.getDayOfMonth(), 2)
                .append(clock)
                .append(day.getYear() > 0 ? "" : " BC")
                .toString();
    }

    private static StringBuilder pad(StringBuilder text, long number, int width) {
        String digits = Long.toString(number);
        return text.append("0".repeat(Math.max(0, width - digits.length()))).append(digits);
    }

    private static @Nullable Long special(String text) {
        return switch (text.trim().toLowerCase(Locale.ROOT)) {
            case "infinity", "+infinity" -> Long.MAX_VALUE;
            case "-infinity" -> Long.MIN_VALUE;
            case "epoch" -> 0L;
            default -> null;
        };
    }

    private static Matcher match(Pattern pattern, String text, String type) {
        Matcher match = pattern.matcher(text.trim());
        if (!match.matches()) {
            throw invalid(text, type);
        }
        return match;
    }

    private static long day(Matcher match, String text, String type) {
        String packed = match.group("packed");
        int split = packed == null ? 0 : packed.length() - 4;
        String first = packed != null ? packed.substring(0, split) : match.group("first");
        String second = packed != null ? packed.substring(split, split + 2) : match.group("second");
        String third = packed != null ? packed.substring(split + 2) : match.group("third");
        boolean yearFirst = packed != null || (isNumber(first) && first.length() > 2);
        boolean monthFirst = !yearFirst && isNumber(second);
        String yearText = yearFirst ? first : third;
        String dayText = yearFirst ? third : monthFirst ? second : first;
        if (!isNumber(dayText)) {
            throw invalid(text, type);
        }
        int month = month(monthFirst ? first : second, text, type);
        int year = Integer.parseInt(yearText);
        if (yearText.length() <= 2 && !"bc".equalsIgnoreCase(match.group("era"))) {
            year += year < 70 ? 2000 : 1900;
        }
        if (year == 0) {
            throw overflow(text);
        }
        try {
            return LocalDate.of(
                            "bc".equalsIgnoreCase(match.group("era")) ? 1 - year : year,
                            month,
                            Integer.parseInt(dayText))
                    .toEpochDay();
        } catch (DateTimeException e) {
            throw overflow(text);
        }
    }

    private static int month(String field, String text, String type) {
        if (isNumber(field)) {
            return Integer.parseInt(field);
        }
        String name = field.toUpperCase(Locale.ROOT);
        for (Month month : Month.values()) {
            if (month.name().equals(name)
                    || ((name.length() == 3 || name.equals("SEPT"))
                            && month.name().startsWith(name))) {
                return month.getValue();
            }
        }
        throw invalid(text, type);
    }

    private static long clock(Matcher match, String text) {
        if (match.group("hour") == null) {
            return 0;
        }
        int hour = Integer.parseInt(match.group("hour"));
        int minute = Integer.parseInt(match.group("minute"));
        String seconds = match.group("seconds");
        long micros =
                seconds == null
                        ? 0
                        : new BigDecimal(seconds)
                                .movePointRight(6)
                                .setScale(0, RoundingMode.HALF_EVEN)
                                .longValue();
        String half = match.group("half");
        if (half != null) {
            if (hour > 12) {
                throw overflow(text);
            }
            hour = hour % 12 + (half.equalsIgnoreCase("pm") ? 12 : 0);
        }
        long total = hour * Times.MICROS_PER_HOUR + minute * Times.MICROS_PER_MINUTE + micros;
        if (minute > 59 || micros >= 61 * Times.MICROS_PER_SECOND || total > Times.MICROS_PER_DAY) {
            throw overflow(text);
        }
        return total;
    }

    private static @Nullable ZoneId zone(Matcher match, String text, String type) {
        String name = match.group("zone");
        if (name == null) {
            return null;
        }
        if (Character.isLetter(name.charAt(0))) {
            ZoneId zone =
                    Character.isDigit(name.charAt(name.length() - 1))
                            ? Zones.require(name)
                            : Zones.named(name);
            if (zone == null) {
                throw name.contains("/") ? Zones.unknown(name) : invalid(text, type);
            }
            return zone;
        }
        String digits = name.substring(1).replace(":", "");
        String even = digits.length() % 2 == 0 ? digits : "0" + digits;
        if (Integer.parseInt(even, 0, 2, 10) > 15 || !even.matches("..([0-5].)*")) {
            throw SqlState.INVALID_TIME_ZONE_DISPLACEMENT.error(
                    "time zone displacement out of range: \"" + text + "\"");
        }
        return ZoneOffset.of(name.charAt(0) + even);
    }

    private static boolean isNumber(String field) {
        return Character.isDigit(field.charAt(0));
    }

    private static SqlException invalid(String text, String type) {
        return SqlState.INVALID_DATETIME_FORMAT.error(
                "invalid input syntax for type " + type + ": \"" + text + "\"");
    }

    private static SqlException overflow(String text) {
        return SqlState.DATETIME_FIELD_OVERFLOW.error(
                "date/time field value out of range: \"" + text + "\"");
    }
}
