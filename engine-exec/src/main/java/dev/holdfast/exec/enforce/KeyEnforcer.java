package dev.holdfast.exec.enforce;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.run.Execution;
import org.roaringbitmap.RoaringBitmap;

/**
 * A rule between rows. It judges rows that are stored and indexed, by the latest state of the
 * others.
 */
public non-sealed interface KeyEnforcer extends Enforcer {
    /** The table whose rows it judges. */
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
    default SqlException explainStored(int row, long position, Execution execution) {
        return explain(OffendingRow.stored(table(), columns(), row, position, execution));
    }

    /**
     * Which of some stored rows break the rule. Rows that are deleted by now pass. It waits for any
     * transaction on whose outcome the answer depends.
     */
    RoaringBitmap violators(RoaringBitmap rows, Execution execution);

    /**
     * Which of some parked rows a deferred check must come back to. It unparks the others, and does
     * not wait. A pending check keeps DDL off its table, so there should be none where PostgreSQL
     * has none.
     */
    default RoaringBitmap worthDeferring(RoaringBitmap rows, Execution execution) {
        return rows;
    }

    /**
     * What a load that rejects rows judges them by. Every rule that a new row can break has one.
     */
    default KeyJudge judge(Execution execution, Arena arena) {
        throw SqlState.FEATURE_NOT_SUPPORTED.error(
                "rejecting rows by constraint \"" + name() + "\" is not supported");
    }
}
