package dev.holdfast.exec.load.reject;

import dev.holdfast.core.error.SqlException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A row that a load did not keep.
 *
 * @param fields as its source had them; empty unless {@link LoadListener#wantsFields}
 * @param errors one for each rule that it breaks, each with its offence
 */
public record RejectedRow(long line, List<@Nullable String> fields, List<SqlException> errors) {
    /** An error's message and its detail, as one text. */
    public static String message(SqlException error) {
        return error.detail() == null
                ? error.getMessage()
                : error.getMessage() + ": " + error.detail();
    }
}
