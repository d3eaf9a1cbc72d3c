package dev.holdfast.sql.bind.change;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Generation;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.dml.Insert;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Values;
import dev.holdfast.exec.write.Assignments;
import dev.holdfast.exec.write.RowAction;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.query.QueryBinder;
import dev.holdfast.sql.bind.query.Subqueries;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.IntStream;

/** Binds INSERT. */
final class InsertBinder {
    private final BindContext binding;
    private final Coercions coercions;
    private final TableDef table;
    private final ChangeSyntax.Overriding overriding;

    InsertBinder(BindContext binding, TableDef table, ChangeSyntax.Overriding overriding) {
        this.binding = binding;
        this.coercions = new Coercions(binding);
        this.table = table;
        this.overriding = overriding;
    }

    Command statement(ChangeSyntax.InsertInto insert) {
        List<ColumnDef> targets = ChangeBinder.targets(table, insert.columns());
        Plan source =
                insert.source() instanceof QuerySyntax.ValuesList values
                        ? values(values, targets)
                        : new QueryBinder(binding)
                                .bind(
                                        insert.source(),
                                        (index, value) -> assigned(value, target(targets, index)))
                                .plan();
        List<ColumnDef> given = given(targets, insert.columns(), source.types().size());
        if (insert.onConflict() != null) {
            return new ConflictBinder(binding, table, insert, insert.onConflict())
                    .bind(given, source);
        }
        return new Insert(
                table,
                given,
                source,
                new ReturningBinder(binding, table, insert.alias(), EnumSet.of(RowAction.INSERT))
                        .bind(insert.returning(), Scope.of("RETURNING", table, insert.alias()), 0));
    }

    /** The INSERT of a MERGE. */
    Assignments assignments(List<String> columns, List<Syntax> values, ExpressionBinder binder) {
        List<ColumnDef> targets = ChangeBinder.targets(table, columns);
        List<Expr> row = row(values, targets, binder);
        return new Assignments(given(targets, columns, row.size()), row);
    }

    private static List<ColumnDef> given(List<ColumnDef> targets, List<String> named, int width) {
        if (width < named.size()) {
            throw SqlState.SYNTAX_ERROR.error("INSERT has more target columns than expressions");
        }
        return targets.subList(0, width);
    }

    private Plan values(QuerySyntax.ValuesList list, List<ColumnDef> targets) {
        ExpressionBinder binder =
                new ExpressionBinder(binding, Subqueries.allowedIn(Scope.empty("VALUES"), binding));
        List<SqlType> types =
                IntStream.range(0, QueryBinder.width(list))
                        .mapToObj(index -> target(targets, index).type().unbounded())
                        .toList();
        return new Values(
                types, list.rows().stream().map(written -> row(written, targets, binder)).toList());
    }

    private List<Expr> row(List<Syntax> written, List<ColumnDef> targets, ExpressionBinder binder) {
        List<Expr> row = new ArrayList<>();
        for (Syntax cell : written) {
            ColumnDef column = target(targets, row.size());
            row.add(
                    coercions.toKind(
                            cell instanceof Syntax.Default
                                    ? RowAssembler.defaultOf(column)
                                    : assigned(binder.bind(cell), column),
                            column.type()));
        }
        return row;
    }

    private Expr assigned(Expr value, ColumnDef column) {
        if (column.isGenerated()) {
            throw Generation.cannotInsert(column);
        }
        Expr assignable = coercions.assignable(value, column.name(), column.type());
        if (column.identity() != ColumnDef.Identity.NONE
                && overriding == ChangeSyntax.Overriding.USER_VALUE) {
            return RowAssembler.defaultOf(column);
        }
        if (column.identity() == ColumnDef.Identity.ALWAYS
                && overriding == ChangeSyntax.Overriding.NONE) {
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

    private static ColumnDef target(List<ColumnDef> targets, int index) {
        if (index >= targets.size()) {
            throw SqlState.SYNTAX_ERROR.error("INSERT has more expressions than target columns");
        }
        return targets.get(index);
    }
}
