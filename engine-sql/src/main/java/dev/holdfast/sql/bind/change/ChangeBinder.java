package dev.holdfast.sql.bind.change;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Values;
import dev.holdfast.exec.run.Command;
import dev.holdfast.exec.write.Insert;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.exec.write.RowAssembler;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.Binding;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.Scope;
import dev.holdfast.sql.bind.query.QueryBinder;
import dev.holdfast.sql.bind.query.SelectList;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Binds INSERT. */
public final class ChangeBinder {
    private final Binding binding;
    private final Coercions coercions;

    public ChangeBinder(Binding binding) {
        this.binding = binding;
        this.coercions = new Coercions(binding);
    }

    public Command statement(ChangeSyntax syntax) {
        ChangeSyntax.InsertInto insert = (ChangeSyntax.InsertInto) syntax;
        TableDef table = binding.table(insert.table());
        List<ColumnDef> targets = targets(table, insert.columns());
        Plan source =
                insert.source() instanceof QuerySyntax.ValuesList values
                        ? values(values, targets, insert)
                        : new QueryBinder(binding)
                                .bind(
                                        insert.source(),
                                        (index, value) ->
                                                assigned(value, target(targets, index), insert))
                                .plan();
        if (source.types().size() < insert.columns().size()) {
            throw SqlState.SYNTAX_ERROR.error("INSERT has more target columns than expressions");
        }
        return new Insert(
                table,
                targets.subList(0, source.types().size()),
                source,
                returning(insert.returning(), Scope.of("RETURNING", table, insert.alias())));
    }

    /** The named columns, or all of them if there are no names. */
    public static List<ColumnDef> targets(TableDef table, List<String> names) {
        Set<String> seen = new HashSet<>();
        for (String name : names) {
            if (!seen.add(name)) {
                throw SqlState.DUPLICATE_COLUMN.error(
                        "column \"" + name + "\" specified more than once");
            }
        }
        return names.isEmpty() ? table.columns() : names.stream().map(table::column).toList();
    }

    private Plan values(
            QuerySyntax.ValuesList list, List<ColumnDef> targets, ChangeSyntax.InsertInto insert) {
        ExpressionBinder binder = new ExpressionBinder(binding, Scope.empty("VALUES"));
        List<SqlType> types =
                IntStream.range(0, QueryBinder.width(list))
                        .mapToObj(index -> target(targets, index).type().unbounded())
                        .toList();
        List<List<Expr>> rows = new ArrayList<>();
        for (List<Syntax> written : list.rows()) {
            List<Expr> row = new ArrayList<>();
            for (Syntax cell : written) {
                ColumnDef column = targets.get(row.size());
                row.add(
                        coercions.toKind(
                                cell instanceof Syntax.Default
                                        ? RowAssembler.defaultOf(column)
                                        : assigned(binder.bind(cell), column, insert),
                                column.type()));
            }
            rows.add(row);
        }
        return new Values(types, rows);
    }

    private Expr assigned(Expr value, ColumnDef column, ChangeSyntax.InsertInto insert) {
        Expr assignable = coercions.assignable(value, column.name(), column.type());
        if (column.identity() != ColumnDef.Identity.NONE
                && insert.overriding() == ChangeSyntax.Overriding.USER_VALUE) {
            return RowAssembler.defaultOf(column);
        }
        if (column.identity() == ColumnDef.Identity.ALWAYS
                && insert.overriding() == ChangeSyntax.Overriding.NONE) {
            throw SqlState.GENERATED_ALWAYS
                    .error(
                            "cannot insert a non-DEFAULT value into column \""
                                    + column.name()
                                    + "\"")
                    .withDetail(
                            "Column \""
                                    + column.name()
                                    + "\" is an identity column defined as GENERATED ALWAYS.")
                    .withHint("Use OVERRIDING SYSTEM VALUE to override.");
        }
        return assignable;
    }

    private @Nullable Returning returning(List<QuerySyntax.Item> items, Scope.Columns columns) {
        SelectList list = SelectList.bind(items, columns, columns, binding);
        return items.isEmpty()
                ? null
                : new Returning(
                        list.names(), list.values().stream().map(coercions::known).toList());
    }

    private static ColumnDef target(List<ColumnDef> targets, int index) {
        if (index >= targets.size()) {
            throw SqlState.SYNTAX_ERROR.error("INSERT has more expressions than target columns");
        }
        return targets.get(index);
    }
}
