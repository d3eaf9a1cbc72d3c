package dev.holdfast.core.type;

import java.time.DayOfWeek;
import java.time.Month;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A keyword of date and time input. What {@code value} counts depends on the kind. */
record DateTimeWord(Kind kind, int value) {
    enum Kind {
        /** The value is the month, from 1. */
        MONTH,
        WEEKDAY,
        /** AM or PM. The value is the hour at which that half of the day starts. */
        HALF_DAY,
        /** The value is 1 for AD and -1 for BC. */
        ERA,
        /** The value is days after today. */
        RELATIVE_DAY,
        NOW,
        MIDNIGHT,
        /** The value is 0 for the epoch, or the sign of an infinity. */
        CONSTANT,
        SUMMER_TIME,
        /** The next token is a Julian day. */
        JULIAN_PREFIX,
        /** The next token is a time of day. */
        TIME_PREFIX,
        /** The name of a field, which no date or time may hold. */
        UNIT,
        NOISE
    }

    private static final Map<String, DateTimeWord> WORDS = new HashMap<>();

    static {
        for (Month month : Month.values()) {
            define(Kind.MONTH, month.getValue(), month.name(), month.name().substring(0, 3));
        }
        for (DayOfWeek day : DayOfWeek.values()) {
            define(Kind.WEEKDAY, 0, day.name(), day.name().substring(0, 3));
        }
        define(Kind.MONTH, 9, "sept");
        define(Kind.WEEKDAY, 0, "tues", "weds", "thur", "thurs");
        define(Kind.HALF_DAY, 0, "am");
        define(Kind.HALF_DAY, 12, "pm");
        define(Kind.ERA, 1, "ad");
        define(Kind.ERA, -1, "bc");
        define(Kind.RELATIVE_DAY, -1, "yesterday");
        define(Kind.RELATIVE_DAY, 0, "today");
        define(Kind.RELATIVE_DAY, 1, "tomorrow");
        define(Kind.NOW, 0, "now");
        define(Kind.MIDNIGHT, 0, "allballs");
        define(Kind.CONSTANT, 0, "epoch");
        define(Kind.CONSTANT, 1, "infinity", "+infinity");
        define(Kind.CONSTANT, -1, "-infinity");
        define(Kind.SUMMER_TIME, 0, "dst");
        define(Kind.JULIAN_PREFIX, 0, "j", "jd", "julian");
        define(Kind.TIME_PREFIX, 0, "t");
        define(Kind.UNIT, 0, "y", "m", "d", "h", "mm", "s", "dow", "doy", "isodow", "isoyear");
        define(Kind.NOISE, 0, "at", "on");
    }

    static @Nullable DateTimeWord find(String lowerCase) {
        return WORDS.get(lowerCase);
    }

    private static void define(Kind kind, int value, String... spellings) {
        for (String spelling : spellings) {
            WORDS.put(spelling.toLowerCase(Locale.ROOT), new DateTimeWord(kind, value));
        }
    }
}
