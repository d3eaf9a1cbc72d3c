package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.query.Plan;
import java.util.List;

/** FOR UPDATE is bound, but no plan takes its locks yet. */
final class PendingLocks {
    enum Wait {
        WAIT,
        NOWAIT,
        SKIP_LOCKED
    }

    record Target(TableDef table, int rowIdColumn, boolean shared, Wait whenLocked) {}

    private PendingLocks() {}

    static Plan refuse(Plan plan, List<Target> targets, Expr offset, Expr limit) {
        throw SqlState.FEATURE_NOT_SUPPORTED.error("FOR UPDATE is not supported");
    }
}
