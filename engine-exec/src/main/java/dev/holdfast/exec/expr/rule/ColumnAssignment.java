package dev.holdfast.exec.expr.rule;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.eval.Evaluator;

/** Computes one column's values from an expression, and converts them to the column's type. */
public record ColumnAssignment(
        ColumnDef column, Evaluator value, Vector spare, ColumnCoercer coercer) {
    public static ColumnAssignment of(TableDef table, ColumnDef column, Expr value, Arena arena) {
        return new ColumnAssignment(
                column,
                Evaluator.of(value),
                arena.vector(value.type()),
                new ColumnCoercer(table, column, value.type(), arena));
    }

    /**
     * A row whose value cannot be computed or does not fit is added to {@code found}, and gets
     * NULL.
     */
    public Vector compute(Batch input, Violations found) {
        return coercer.coerce(
                value.evaluate(input, spare, found.context(), found::add), input.size(), found);
    }
}
