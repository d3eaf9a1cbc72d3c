package dev.holdfast;

import org.jspecify.annotations.Nullable;

/**
 * A row was refused: it breaks a constraint (SQLSTATE class 23), or has a value that its column
 * cannot hold (class 22).
 */
public final class ViolationException extends HoldfastException {
    private static final long serialVersionUID = 1;

    /** The row and the rule. */
    private final Violation violation;

    /** The report of a refused ALTER. */
    private final @Nullable OffendingRows offendingRows;

    /**
     * Creates an exception.
     *
     * @param sqlState the five-character code
     * @param summary what went wrong, in one line
     * @param detail more about the cause, or null
     * @param hint what might mend it, or null
     * @param violation the row and the rule
     * @param offendingRows the stored rows that stopped a change of a definition, or null
     */
    public ViolationException(
            String sqlState,
            String summary,
            @Nullable String detail,
            @Nullable String hint,
            Violation violation,
            @Nullable OffendingRows offendingRows) {
        super(sqlState, summary, detail, hint);
        this.violation = violation;
        this.offendingRows = offendingRows;
    }

    /** {@return which row broke which rule} */
    public Violation violation() {
        return violation;
    }

    /** {@return the stored rows that stopped an ALTER TABLE or a CREATE INDEX; null for a write} */
    public @Nullable OffendingRows offendingRows() {
        return offendingRows;
    }
}
