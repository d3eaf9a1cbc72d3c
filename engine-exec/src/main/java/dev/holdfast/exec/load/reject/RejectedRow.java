package dev.holdfast.exec.load.reject;

import dev.holdfast.core.error.SqlException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A row that a load did not keep.
 *
 * @param fields as its source had them; empty unless {@link LoadListener#wantsFields}
 * @param errors one for each rule that it breaks, each with its offence
 * @param knockOns those errors that are due to a rejected parent; empty unless {@link
 *     LoadListener#wantsCauses}
 */
public record RejectedRow(
        long line,
        List<@Nullable String> fields,
        List<SqlException> errors,
        Map<SqlException, KnockOn> knockOns) {
    /** An error's message and its detail, as one text. */
    public static String message(SqlException error) {
        return error.detail() == null
                ? error.getMessage()
                : error.getMessage() + ": " + error.detail();
    }
}
