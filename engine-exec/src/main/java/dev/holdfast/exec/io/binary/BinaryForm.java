package dev.holdfast.exec.io.binary;

import dev.holdfast.core.type.Times;
import java.util.Map;

/** The constants of the binary form that its reader and its writer share. */
final class BinaryForm {
    /** Dates and timestamps count from the first day of 2000, and ours from that of 1970. */
    static final int EPOCH_DAYS = 10_957;

    static final long EPOCH_MICROS = EPOCH_DAYS * Times.MICROS_PER_DAY;

    static final int JSONB_VERSION = 1;

    static final int IPV4 = 2;
    static final int IPV6 = 3;

    static final int RANGE_EMPTY = 1;
    static final int LOWER_INCLUSIVE = 2;
    static final int UPPER_INCLUSIVE = 4;
    static final int LOWER_INFINITE = 8;
    static final int UPPER_INFINITE = 16;

    /** A position in a tsvector has its weight above this many bits, from 0 for D to 3 for A. */
    static final int POSITION_BITS = 14;

    /**
     * The text search configurations, from {@code pg_ts_config}. PostgreSQL fixes only the first
     * OID.
     */
    static final Map<String, Integer> CONFIGURATIONS = Map.of("simple", 3748, "english", 13_282);

    /** What a file in COPY's binary format starts with, as ISO-8859-1. */
    static final String COPY_SIGNATURE = "PGCOPY\n\377\r\n\0";

    /** In the place of a row's number of fields, the end of such a file. */
    static final int COPY_TRAILER = -1;

    private BinaryForm() {}
}
