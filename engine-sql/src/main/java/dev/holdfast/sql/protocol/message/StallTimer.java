package dev.holdfast.sql.protocol.message;

import java.time.Duration;

/**
 * Tells another thread for how long a read or a write has made no progress. A timeout on the socket
 * would cost a system call for each message.
 */
final class StallTimer {
    private static final long STOPPED = Long.MIN_VALUE;

    private volatile long startedAt = STOPPED;

    void start() {
        startedAt = System.nanoTime();
    }

    void stop() {
        startedAt = STOPPED;
    }

    boolean exceeds(Duration limit) {
        long start = startedAt;
        return start != STOPPED && System.nanoTime() - start > limit.toNanos();
    }
}
