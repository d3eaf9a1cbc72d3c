package dev.holdfast.exec.context;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.RowValue;
import org.jspecify.annotations.Nullable;

/**
 * Runs the bodies of routines within one transaction. They are SQL, which only the front end can
 * read.
 */
public interface RoutineRunner {
    /** See {@link QueryContext#callRoutine}. */
    @Nullable Object call(QueryContext caller, Expr.Call call, @Nullable Object[] arguments);

    /** See {@link QueryContext#routineExpression}. */
    @Nullable Expr expressionOf(Expr.Call call, Catalog catalog);

    /**
     * Runs a function that returns {@code trigger}, and gives the row that it returns. A row that
     * the event lacks is null.
     */
    @Nullable RowValue fire(
            QueryContext caller,
            RoutineDef function,
            TriggerCall trigger,
            @Nullable RowValue oldRow,
            @Nullable RowValue newRow);

    /**
     * Whether a trigger function is known to read and write nothing but its variables. It may then
     * be run on many rows before any of them is stored.
     */
    boolean isSelfContained(RoutineDef function, TableDef table, Catalog catalog);
}
