package dev.holdfast.core.error;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A failure that a user can act on. It has no stack trace: a load may raise one per bad row. */
public final class SqlException extends RuntimeException {
    private final SqlState state;
    private @Nullable String detail;
    private @Nullable String hint;
    private @Nullable Offence offence;
    private @Nullable Offenders offenders;
    private @Nullable String name;
    private int offset = -1;

    SqlException(SqlState state, String message) {
        super(message, null, true, false);
        this.state = state;
    }

    public SqlState state() {
        return state;
    }

    @Override
    public String getMessage() {
        return Objects.requireNonNull(super.getMessage());
    }

    public @Nullable String detail() {
        return detail;
    }

    public @Nullable String hint() {
        return hint;
    }

    /** The row and rule at fault, if a row was refused. */
    public @Nullable Offence offence() {
        return offence;
    }

    /** The stored rows at fault, if a change of a definition was refused. */
    public @Nullable Offenders offenders() {
        return offenders;
    }

    /** Where in the SQL text the fault is, in chars from 0, or -1. */
    public int offset() {
        return offset;
    }

    /**
     * What the message names as at fault: a file, or a name or word of the SQL text, without its
     * schema or table.
     */
    public @Nullable String name() {
        return name;
    }

    public SqlException withName(@Nullable String name) {
        this.name = name;
        return this;
    }

    public SqlException withDetail(@Nullable String detail) {
        this.detail = detail;
        return this;
    }

    public SqlException withHint(@Nullable String hint) {
        this.hint = hint;
        return this;
    }

    public SqlException withOffence(Offence offence) {
        this.offence = offence;
        return this;
    }

    public SqlException withOffenders(Offenders offenders) {
        this.offenders = offenders;
        return this;
    }

    public SqlException at(int offset) {
        this.offset = offset;
        return this;
    }

    /** Keeps the underlying failure for whoever reads a stack trace. */
    public SqlException because(Throwable cause) {
        addSuppressed(cause);
        return this;
    }
}
