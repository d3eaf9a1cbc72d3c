package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Time zones by IANA name, abbreviation or POSIX specification, in any case. */
public final class Zones {
    /** IANA names that the JVM leaves out, and the zones that they stand for. */
    private static final Map<String, String> LINKS =
            Map.of(
                    "est",
                    "America/Panama",
                    "mst",
                    "America/Phoenix",
                    "hst",
                    "Pacific/Honolulu",
                    "roc",
                    "Asia/Taipei");

    private static final Map<String, String> IDS =
            ZoneId.getAvailableZoneIds().stream()
                    .collect(Collectors.toMap(id -> id.toLowerCase(Locale.ROOT), id -> id));

    private Zones() {}

    /**
     * The zone that a session can be set to: an IANA name, or a POSIX zone without summer time. An
     * abbreviation is not one, so {@code CET} is the region, which has summer time.
     *
     * @throws DateTimeException if the offset is more than 18 hours
     */
    public static @Nullable ZoneId forSession(String name) {
        return asZoneId(named(name));
    }

    /** The wall-clock time at an instant, as AT TIME ZONE gives it. */
    public static long toLocal(String name, long instant) {
        if (!Times.isFinite(instant)) {
            return instant;
        }
        int offset = require(name).atInstant(Math.floorDiv(instant, Times.MICROS_PER_SECOND));
        return Times.timestamp(0, instant + offset * Times.MICROS_PER_SECOND);
    }

    /** The instant of a wall-clock time, as AT TIME ZONE gives it. */
    public static long toUtc(String name, long local) {
        if (!Times.isFinite(local)) {
            return local;
        }
        int offset = require(name).atLocal(Math.floorDiv(local, Times.MICROS_PER_SECOND));
        return Times.timestamp(0, local - offset * Times.MICROS_PER_SECOND);
    }

    /**
     * Spells a zone so that it means in every session what it means in this one. Only an
     * abbreviation that the session's zone uses in a sense of its own changes: in Shanghai, {@code
     * CST} becomes {@code CST-08:00}.
     */
    public static String inSession(String name, ZoneId session) {
        if (name.indexOf('/') >= 0) {
            return name;
        }
        String word = name.toLowerCase(Locale.ROOT);
        ZoneAbbreviation own = ZoneAbbreviation.inSession(word, session);
        ZoneAbbreviation standard = ZoneAbbreviation.standard(word);
        if (own == null || (standard != null && standard.latestOffset() == own.latestOffset())) {
            return name;
        }
        return name
                + (own.latestOffset() == 0
                        ? "0"
                        : ZoneOffset.ofTotalSeconds(-own.latestOffset()).getId());
    }

    public static boolean isAbbreviation(String word, ZoneId session) {
        return ZoneAbbreviation.inSession(word.toLowerCase(Locale.ROOT), session) != null;
    }

    /**
     * What a zone calls its offset at some time, such as {@code CEST}, or {@code +0545} if it has
     * no word for it.
     */
    public static String abbreviation(ZonedDateTime time) {
        String word = ZoneAbbreviation.inUse(time);
        if (!word.isEmpty()) {
            return word;
        } else if (time.getOffset().getTotalSeconds() == 0) {
            return time.getZone() instanceof ZoneOffset ? "UTC" : "+00";
        }
        String offset = time.getOffset().getId().replaceFirst(":00$", "");
        return time.getZone() instanceof ZoneOffset ? offset : offset.replace(":", "");
    }

    /** A zone by IANA name or POSIX specification. */
    static @Nullable ZoneOffsets named(String name) {
        String lower = name.toLowerCase(Locale.ROOT);
        String id = LINKS.getOrDefault(lower, IDS.get(lower));
        return id == null ? PosixZone.parse(name) : new ZoneOffsets.Region(ZoneId.of(id));
    }

    static SqlException unknown(String name) {
        return SqlState.INVALID_PARAMETER_VALUE.error("time zone \"" + name + "\" not recognized");
    }

    /**
     * An abbreviation comes before a name. It has its standard meaning in every session, because AT
     * TIME ZONE may be part of an index or a constraint.
     */
    private static ZoneOffsets require(String name) {
        ZoneAbbreviation abbreviation =
                name.indexOf('/') >= 0
                        ? null
                        : ZoneAbbreviation.standard(name.toLowerCase(Locale.ROOT));
        ZoneOffsets zone = abbreviation == null ? named(name) : abbreviation.offsets();
        if (zone == null) {
            throw unknown(name);
        }
        return zone;
    }

    private static @Nullable ZoneId asZoneId(@Nullable ZoneOffsets zone) {
        if (zone instanceof ZoneOffsets.Fixed fixed) {
            return ZoneOffset.ofTotalSeconds(fixed.offset());
        }
        return zone instanceof ZoneOffsets.Region region ? region.zone() : null;
    }
}
