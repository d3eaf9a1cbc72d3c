package dev.holdfast.sql.bind.change;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.dml.Merge;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.Scan;
import dev.holdfast.exec.write.Assignments;
import dev.holdfast.exec.write.RowAction;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.ChangeSyntax.Match;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.query.Subqueries;
import dev.holdfast.sql.bind.query.TargetRows;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;

/** Binds MERGE. */
final class MergeBinder {
    private static final Assignments NO_VALUES = new Assignments(List.of(), List.of());

    private final BindContext binding;
    private final ChangeSyntax.MergeInto merge;
    private final TableDef table;

    MergeBinder(BindContext binding, ChangeSyntax.MergeInto merge) {
        this.binding = binding;
        this.merge = merge;
        this.table = binding.table(merge.table());
        if (binding.excludesAllRows(merge.table())) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "MERGE INTO ONLY a partitioned table is not supported");
        }
    }

    Command bind() {
        TargetRows rows =
                TargetRows.merge(
                        binding,
                        table,
                        merge.alias(),
                        merge.source(),
                        merge.on(),
                        handles(Match.NOT_MATCHED_BY_TARGET));
        List<SqlType> types = rows.plan().types();
        return new Merge(
                table,
                rows.plan(),
                handles(Match.NOT_MATCHED_BY_SOURCE) ? targetsAlone(types) : null,
                merge.clauses().stream().map(when -> clause(when, rows.columns())).toList(),
                new ReturningBinder(binding, table, merge.alias(), EnumSet.allOf(RowAction.class))
                        .bind(merge.returning(), sourceFirst(rows.columns()), types.size()));
    }

    private boolean handles(Match match) {
        return merge.clauses().stream().anyMatch(when -> when.match() == match);
    }

    /** The table's rows, with NULL for each column of the source. */
    private Plan targetsAlone(List<SqlType> types) {
        List<Expr> values =
                new ArrayList<>(types.stream().map(type -> new Expr.Constant(type, null)).toList());
        table.columns().forEach(column -> values.set(column.id(), column.reference()));
        values.set(Scan.rowId(table).position(), Scan.rowId(table));
        return new Project(binding.rowsOf(table), values);
    }

    private Merge.Clause clause(ChangeSyntax.When when, Scope.Columns all) {
        List<Scope.Field> visible = new ArrayList<>(all.fields());
        if (when.match() != Match.MATCHED) {
            boolean hasTarget = when.match() == Match.NOT_MATCHED_BY_SOURCE;
            visible.removeIf(field -> isTargets(field) != hasTarget);
        }
        Scope.Columns columns = new Scope.Columns("WHEN", visible);
        ExpressionBinder binder =
                new ExpressionBinder(binding, Subqueries.allowedIn(columns, binding));
        Expr condition = binder.where(when.condition());
        Merge.Match match =
                switch (when.match()) {
                    case MATCHED -> Merge.Match.BOTH;
                    case NOT_MATCHED_BY_TARGET -> Merge.Match.SOURCE_ONLY;
                    case NOT_MATCHED_BY_SOURCE -> Merge.Match.TARGET_ONLY;
                };
        ChangeSyntax.NewRow row = when.row();
        if (row != null) {
            Assignments values =
                    new InsertBinder(binding, table, row.overriding())
                            .assignments(row.columns(), row.values(), binder);
            return new Merge.Clause(match, condition, RowAction.INSERT, values);
        } else if (!when.set().isEmpty()) {
            Assignments values = new SetBinder(binding, table, columns).bind(when.set());
            return new Merge.Clause(match, condition, RowAction.UPDATE, values);
        }
        return new Merge.Clause(
                match, condition, when.deletes() ? RowAction.DELETE : null, NO_VALUES);
    }

    /** The order of {@code RETURNING *}. */
    private Scope.Columns sourceFirst(Scope.Columns all) {
        return new Scope.Columns(
                all.clause(),
                all.fields().stream().sorted(Comparator.comparing(this::isTargets)).toList());
    }

    private boolean isTargets(Scope.Field field) {
        return field.value() instanceof Expr.Column column && column.position() <= table.width();
    }
}
