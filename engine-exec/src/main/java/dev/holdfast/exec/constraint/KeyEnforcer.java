package dev.holdfast.exec.constraint;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.context.TableAccess;
import dev.holdfast.exec.expr.rule.Enforcer;
import org.roaringbitmap.RoaringBitmap;

/**
 * A rule between rows. It checks rows that are stored and indexed against the latest state of the
 * others.
 */
public interface KeyEnforcer extends Enforcer {
    /** The table whose rows it checks. */
    TableDef table();

    /** The constraint that SET CONSTRAINTS knows it by. */
    int constraintOid();

    /**
     * Tells it from all other enforcers, whatever the version of its table. Rows are parked under
     * it.
     */
    default long id() {
        return constraintOid();
    }

    ConstraintDef.Timing timing();

    /** The error for a stored row. {@code position} is its place in the input, or -1. */
    default SqlException explainStored(int row, long position, TableAccess tables) {
        return StoredRowReader.explain(table(), row, position, this, tables);
    }

    /**
     * Which of some stored rows break the rule. Rows that are deleted by now pass. It waits for any
     * transaction on whose outcome the answer depends.
     */
    RoaringBitmap violators(RoaringBitmap rows, TableAccess tables);

    /**
     * Which of some parked rows a deferred check must come back to. It unparks the others, and does
     * not wait. A pending check keeps DDL off its table, so there should be none where PostgreSQL
     * has none.
     */
    default RoaringBitmap worthDeferring(RoaringBitmap rows, TableAccess tables) {
        return rows;
    }
}
