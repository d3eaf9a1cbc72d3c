package dev.holdfast.spark.shuffle;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An error of the engine on its way from a task to the driver. */
public final class TaskFailure extends RuntimeException {
    private final SqlState state;
    private final String code;
    private final @Nullable String detail;
    private final @Nullable String hint;

    public TaskFailure(SqlException error) {
        super(error.getMessage(), null, false, false);
        this.state = error.state();
        this.code = error.code();
        this.detail = error.detail();
        this.hint = error.hint();
    }

    /** Whether the input is at fault, so that another attempt would fail alike. */
    public boolean isLasting() {
        return state == SqlState.RAISE_EXCEPTION
                || !(code.startsWith("53") || code.startsWith("57") || code.startsWith("58"));
    }

    public SqlException error() {
        return SqlException.of(state, code, String.valueOf(getMessage()))
                .withDetail(detail)
                .withHint(hint);
    }

    /** The error to report for what Spark has thrown. */
    public static SqlException of(Exception thrown) {
        for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
            if (cause instanceof TaskFailure failure) {
                return failure.error();
            } else if (cause instanceof SqlException error) {
                return error;
            }
        }
        String message = Objects.requireNonNullElse(thrown.getMessage(), thrown.toString());
        return SqlState.IO_ERROR
                .error("Spark has failed: " + message.lines().findFirst().orElse(""))
                .because(thrown);
    }
}
