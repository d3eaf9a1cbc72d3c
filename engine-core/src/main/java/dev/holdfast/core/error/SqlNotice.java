package dev.holdfast.core.error;

import org.jspecify.annotations.Nullable;

/** What a statement tells its user without failing. {@code code} is a SQLSTATE. */
public record SqlNotice(
        Severity severity,
        String code,
        String message,
        @Nullable String detail,
        @Nullable String hint) {
    /** As PostgreSQL names them. */
    public enum Severity {
        DEBUG,
        LOG,
        INFO,
        NOTICE,
        WARNING
    }

    public static SqlNotice of(Severity severity, String message) {
        return new SqlNotice(
                severity, severity == Severity.WARNING ? "01000" : "00000", message, null, null);
    }

    public static SqlNotice warning(SqlState state, String message) {
        return new SqlNotice(Severity.WARNING, state.code(), message, null, null);
    }

    /** Whether a session with this {@code client_min_messages} hears it. */
    public boolean reaches(String minimum) {
        return switch (severity) {
            case DEBUG -> minimum.startsWith("debug");
            case LOG -> minimum.startsWith("debug") || minimum.equals("log");
            case INFO -> true;
            case NOTICE -> !minimum.equals("warning") && !minimum.equals("error");
            case WARNING -> !minimum.equals("error");
        };
    }
}
