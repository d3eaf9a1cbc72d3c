package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.constraint.NewKeyEnforcer;
import dev.holdfast.exec.expr.rule.OffendingRow;
import java.util.Objects;

/** The error of a rejected row under a rule between rows, with a sentence on the other row. */
public final class KeyErrors {
    private KeyErrors() {}

    /**
     * Whether a key only repeats one of a partition for a foreign key's sake, so that the other
     * tells its errors.
     */
    public static boolean isUntold(IndexDef index, TableDef table, Catalog catalog) {
        for (Catalog.Reference reference : catalog.referencesTo(table.oid())) {
            if (reference.key().partition() != null
                    && reference.key().parentIndexOid() == index.oid()) {
                return true;
            }
        }
        return false;
    }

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
