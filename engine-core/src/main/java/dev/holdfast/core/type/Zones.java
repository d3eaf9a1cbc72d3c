package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Time zones by name. */
public final class Zones {
    private static final Map<String, String> IDS =
            ZoneId.getAvailableZoneIds().stream()
                    .collect(Collectors.toMap(id -> id.toLowerCase(Locale.ROOT), id -> id));
    private static final Pattern POSIX_OFFSET =
            Pattern.compile("(?:[a-zA-Z]{3,})?([+-])?(0?\\d|1[0-5])(?::([0-5]\\d))?");

    private Zones() {}

    /** Finds a zone by its IANA name or abbreviation, in any case. */
    public static @Nullable ZoneId named(String name) {
        Integer hours = hoursEast(name.toLowerCase(Locale.ROOT));
        if (hours != null) {
            return ZoneOffset.ofHours(hours);
        }
        String id = IDS.get(name.toLowerCase(Locale.ROOT));
        return id == null ? null : ZoneId.of(id);
    }

    /**
     * As {@link #named}, and also an offset such as {@code UTC+3}, which as in POSIX counts hours
     * to the west.
     */
    public static ZoneId require(String name) {
        ZoneId zone = named(name);
        Matcher offset = POSIX_OFFSET.matcher(name);
        if (zone != null) {
            return zone;
        }
        if (!offset.matches()) {
            throw unknown(name);
        }
        int minutes = offset.group(3) == null ? 0 : Integer.parseInt(offset.group(3));
        int seconds = 3600 * Integer.parseInt(offset.group(2)) + 60 * minutes;
        return ZoneOffset.ofTotalSeconds("-".equals(offset.group(1)) ? seconds : -seconds);
    }

    public static SqlException unknown(String name) {
        return SqlState.INVALID_PARAMETER_VALUE.error("time zone \"" + name + "\" not recognized");
    }

    /** An abbreviation is a fixed offset from UTC, whatever the season. */
    private static @Nullable Integer hoursEast(String abbreviation) {
        return switch (abbreviation) {
            case "z", "utc", "gmt", "wet" -> 0;
            case "bst", "cet" -> 1;
            case "cest", "eet" -> 2;
            case "eest" -> 3;
            case "jst" -> 9;
            case "edt" -> -4;
            case "est", "cdt" -> -5;
            case "cst", "mdt" -> -6;
            case "mst", "pdt" -> -7;
            case "pst" -> -8;
            default -> null;
        };
    }
}
