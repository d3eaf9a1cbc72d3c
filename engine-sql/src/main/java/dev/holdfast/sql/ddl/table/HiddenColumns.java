package dev.holdfast.sql.ddl.table;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.SchemaEditor;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The store indexes only stored columns. So a key on an expression gets a hidden column that holds
 * its value, and a key with a WHERE gets one more, which is NULL for the rows that are to have no
 * entry.
 */
public record HiddenColumns(DdlContext context) {
    /** A table with the hidden columns that a key needs, and the ids of that key's columns. */
    record Key(TableDef table, List<Integer> columns) {}

    /**
     * The key has one column for each term, and then one for the predicate, if there is one.
     *
     * @param owner the OID of the index or constraint that the key belongs to
     */
    Key keyOf(TableDef original, int owner, List<Expr> terms, @Nullable Expr predicate) {
        TableDef table =
                predicate == null
                        ? original
                        : plus(original, predicate, new ColumnDef.Hidden(owner, true));
        int guard = table.width() - 1;
        List<Integer> columns = new ArrayList<>();
        for (Expr term : terms) {
            if (term instanceof Expr.Column column) {
                columns.add(column.position());
            } else {
                table = plus(table, term, new ColumnDef.Hidden(owner, false));
                columns.add(table.width() - 1);
            }
        }
        if (predicate != null) {
            columns.add(guard);
        }
        return new Key(table, List.copyOf(columns));
    }

    /**
     * A key with a hidden copy of each value, which is NULL for the rows that do not meet a
     * condition.
     */
    Key copiesWhere(TableDef original, int owner, List<Expr> values, Expr condition) {
        TableDef table = plus(original, condition, new ColumnDef.Hidden(owner, true));
        List<Integer> columns = new ArrayList<>();
        for (Expr value : values) {
            table = plus(table, value, new ColumnDef.Hidden(owner, false));
            columns.add(table.width() - 1);
        }
        return new Key(table, List.copyOf(columns));
    }

    /**
     * Brings the names of the hidden columns up to date with those of the columns that they read.
     */
    public TableDef renamed(TableDef table) {
        List<ColumnDef> columns = new ArrayList<>();
        for (ColumnDef column : table.storedColumns()) {
            Expr value = column.isHidden() ? column.generation() : null;
            columns.add(value == null ? column : column.withName(name(table, value)));
        }
        return table.withColumns(List.copyOf(columns));
    }

    TableDef plus(TableDef table, Expr value, ColumnDef.Hidden hidden) {
        return table.plus(
                new ColumnDef(
                        new SchemaEditor(context).nextColumnId(table),
                        name(table, value),
                        value.type().base(),
                        null,
                        ColumnDef.Identity.NONE,
                        value,
                        hidden));
    }

    private String name(TableDef table, Expr value) {
        return ExprText.over(table, context.catalog(), ExprText.Style.PLAIN).of(value);
    }
}
