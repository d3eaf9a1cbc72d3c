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
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.Values;
import dev.holdfast.exec.write.Assignments;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.exec.write.RowAction;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.VariableBinder;
import dev.holdfast.sql.bind.query.QueryBinder;
import dev.holdfast.sql.bind.query.Subqueries;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
        if (insert.paths().stream().anyMatch(path -> !path.isEmpty())) {
            return withParts(insert);
        }
        List<ColumnDef> targets = ChangeBinder.targets(table, insert.columns());
        Plan source =
                insert.source() instanceof QuerySyntax.ValuesList values
                        ? values(VariableBinder.expandStars(values, binding), targets)
                        : new QueryBinder(binding)
                                .bind(
                                        insert.source(),
                                        (index, value) -> assigned(value, target(targets, index)))
                                .plan();
        return command(insert, given(targets, insert.columns(), source.types().size()), source);
    }

    /**
     * An INSERT whose column list has fields or subscripts. The values for one column are put into
     * it in turn, starting from NULL.
     */
    private Command withParts(ChangeSyntax.InsertInto insert) {
        List<ColumnDef> targets = insert.columns().stream().map(table::column).toList();
        List<ColumnDef> given = targets.stream().distinct().toList();
        for (int i = 0; i < targets.size(); i++) {
            if (insert.paths().get(i).isEmpty()) {
                ChangeBinder.requireDistinct(
                        insert.columns().stream().filter(targets.get(i).name()::equals).toList());
            }
        }
        ExpressionBinder binder =
                new ExpressionBinder(binding, Subqueries.allowedIn(Scope.empty("VALUES"), binding));
        Plan source;
        if (insert.source() instanceof QuerySyntax.ValuesList list) {
            given(targets, insert.columns(), QueryBinder.width(list));
            List<List<Expr>> rows = new ArrayList<>();
            for (List<Syntax> written : list.rows()) {
                List<Expr> cells = new ArrayList<>();
                for (Syntax cell : written) {
                    ColumnDef column = target(targets, cells.size());
                    if (insert.paths().get(cells.size()).isEmpty()) {
                        cells.addAll(row(List.of(cell), List.of(column), binder));
                    } else {
                        SetBinder.requireNoDefault(cell);
                        cells.add(binder.bind(cell));
                    }
                }
                rows.add(assembled(insert, cells, binder));
            }
            source =
                    new Values(
                            given.stream().map(column -> column.type().unbounded()).toList(), rows);
        } else {
            Plan rows =
                    new QueryBinder(binding)
                            .bind(
                                    insert.source(),
                                    (index, value) -> {
                                        ColumnDef column = target(targets, index);
                                        List<ChangeSyntax.Step> path = insert.paths().get(index);
                                        if (path.isEmpty()) {
                                            return assigned(value, column);
                                        }
                                        SqlType part = binder.partType(column.reference(), path);
                                        return Exprs.unbounded(
                                                coercions.toKind(
                                                        coercions.assignable(
                                                                value, column.name(), part),
                                                        part));
                                    })
                            .plan();
            given(targets, insert.columns(), rows.types().size());
            source = new Project(rows, assembled(insert, Exprs.columnsOf(rows.types()), binder));
        }
        return command(insert, given, source);
    }

    /** One value for each column, in the order in which they are first named. */
    private List<Expr> assembled(
            ChangeSyntax.InsertInto insert, List<Expr> cells, ExpressionBinder binder) {
        Map<String, Expr> values = new LinkedHashMap<>();
        for (int i = 0; i < cells.size(); i++) {
            ColumnDef column = table.column(insert.columns().get(i));
            List<ChangeSyntax.Step> path = insert.paths().get(i);
            Expr earlier =
                    values.getOrDefault(
                            column.name(), new Expr.Constant(column.type().unbounded(), null));
            values.put(
                    column.name(),
                    path.isEmpty()
                            ? cells.get(i)
                            : assigned(
                                    binder.withPart(earlier, column.name(), path, cells.get(i)),
                                    column));
        }
        return List.copyOf(values.values());
    }

    private Command command(ChangeSyntax.InsertInto insert, List<ColumnDef> given, Plan source) {
        if (insert.onConflict() != null) {
            if (binding.isView(table)) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "ON CONFLICT on a view is not supported");
            }
            return new ConflictBinder(binding, table, insert, insert.onConflict())
                    .bind(given, source);
        }
        Returning returning =
                new ReturningBinder(binding, table, insert.alias(), EnumSet.of(RowAction.INSERT))
                        .bind(insert.returning(), Scope.of("RETURNING", table, insert.alias()), 0);
        return binding.isView(table)
                ? ChangeBinder.ofView(
                        table,
                        RowAction.INSERT,
                        source,
                        new Assignments(given, Exprs.columnsOf(source.types())),
                        returning)
                : new Insert(table, given, source, returning);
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
