package dev.holdfast.core.type;

import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.temporal.TemporalAdjusters;
import java.util.Locale;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A POSIX zone with summer time, such as {@code CET-1CEST,M3.5.0,M10.5.0/3}. The text counts its
 * offsets west of UTC; the fields count east.
 */
record PosixZone(int standard, int summer, Change start, Change end) implements ZoneOffsets {
    private static final String CLOCK = "[+-]?\\d{1,9}+(?::\\d{1,9}+){0,2}+";
    private static final String CHANGE = "(?:M\\d\\d?\\.\\d\\.\\d|J?\\d{1,3})(?:/" + CLOCK + ")?";
    private static final Pattern SPECIFICATION =
            Pattern.compile(
                    "(?:<[^>]*+>|(?!<)[^\\d,+-]*+)(?<standard>"
                            + CLOCK
                            + ")"
                            + "(?:(?<name><[^>]++>|(?![<:])[^\\d,+-]++)(?<summer>"
                            + CLOCK
                            + ")?"
                            + "(?:,(?<start>"
                            + CHANGE
                            + "),(?<end>"
                            + CHANGE
                            + "))?)?");
    private static final int SECONDS_PER_HOUR = 3600;
    private static final int SECONDS_PER_DAY = 86_400;
    private static final int MAX_HOURS = 167;

    /** A yearly change of the clocks, at a wall-clock time in seconds. */
    record Change(IntFunction<LocalDate> dayInYear, int time) {
        long localSecond(int year) {
            return dayInYear.apply(year).toEpochDay() * SECONDS_PER_DAY + time;
        }
    }

    /** Null unless the text is a POSIX zone. Summer time without dates follows the USA's. */
    static @Nullable ZoneOffsets parse(String text) {
        Matcher parts = SPECIFICATION.matcher(text.toUpperCase(Locale.ROOT));
        if (!parts.matches()) {
            return null;
        }
        try {
            int standard = -seconds(parts.group("standard"));
            if (parts.group("name") == null) {
                return new Fixed(standard);
            }
            return new PosixZone(
                    standard,
                    parts.group("summer") == null
                            ? standard + SECONDS_PER_HOUR
                            : -seconds(parts.group("summer")),
                    change(Objects.requireNonNullElse(parts.group("start"), "M3.2.0")),
                    change(Objects.requireNonNullElse(parts.group("end"), "M11.1.0")));
        } catch (DateTimeException outOfRange) {
            return null;
        }
    }

    @Override
    public int atInstant(long second) {
        int year =
                LocalDate.ofEpochDay(Math.floorDiv(second + standard, SECONDS_PER_DAY)).getYear();
        long from = start.localSecond(year) - standard;
        long to = end.localSecond(year) - summer;
        boolean inSummer =
                from < to ? second >= from && second < to : second >= from || second < to;
        return inSummer ? summer : standard;
    }

    @Override
    public int atLocal(long second) {
        int lesser = Math.min(standard, summer);
        int greater = Math.max(standard, summer);
        return atInstant(second - greater) == greater && atInstant(second - lesser) == greater
                ? greater
                : lesser;
    }

    @Override
    public boolean isFixed() {
        return standard == summer;
    }

    private static Change change(String text) {
        String[] parts = text.split("/", -1);
        return new Change(
                day(parts[0]), parts.length > 1 ? seconds(parts[1]) : 2 * SECONDS_PER_HOUR);
    }

    private static IntFunction<LocalDate> day(String text) {
        if (text.startsWith("M")) {
            String[] parts = text.substring(1).split("\\.", -1);
            int month = number(parts[0], 1, 12);
            int week = number(parts[1], 1, 5);
            DayOfWeek weekday = DayOfWeek.SUNDAY.plus(number(parts[2], 0, 6));
            return year ->
                    LocalDate.of(year, month, 1)
                            .with(
                                    TemporalAdjusters.dayOfWeekInMonth(
                                            week == 5 ? -1 : week, weekday));
        } else if (text.startsWith("J")) {
            // This form never counts 29 February, so it is the day of a common year.
            return LocalDate.ofYearDay(1970, number(text.substring(1), 1, 365))::withYear;
        }
        int days = number(text, 0, 365);
        return year -> LocalDate.of(year, 1, 1).plusDays(days);
    }

    private static int seconds(String clock) {
        boolean negative = clock.startsWith("-");
        String[] parts = clock.substring(negative ? 1 : 0).split(":", -1);
        int seconds =
                number(parts[0], 0, MAX_HOURS) * SECONDS_PER_HOUR
                        + (parts.length > 1 ? number(parts[1], 0, 59) * 60 : 0)
                        + (parts.length > 2 ? number(parts[2], 0, 60) : 0);
        return negative ? -seconds : seconds;
    }

    private static int number(String digits, int least, int greatest) {
        int number = Integer.parseInt(digits);
        if (number < least || number > greatest) {
            throw new DateTimeException(digits + " is out of range");
        }
        return number;
    }
}
