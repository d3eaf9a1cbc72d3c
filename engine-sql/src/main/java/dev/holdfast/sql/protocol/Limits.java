package dev.holdfast.sql.protocol;

import java.time.Duration;

/**
 * What keeps one client from taking the listener from the others.
 *
 * @param connections the most that are logged in; as many again may be logging in
 * @param messageBytes the longest message
 * @param login the time to log in
 * @param stall for how long a client may stop within a message, or leave its results unread
 */
public record Limits(int connections, int messageBytes, Duration login, Duration stall) {
    /** The longest message before the login. */
    static final int LOGIN_MESSAGE_BYTES = 10_000;

    public static Limits defaults() {
        return new Limits(
                200,
                (int) Math.min(256 << 20, Runtime.getRuntime().maxMemory() / 8),
                Duration.ofSeconds(20),
                Duration.ofSeconds(60));
    }

    /** The kilobytes that the long messages of all connections may take at once. */
    int sharedKilobytes() {
        return (int) (Math.max(messageBytes, Runtime.getRuntime().maxMemory() / 4) >> 10);
    }
}
