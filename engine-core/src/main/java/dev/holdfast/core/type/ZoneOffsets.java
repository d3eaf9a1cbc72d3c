package dev.holdfast.core.type;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;

/**
 * The offsets of a time zone, in seconds east of UTC. Unlike a {@link ZoneId}, it can also be an
 * abbreviation or a POSIX zone. Times are in seconds since 1970.
 */
interface ZoneOffsets {
    int atInstant(long second);

    /** A wall-clock time that is skipped or repeated gets the offset that makes it later. */
    int atLocal(long second);

    /** Whether the offset is the same on every date. */
    boolean isFixed();

    /** One offset for all time. */
    record Fixed(int offset) implements ZoneOffsets {
        @Override
        public int atInstant(long second) {
            return offset;
        }

        @Override
        public int atLocal(long second) {
            return offset;
        }

        @Override
        public boolean isFixed() {
            return true;
        }
    }

    /** A zone that the JVM knows. */
    record Region(ZoneId zone) implements ZoneOffsets {
        @Override
        public int atInstant(long second) {
            return zone.getRules().getOffset(Instant.ofEpochSecond(second)).getTotalSeconds();
        }

        @Override
        public int atLocal(long second) {
            LocalDateTime local = LocalDateTime.ofEpochSecond(second, 0, ZoneOffset.UTC);
            return (int) (second - local.atZone(zone).withLaterOffsetAtOverlap().toEpochSecond());
        }

        @Override
        public boolean isFixed() {
            return zone.getRules().isFixedOffset();
        }
    }
}
