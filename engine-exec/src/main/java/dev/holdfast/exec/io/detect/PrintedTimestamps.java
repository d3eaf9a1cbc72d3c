package dev.holdfast.exec.io.detect;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Timestamps as programs print them by default, rewritten with the date first and a numeric offset
 * last. A zone's name beside an offset is dropped: the offset says the same, and is never
 * ambiguous.
 */
final class PrintedTimestamps {
    private static final String WEEKDAY = "(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun) ";
    private static final String MONTH = "(?<month>[A-Z][a-z]{2})";
    private static final String DAY = "(?<day>\\d\\d?)";
    private static final String YEAR = "(?<year>\\d{4})";
    private static final String TIME = "(?<time>\\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d++)?)?)";
    private static final String OFFSET = "[-+]\\d\\d(?::?\\d\\d)?";
    private static final String DATE = "(?<date>\\d{4}-\\d\\d-\\d\\d)";
    private static final String SPELLED = "${day} ${month} ${year} ${time}";

    private record Form(Pattern pattern, String standard) {
        Form(String pattern, String standard) {
            this(Pattern.compile(pattern), standard);
        }
    }

    private static final List<Form> FORMS =
            List.of(
                    // Go: 2024-03-05 14:30:00.5 +0100 CET m=+0.000012
                    new Form(
                            DATE
                                    + " "
                                    + TIME
                                    + " (?<zone>[-+]\\d{4}) (?:[A-Za-z]{1,6}|"
                                    + OFFSET
                                    + ")(?: m=[-+][\\d.]++)?",
                            "${date} ${time}${zone}"),
                    // Java's ZonedDateTime: 2024-03-05T14:30+01:00[Europe/Paris]
                    new Form(
                            DATE + "T" + TIME + "(?<zone>Z|" + OFFSET + ")\\[[-+:/\\w]++]",
                            "${date} ${time}${zone}"),
                    // Python's logging and Log4j: 2024-03-05 14:30:00,123
                    new Form(
                            DATE
                                    + "[ T](?<time>\\d\\d:\\d\\d:\\d\\d),(?<rest>\\d++(?:Z| ?"
                                    + OFFSET
                                    + ")?)",
                            "${date} ${time}.${rest}"),
                    // JavaScript: Tue Mar 05 2024 14:30:00 GMT+0100 (Central European Standard
                    // Time)
                    new Form(
                            WEEKDAY
                                    + MONTH
                                    + " "
                                    + DAY
                                    + " "
                                    + YEAR
                                    + " "
                                    + TIME
                                    + " (?:GMT|UTC)(?<zone>"
                                    + OFFSET
                                    + ")(?: \\(.*\\))?",
                            SPELLED + "${zone}"),
                    // Java's Date in a zone without a name, and Ruby: Tue Mar 05 14:30:00 GMT+01:00
                    // 2024
                    new Form(
                            WEEKDAY
                                    + MONTH
                                    + " {1,2}"
                                    + DAY
                                    + " "
                                    + TIME
                                    + " (?:GMT)?(?<zone>"
                                    + OFFSET
                                    + ") "
                                    + YEAR,
                            SPELLED + "${zone}"),
                    // Java's Date, C's ctime and Apache's error log: Tue Mar  5 14:30:00 CET 2024
                    new Form(
                            "\\[?"
                                    + WEEKDAY
                                    + MONTH
                                    + " {1,2}"
                                    + DAY
                                    + " "
                                    + TIME
                                    + "(?<zone>(?: [A-Z]{1,5})?) "
                                    + YEAR
                                    + "]?",
                            SPELLED + "${zone}"),
                    // The access log of a web server: [05/Mar/2024:14:30:00 +0100]
                    new Form(
                            "\\[?"
                                    + DAY
                                    + "/"
                                    + MONTH
                                    + "/"
                                    + YEAR
                                    + "[: ]"
                                    + TIME
                                    + " ?(?<zone>(?:"
                                    + OFFSET
                                    + ")?)]?",
                            SPELLED + "${zone}"));

    private PrintedTimestamps() {}

    /** The text itself, if it is in none of the forms. */
    static String standardize(String text) {
        if (text.indexOf(':') >= 0) {
            for (Form form : FORMS) {
                Matcher printed = form.pattern().matcher(text);
                if (printed.matches()) {
                    StringBuilder standard = new StringBuilder();
                    printed.appendReplacement(standard, form.standard());
                    return standard.toString();
                }
            }
        }
        return text;
    }
}
