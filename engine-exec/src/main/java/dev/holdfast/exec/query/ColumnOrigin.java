package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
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

    /** The origin of a value that is computed from the columns of {@code input}. */
    public static @Nullable ColumnOrigin of(Source input, Expr value) {
        return value instanceof Expr.Column column ? input.origin(column.position()) : null;
    }
}
