package dev.holdfast.exec.load.delivery;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Something that the user should know of a load, and that is no bad row.
 *
 * @param table null unless it is about one table
 * @param file null unless it is about one file
 * @param columns the names of the columns or fields that it is about
 */
public record Notice(
        Kind kind,
        @Nullable String table,
        @Nullable String file,
        List<String> columns,
        String message)
        implements Serializable {
    /** The JSON report gives these names in lower case, so they are public. */
    public enum Kind {
        EMPTY_FILE(true),
        OMITTED_COLUMN(true),
        UNKNOWN_COLUMN(true),
        MISSING_FILE(true),
        UNCHECKED_RULE(true),
        NO_ROWS(false),
        MISSING_PARENT(false),
        SKIPPED_FILE(false),
        SKIPPED_DEFINITION(false),
        GUESS(false),
        SUGGESTION(false);

        private final boolean failsStrict;

        Kind(boolean failsStrict) {
            this.failsStrict = failsStrict;
        }

        /** Whether it shows that a delivery is not whole, or was not wholly checked. */
        public boolean failsStrict() {
            return failsStrict;
        }
    }
}
