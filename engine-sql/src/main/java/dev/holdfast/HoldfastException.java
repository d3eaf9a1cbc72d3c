package dev.holdfast;

import org.jspecify.annotations.Nullable;

/**
 * A failed call, with PostgreSQL's SQLSTATE for its cause. The message has the detail and the hint
 * on lines of their own.
 */
public class HoldfastException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** The five-character code. */
    private final String sqlState;

    /** The first line of the message. */
    private final String summary;

    /** More about the cause. */
    private final @Nullable String detail;

    /** What might mend it. */
    private final @Nullable String hint;

    /**
     * Creates an exception.
     *
     * @param sqlState the five-character code
     * @param summary what went wrong, in one line
     * @param detail more about the cause, or null
     * @param hint what might mend it, or null
     */
    public HoldfastException(
            String sqlState, String summary, @Nullable String detail, @Nullable String hint) {
        super(
                summary
                        + (detail == null ? "" : "\n  Detail: " + detail)
                        + (hint == null ? "" : "\n  Hint: " + hint));
        this.sqlState = sqlState;
        this.summary = summary;
        this.detail = detail;
        this.hint = hint;
    }

    /** {@return the five-character code, such as 23505 for a duplicate key} */
    public String sqlState() {
        return sqlState;
    }

    /** {@return the message without its detail and hint} */
    public String summary() {
        return summary;
    }

    /** {@return more about the cause, or null} */
    public @Nullable String detail() {
        return detail;
    }

    /** {@return what might mend it, or null} */
    public @Nullable String hint() {
        return hint;
    }
}
