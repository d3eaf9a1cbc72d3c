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

    /**
     * Creates an exception.
     *
     * @param sqlState the five-character code
     * @param summary what went wrong, in one line
     * @param detail more about the cause, or null
     * @param hint what might mend it, or null
     * @param violation the row and the rule
     */
    public ViolationException(
            String sqlState,
            String summary,
            @Nullable String detail,
            @Nullable String hint,
            Violation violation) {
        super(sqlState, summary, detail, hint);
        this.violation = violation;
    }

    /** {@return which row broke which rule} */
    public Violation violation() {
        return violation;
    }
}
