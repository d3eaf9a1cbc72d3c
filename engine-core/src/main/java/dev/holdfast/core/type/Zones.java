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
    /** Hours east of UTC. An abbreviation is a fixed offset, whatever the season. */
    private static final Map<String, Integer> ABBREVIATIONS =
            Map.ofEntries(
                    Map.entry("z", 0),
                    Map.entry("utc", 0),
                    Map.entry("gmt", 0),
                    Map.entry("wet", 0),
                    Map.entry("bst", 1),
                    Map.entry("cet", 1),
                    Map.entry("cest", 2),
                    Map.entry("eet", 2),
                    Map.entry("eest", 3),
                    Map.entry("jst", 9),
                    Map.entry("est", -5),
                    Map.entry("edt", -4),
                    Map.entry("cst", -6),
                    Map.entry("cdt", -5),
                    Map.entry("mst", -7),
                    Map.entry("mdt", -6),
                    Map.entry("pst", -8),
                    Map.entry("pdt", -7));

    private static final Map<String, String> IDS =
            ZoneId.getAvailableZoneIds().stream()
                    .collect(Collectors.toMap(id -> id.toLowerCase(Locale.ROOT), id -> id));
    private static final Pattern POSIX_OFFSET =
            Pattern.compile("(?:[a-zA-Z]{3,})?([+-])?(0?\\d|1[0-5])(?::([0-5]\\d))?");

    private Zones() {}

    /** Finds a zone by its IANA name or abbreviation, in any case. */
    public static @Nullable ZoneId named(String name) {
        Integer hours = ABBREVIATIONS.get(name.toLowerCase(Locale.ROOT));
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
        if (zone == null && !offset.matches()) {
            throw unknown(name);
        }
        return zone != null
                ? zone
                : ZoneOffset.ofTotalSeconds(
                        ("-".equals(offset.group(1)) ? 60 : -60)
                                * (60 * Integer.parseInt(offset.group(2))
                                        + (offset.group(3) == null
                                                ? 0
                                                : Integer.parseInt(offset.group(3)))));
    }

    public static SqlException unknown(String name) {
        return SqlState.INVALID_PARAMETER_VALUE.error("time zone \"" + name + "\" not recognized");
    }
}
