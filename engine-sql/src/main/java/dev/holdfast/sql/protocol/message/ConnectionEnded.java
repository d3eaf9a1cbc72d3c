package dev.holdfast.sql.protocol.message;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import org.jspecify.annotations.Nullable;

/**
 * Unwinds a connection's thread, also from within a statement. It is no {@link SqlException}, so
 * that no handler in a routine can catch it.
 */
public final class ConnectionEnded extends RuntimeException {
    private final @Nullable SqlException reason;

    /** The client has gone, and cannot be told anything. */
    public ConnectionEnded() {
        this(null);
    }

    /** {@code reason} is sent to the client as a fatal error. */
    public ConnectionEnded(@Nullable SqlException reason) {
        super(reason == null ? "the client has gone" : reason.getMessage(), null, true, false);
        this.reason = reason;
    }

    public static ConnectionEnded violation(String message) {
        return new ConnectionEnded(SqlState.PROTOCOL_VIOLATION.error(message));
    }

    public @Nullable SqlException reason() {
        return reason;
    }
}
