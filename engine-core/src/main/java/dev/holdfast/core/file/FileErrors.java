package dev.holdfast.core.file;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;

/** The errors of files, as users see them. */
public final class FileErrors {
    private FileErrors() {}

    /** Says "could not {@code action} {@code location}", and why. */
    public static SqlException failed(String action, String location, Throwable cause) {
        String reason =
                Objects.requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
        SqlState state = SqlState.IO_ERROR;
        if (cause instanceof NoSuchFileException) {
            reason = "no such file or directory";
            state = SqlState.UNDEFINED_FILE;
        } else if (cause instanceof OutOfMemoryError) {
            state = SqlState.OUT_OF_MEMORY;
        } else if (cause instanceof AccessDeniedException) {
            reason = "permission denied";
            state = SqlState.INSUFFICIENT_PRIVILEGE;
        } else if (reason.contains("No space left")
                || reason.contains("not enough space")
                || reason.contains("quota exceeded")) {
            state = SqlState.DISK_FULL;
        }
        return state.error("could not " + action + " \"" + location + "\": " + reason)
                .withName(location)
                .because(cause);
    }

    /** An error that stops the reading of a file, with the file's name put before it. */
    public static SqlException naming(String location, SqlException error) {
        return error.state()
                .error("could not read \"" + location + "\": " + error.getMessage())
                .withDetail(error.detail())
                .withHint(error.hint())
                .withName(location)
                .because(error);
    }

    public static SqlException damaged(String what, StoreFile file, long offset) {
        return SqlState.DATA_CORRUPTED
                .error("damaged " + what + " in \"" + file.location() + "\" at offset " + offset)
                .withHint("Restore the database from a backup.");
    }
}
