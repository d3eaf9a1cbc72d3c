package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The names of the fields of dates, times and intervals. */
public final class TimeUnits {
    private static final Map<String, String> BY_SPELLING = new HashMap<>();

    static {
        for (String spellings :
                List.of(
                        "microseconds microsecond us usec usecs usecond useconds",
                        "milliseconds millisecond ms msec msecs msecond mseconds",
                        "second seconds s sec secs",
                        "minute minutes m min mins",
                        "hour hours h hr hrs",
                        "day days d",
                        "week weeks w",
                        "month months mon mons",
                        "quarter qtr",
                        "year years y yr yrs",
                        "decade decades dec decs",
                        "century centuries c cent",
                        "millennium millennia mil mils",
                        "dow",
                        "isodow",
                        "doy",
                        "isoyear",
                        "julian j",
                        "epoch",
                        "timezone",
                        "timezone_hour",
                        "timezone_minute")) {
            String[] words = spellings.split(" ", -1);
            for (String word : words) {
                BY_SPELLING.putIfAbsent(significant(word), words[0]);
            }
        }
    }

    private TimeUnits() {}

    /** The usual spelling of a unit. */
    public static String named(String text, SqlType type) {
        String unit = find(text);
        if (unit == null) {
            throw unknown(text, type);
        }
        return unit;
    }

    /** As {@link #named}, for the units that have a length. */
    public static String regular(String text, SqlType type) {
        String unit = named(text, type);
        if (!hasLength(unit)) {
            throw unknown(text, type);
        }
        return unit;
    }

    /** The length of a unit that is shorter than a day, or else 0. */
    public static long micros(String unit) {
        return switch (unit) {
            case "microseconds" -> 1;
            case "milliseconds" -> 1000;
            case "second" -> Times.MICROS_PER_SECOND;
            case "minute" -> Times.MICROS_PER_MINUTE;
            case "hour" -> Times.MICROS_PER_HOUR;
            default -> 0;
        };
    }

    /** The length of a unit that is a whole number of months, or else 0. */
    public static int months(String unit) {
        return switch (unit) {
            case "month" -> 1;
            case "quarter" -> 3;
            case "year" -> 12;
            case "decade" -> 120;
            case "century" -> 1200;
            case "millennium" -> 12_000;
            default -> 0;
        };
    }

    public static SqlException unsupported(String unit, SqlType type) {
        return SqlState.FEATURE_NOT_SUPPORTED.error(
                "unit \"" + unit + "\" not supported for type " + type);
    }

    static @Nullable String find(String text) {
        return BY_SPELLING.get(significant(text).toLowerCase(Locale.ROOT));
    }

    static boolean hasLength(String unit) {
        return micros(unit) > 0 || months(unit) > 0 || unit.equals("day") || unit.equals("week");
    }

    /** PostgreSQL compares only the first ten letters of a unit. */
    private static String significant(String word) {
        return word.length() > 10 ? word.substring(0, 10) : word;
    }

    private static SqlException unknown(String text, SqlType type) {
        return SqlState.INVALID_PARAMETER_VALUE.error(
                "unit \"" + text + "\" not recognized for type " + type);
    }
}
