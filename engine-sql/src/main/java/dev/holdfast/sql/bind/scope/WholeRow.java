package dev.holdfast.sql.bind.scope;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.expr.function.RowFunctions;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How the columns of a FROM item make one value.
 *
 * @param table whose row type the value has; null for an anonymous record
 * @param presence a value that is NULL just where there is no row, as after an outer join; null if
 *     there always is one
 * @param value the whole row, if the item has it ready, as a function does
 */
public record WholeRow(@Nullable TableDef table, @Nullable Expr presence, @Nullable Expr value) {
    public WholeRow(@Nullable TableDef table, @Nullable Expr presence) {
        this(table, presence, null);
    }

    /** The row of a join, which is there if that of any of its items is. */
    public static WholeRow ofJoin(List<Scope.Field> fields) {
        Set<Expr> absent = new LinkedHashSet<>();
        for (Scope.Field field : fields) {
            WholeRow item = field.row();
            if (item != null && item.presence != null) {
                absent.add(new Expr.IsNull(item.presence));
            }
        }
        List<Expr> parts =
                List.of(
                        new Expr.Logic(true, List.copyOf(absent)),
                        new Expr.Constant(SqlType.BOOLEAN, null),
                        Expr.Constant.TRUE);
        return new WholeRow(null, new Expr.Case(parts, SqlType.BOOLEAN));
    }

    static Expr of(List<Scope.Field> fields, String clause) {
        WholeRow whole = fields.get(0).row();
        if (whole == null) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("a whole row is not supported in " + clause);
        }
        if (whole.value != null) {
            return whole.value;
        }
        List<Expr> values = fields.stream().map(Scope.Field::value).toList();
        // A view shows only the columns that the table had when the view was made.
        Expr row =
                whole.table != null && whole.table.columns().size() == values.size()
                        ? RowFunctions.construct(values, whole.table.rowType())
                        : RowFunctions.construct(values, position -> fields.get(position).name());
        return whole.presence == null
                ? row
                : new Expr.Case(
                        List.of(
                                new Expr.IsNull(whole.presence),
                                new Expr.Constant(row.type(), null),
                                row),
                        row.type());
    }
}
