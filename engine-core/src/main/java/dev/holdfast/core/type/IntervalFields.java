package dev.holdfast.core.type;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * The fields to which an interval type is confined. A type keeps the code of these as its scale.
 */
public enum IntervalFields {
    ALL(0),
    YEAR(1),
    MONTH(2),
    DAY(3),
    HOUR(4),
    MINUTE(5),
    SECOND(6),
    YEAR_TO_MONTH(7),
    DAY_TO_HOUR(8),
    DAY_TO_MINUTE(9),
    DAY_TO_SECOND(10),
    HOUR_TO_MINUTE(11),
    HOUR_TO_SECOND(12),
    MINUTE_TO_SECOND(13);

    private final int code;

    IntervalFields(int code) {
        this.code = code;
    }

    public static IntervalFields of(SqlType type) {
        return Arrays.stream(values())
                .filter(fields -> fields.code == type.scale())
                .findFirst()
                .orElseThrow();
    }

    public int code() {
        return code;
    }

    /** The fields as PostgreSQL packs them into a typmod, a bit for each. */
    int mask() {
        List<String> units = List.of("year", "month", "day", "hour", "minute", "second");
        int[] bits = {2, 1, 3, 10, 11, 12};
        int mask = this == ALL ? 0x7FFF : 0;
        for (int i = Math.max(0, units.indexOf(words().split(" ", -1)[0]));
                i <= units.indexOf(lastUnit());
                i++) {
            mask |= 1 << bits[i];
        }
        return mask;
    }

    /** As they are written after INTERVAL, such as {@code day to second}. */
    public String words() {
        return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    /** The finest unit, which is what a bare number counts. */
    public String lastUnit() {
        return this == ALL ? "second" : words().substring(words().lastIndexOf(' ') + 1);
    }

    /** Drops what is finer than the last field. */
    public Interval truncate(Interval span) {
        return switch (lastUnit()) {
            case "year" -> new Interval(span.months() / 12 * 12, 0, 0);
            case "month" -> new Interval(span.months(), 0, 0);
            case "day" -> new Interval(span.months(), span.days(), 0);
            case "hour", "minute" -> {
                long excess = span.micros() % TimeUnits.micros(lastUnit());
                yield new Interval(span.months(), span.days(), span.micros() - excess);
            }
            default -> span;
        };
    }
}
