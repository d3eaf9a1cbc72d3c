package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.query.aggregate.Aggregate;
import dev.holdfast.exec.query.join.FromClause;
import dev.holdfast.exec.query.join.Relation;
import org.jspecify.annotations.Nullable;

/**
 * The column of a table that a column of a result shows as it is.
 *
 * @param padded whether an outer join may put NULL in its place
 */
public record ColumnOrigin(TableDef table, ColumnDef column, boolean padded) {
    /** Finds the origins of a result's columns, if anyone asks. */
    public interface Source {
        Source NONE = position -> null;

        /** Null for a column that is computed. */
        @Nullable ColumnOrigin origin(int position);
    }

    public static @Nullable ColumnOrigin of(TableDef table, int columnId) {
        return table.columns().stream()
                .filter(column -> column.id() == columnId)
                .findFirst()
                .map(column -> new ColumnOrigin(table, column, false))
                .orElse(null);
    }

    public static @Nullable ColumnOrigin of(Plan plan, int position) {
        if (plan instanceof Scan scan) {
            return of(scan.table(), position);
        } else if (plan instanceof Project project) {
            return of(project.input(), project.values().get(position));
        } else if (plan instanceof Aggregate groups) {
            return position < groups.keys().size()
                    ? of(groups.input(), groups.keys().get(position))
                    : null;
        } else if (plan instanceof FromClause from) {
            return of(from.root(), position, false);
        }
        boolean keepsColumns =
                plan instanceof Filter
                        || plan instanceof Sort
                        || plan instanceof Distinct
                        || plan instanceof Limit
                        || plan instanceof LockRows
                        || plan instanceof Materialized;
        return keepsColumns ? of(plan.inputs().get(0), position) : null;
    }

    private static @Nullable ColumnOrigin of(Plan input, Expr value) {
        return value instanceof Expr.Column column ? of(input, column.position()) : null;
    }

    private static @Nullable ColumnOrigin of(Relation relation, int position, boolean padded) {
        if (relation instanceof Relation.Pair pair) {
            return pair.left().columns().get(position)
                    ? of(pair.left(), position, padded || pair.kind().keepsRight())
                    : of(pair.right(), position, padded || pair.kind().keepsLeft());
        }
        Relation.Leaf leaf = (Relation.Leaf) relation;
        ColumnOrigin origin = of(leaf.plan(), position - leaf.offset());
        return origin != null && padded
                ? new ColumnOrigin(origin.table, origin.column, true)
                : origin;
    }
}
