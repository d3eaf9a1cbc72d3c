package dev.holdfast.sql.datapackage;

import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.Month;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads dates and times by a pattern of C's {@code strptime}. */
final class TimePattern {
    /** Two digits below this are a year from 2000 on, as in POSIX. */
    private static final int FIRST_SHORT_YEAR = 69;

    private final Pattern pattern;

    /** The directive of each group. */
    private final StringBuilder directives = new StringBuilder();

    TimePattern(String format) {
        StringBuilder regex = new StringBuilder();
        Matcher part = Pattern.compile("(?s)%.?|\\s+|[^%\\s]+").matcher(format);
        while (part.find()) {
            regex.append(translate(part.group()));
        }
        if (directives.isEmpty()) {
            throw new Untranslatable("\"" + format + "\" is no pattern of strptime");
        }
        this.pattern = Pattern.compile(regex.toString(), Pattern.CASE_INSENSITIVE);
    }

    private String translate(String part) {
        String group =
                switch (part) {
                    case "%Y" -> "\\d{4}";
                    case "%y" -> "\\d\\d";
                    case "%m", "%I" -> "1[0-2]|0?[1-9]";
                    case "%d" -> "3[01]|[12]\\d|0?[1-9]";
                    case "%j" -> "\\d{1,3}";
                    case "%H" -> "2[0-3]|[01]?\\d";
                    case "%M", "%S" -> "[0-5]?\\d";
                    case "%f" -> "\\d{1,6}";
                    case "%p" -> "am|pm";
                    case "%z" -> "z|[-+]\\d\\d:?[0-5]\\d";
                    case "%Z" -> "utc|gmt";
                    case "%b", "%B" -> names(Month.values(), part.equals("%b"));
                    case "%a", "%A" -> names(DayOfWeek.values(), part.equals("%a"));
                    default -> null;
                };
        if (group != null) {
            directives.append(part.charAt(1));
            return "(" + group + ")";
        } else if (part.startsWith("%") && !part.equals("%%")) {
            throw new Untranslatable("the directive " + part + " is not supported");
        }
        return part.isBlank() ? "\\s+" : Pattern.quote(part.replace("%%", "%"));
    }

    private static String names(Enum<?>[] all, boolean shortened) {
        return Arrays.stream(all)
                .map(each -> shortened ? each.name().substring(0, 3) : each.name())
                .collect(Collectors.joining("|"));
    }

    /** The value in the form of ISO 8601, or null if the text does not fit the pattern. */
    @Nullable String read(String text, boolean withDate, boolean withTime) {
        Matcher found = pattern.matcher(text);
        if (!found.matches()) {
            return null;
        }
        try {
            String date = date(found).toString();
            int hour =
                    part(found, 'I').isEmpty()
                            ? number(found, 'H', 0)
                            : number(found, 'I', 0) % 12
                                    + (part(found, 'p').equalsIgnoreCase("pm") ? 12 : 0);
            String time =
                    hour
                            + ":"
                            + number(found, 'M', 0)
                            + ":"
                            + number(found, 'S', 0)
                            + "."
                            + part(found, 'f')
                            + "0";
            return !withTime
                    ? date
                    : !withDate
                            ? time
                            : date
                                    + " "
                                    + time
                                    + (part(found, 'z').isEmpty() ? "Z" : part(found, 'z'));
        } catch (DateTimeException noSuchDay) {
            return null;
        }
    }

    private LocalDate date(Matcher found) {
        int shortYear = number(found, 'y', -1);
        int year =
                number(
                        found,
                        'Y',
                        shortYear >= 0 && shortYear < FIRST_SHORT_YEAR
                                ? 2000 + shortYear
                                : 1900 + Math.max(0, shortYear));
        if (!part(found, 'j').isEmpty()) {
            return LocalDate.ofYearDay(year, number(found, 'j', 1));
        }
        String name = (part(found, 'b') + part(found, 'B')).toUpperCase(Locale.ROOT);
        int month =
                Arrays.stream(Month.values())
                        .filter(each -> each.name().startsWith(name))
                        .findFirst()
                        .orElse(Month.JANUARY)
                        .getValue();
        return LocalDate.of(year, number(found, 'm', month), number(found, 'd', 1));
    }

    private String part(Matcher found, char directive) {
        int place = directives.indexOf(String.valueOf(directive));
        return place < 0 ? "" : found.group(place + 1);
    }

    private int number(Matcher found, char directive, int absent) {
        String digits = part(found, directive);
        return digits.isEmpty() ? absent : Integer.parseInt(digits);
    }
}
