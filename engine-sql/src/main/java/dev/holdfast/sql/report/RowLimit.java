package dev.holdfast.sql.report;

import java.math.BigDecimal;

/** A number of rows, such as {@code 100}, or a share of them, such as {@code 0.1%}. */
public record RowLimit(BigDecimal amount, boolean percentage) {
    private static final BigDecimal HUNDRED = BigDecimal.valueOf(100);

    /**
     * Reads a limit as the user wrote it.
     *
     * @throws IllegalArgumentException with the words that follow the option's name in a message
     */
    public static RowLimit parse(String text) {
        if (!text.matches("[+-]?(\\d{1,19}|(\\d{1,3}|\\d{0,3}\\.\\d{1,18})%)")) {
            throw new IllegalArgumentException(
                    "takes a number of rows or a percentage, such as 100 or 0.1%, not \""
                            + text
                            + "\"");
        }
        RowLimit limit = new RowLimit(new BigDecimal(text.replace("%", "")), text.endsWith("%"));
        if (limit.amount.signum() < 0) {
            throw new IllegalArgumentException("cannot be negative");
        } else if (limit.percentage && limit.amount.compareTo(HUNDRED) > 0) {
            throw new IllegalArgumentException("cannot be more than 100%");
        }
        return limit;
    }

    /** How many of these rows may be bad. */
    public long of(long rows) {
        BigDecimal most =
                percentage ? amount.multiply(BigDecimal.valueOf(rows)).movePointLeft(2) : amount;
        return most.min(BigDecimal.valueOf(Long.MAX_VALUE)).longValue();
    }

    @Override
    public String toString() {
        return amount.toPlainString() + (percentage ? "%" : "");
    }
}
