package dev.holdfast.exec.context.setting;

import dev.holdfast.core.type.Zones;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the values of parameters. A bad one is an {@link IllegalArgumentException} whose message is
 * a hint.
 */
public final class SettingText {
    private static final Pattern DURATION =
            Pattern.compile("\\s*(\\d{1,12}(?:\\.\\d*)?)\\s*(us|ms|s|min|h|d|)\\s*");
    private static final List<Map.Entry<String, Long>> UNITS =
            List.of(
                    Map.entry("d", 86_400_000L),
                    Map.entry("h", 3_600_000L),
                    Map.entry("min", 60_000L),
                    Map.entry("s", 1000L),
                    Map.entry("ms", 1L));
    private static final Pattern HOURS = Pattern.compile("[+-]?\\d{1,2}(\\.\\d+)?");

    private static final Pattern NAME =
            Pattern.compile("\\s*(?:\"((?:[^\"]++|\"\")*+)\"|([^\\s,\"]+))\\s*(?:,(?!\\s*$)|$)");

    private SettingText() {}

    /** In lower case, with each spelling of a boolean as on or off. */
    static String word(String value) {
        String word = value.toLowerCase(Locale.ROOT);
        return switch (word) {
            case "true", "t", "yes", "y", "1" -> "on";
            case "false", "f", "no", "n", "0" -> "off";
            default -> word;
        };
    }

    public static long millis(String value) {
        Matcher parts = DURATION.matcher(value);
        if (parts.matches()) {
            double unit = parts.group(2).equals("us") ? 0.001 : 1;
            for (Map.Entry<String, Long> known : UNITS) {
                unit *= known.getKey().equals(parts.group(2)) ? known.getValue() : 1;
            }
            double millis = Math.rint(Double.parseDouble(parts.group(1)) * unit);
            if (millis <= Integer.MAX_VALUE) {
                return (long) millis;
            }
        }
        throw new IllegalArgumentException(
                "Give 0 to 2147483647 milliseconds, or a number with one of the units us, ms, s, min, h and d.");
    }

    /** In the largest unit that keeps it whole. */
    static String duration(long millis) {
        Map.Entry<String, Long> unit =
                UNITS.stream()
                        .filter(known -> millis % known.getValue() == 0)
                        .findFirst()
                        .orElseThrow();
        return millis == 0 ? "0" : millis / unit.getValue() + unit.getKey();
    }

    /** Names between commas, folded to lower case unless they are quoted. */
    public static List<String> names(String value) {
        List<String> names = new ArrayList<>();
        Matcher next = NAME.matcher(value);
        for (int at = 0; at < value.length() && !value.isBlank(); at = next.end()) {
            if (!next.region(at, value.length()).lookingAt()) {
                throw new IllegalArgumentException("Give names with commas between them.");
            }
            names.add(
                    next.group(1) != null
                            ? next.group(1).replace("\"\"", "\"")
                            : next.group(2).toLowerCase(Locale.ROOT));
        }
        return List.copyOf(names);
    }

    /**
     * A name; a number of hours east of UTC; or a POSIX zone such as {@code UTC+3}, which counts
     * west.
     */
    public static ZoneId zone(String value) {

        try {
            if (HOURS.matcher(value).matches()) {
                return ZoneOffset.ofTotalSeconds(
                        (int) Math.round(Double.parseDouble(value) * 60) * 60);
            }
            ZoneId named = Zones.forSession(value);
            if (named != null) {
                return named;
            }
        } catch (DateTimeException e) {
            throw new IllegalArgumentException("An offset from UTC is at most 18 hours.", e);
        }
        throw new IllegalArgumentException(
                "Give a name such as Europe/Oslo, or the hours east of UTC.");
    }

    static String zoneName(String value) {
        ZoneId zone = zone(value);
        if (!HOURS.matcher(value).matches()) {
            return !(zone instanceof ZoneOffset) && zone.getId().equalsIgnoreCase(value)
                    ? zone.getId()
                    : value.toUpperCase(Locale.ROOT);
        }
        String east = zone.equals(ZoneOffset.UTC) ? "+00" : zone.getId().replace(":00", "");
        return "<" + east + ">" + (east.startsWith("-") ? "+" : "-") + east.substring(1);
    }
}
