package dev.holdfast.exec.load.reject;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.constraint.NewKeyEnforcer;
import dev.holdfast.exec.expr.rule.OffendingRow;
import java.util.Objects;

/** The error of a rejected row under a rule between rows, with a sentence on the other row. */
public final class KeyErrors {
    private KeyErrors() {}

    public static String rivalWasKept(String place) {
        return " The row on " + place + " was kept.";
    }

    public static String rivalWasRejected(String place) {
        return " The row on " + place + " has it too, and was also rejected.";
    }

    public static String parentWasRejected(String place) {
        return " Its parent, on " + place + ", was rejected.";
    }

    /** {@code more} is one of those sentences, or empty. */
    public static SqlException of(NewKeyEnforcer rule, OffendingRow row, String more) {
        SqlException error = rule.explain(row);
        return more.isEmpty()
                ? error
                : error.withDetail(Objects.requireNonNullElse(error.detail(), "") + more);
    }
}
