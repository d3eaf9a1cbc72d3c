package dev.holdfast.exec.io.csv;

import org.jspecify.annotations.Nullable;

/**
 * How one column of a file writes its values, where that is not as PostgreSQL does. The defaults
 * change nothing.
 */
public interface ValueNotation {
    ValueNotation CANONICAL = new ValueNotation() {};

    /**
     * Whether a number's only full stop is a decimal point. {@code mayGroup} says that it could
     * separate thousands, as in 1.234.
     */
    default boolean takesPoint(boolean mayGroup) {
        return true;
    }

    /** Whether a value in PostgreSQL's usual form may be read without asking {@link #canonical}. */
    default boolean takesUsualForm() {
        return true;
    }

    /** Whether text is stored as it is written, without asking {@link #canonical}. */
    default boolean keepsText(boolean empty) {
        return true;
    }

    /**
     * The value as the type's parser reads it, or null for NULL.
     *
     * @throws SqlException 22P04 if the file is ambiguous, which stops the load; any other state
     *     refuses the row
     */
    default @Nullable String canonical(String text) {
        return text;
    }

    /** The text itself, unless it would mean something else without the rest of its file. */
    default @Nullable String portable(String text) {
        return text;
    }

    /** What the user might do about a value that was refused. */
    default @Nullable String hint(String text) {
        return null;
    }
}
