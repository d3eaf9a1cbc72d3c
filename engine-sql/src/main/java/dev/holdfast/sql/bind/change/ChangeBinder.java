package dev.holdfast.sql.bind.change;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.ddl.Truncate;
import dev.holdfast.exec.dml.Delete;
import dev.holdfast.exec.dml.Update;
import dev.holdfast.exec.dml.ViewChange;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.write.Assignments;
import dev.holdfast.exec.write.InsteadTriggers;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.exec.write.RowAction;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.bind.query.TargetRows;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Binds the statements that change rows. */
public record ChangeBinder(BindContext binding) {

    public Command statement(ChangeSyntax syntax) {
        if (syntax instanceof ChangeSyntax.InsertInto insert) {
            return new InsertBinder(
                            binding,
                            target(insert.table(), TriggerRule.Event.INSERT),
                            insert.overriding())
                    .statement(insert);
        } else if (syntax instanceof ChangeSyntax.UpdateSet update) {
            return update(update);
        } else if (syntax instanceof ChangeSyntax.DeleteFrom delete) {
            return delete(delete);
        } else if (syntax instanceof ChangeSyntax.MergeInto merge) {
            return new MergeBinder(binding, merge).bind();
        }
        ChangeSyntax.TruncateTables truncate = (ChangeSyntax.TruncateTables) syntax;
        return new Truncate(
                truncate.tables().stream().map(this::truncated).toList(),
                truncate.restartIdentity(),
                truncate.cascade(),
                binding::notice);
    }

    private TableDef target(Name name, TriggerRule.Event event) {
        return binding.find(name) instanceof ViewDef view
                        && !InsteadTriggers.on(binding.catalog(), view.asTable(), event).isEmpty()
                ? view.asTable()
                : binding.target(name);
    }

    /** A change for the triggers of a view, which get each value in the type of its column. */
    static Command ofView(
            TableDef view,
            RowAction action,
            Plan source,
            Assignments set,
            @Nullable Returning returning) {
        List<Expr> values = new ArrayList<>();
        for (ColumnDef column : set.columns()) {
            values.add(new Expr.Cast(set.values().get(values.size()), column.type(), false));
        }
        return new ViewChange(
                view, action, source, new Assignments(set.columns(), values), returning);
    }

    private TableDef truncated(Name name) {
        if (binding.excludesAllRows(name)) {
            throw SqlState.WRONG_OBJECT_TYPE
                    .error("cannot truncate only a partitioned table")
                    .withHint(
                            "Do not specify the ONLY keyword, or use TRUNCATE ONLY on the partitions directly.");
        }
        return new PartitionTree(binding.catalog()).named(binding.table(name));
    }

    private Plan planOf(TargetRows rows, Name target) {
        return binding.excludesAllRows(target)
                ? rows.plan().where(Expr.Constant.FALSE)
                : rows.plan();
    }

    /** The named columns, or all of them if there are no names. */
    public static List<ColumnDef> targets(TableDef table, List<String> names) {
        requireDistinct(names);
        return names.isEmpty() ? table.columns() : names.stream().map(table::column).toList();
    }

    public static void requireDistinct(List<String> columns) {
        Set<String> seen = new HashSet<>();
        for (String name : columns) {
            if (!seen.add(name)) {
                throw SqlState.DUPLICATE_COLUMN.error(
                        "column \"" + name + "\" specified more than once");
            }
        }
    }

    private Command update(ChangeSyntax.UpdateSet update) {
        TableDef table = target(update.table(), TriggerRule.Event.UPDATE);
        TargetRows rows =
                TargetRows.bind(binding, table, update.alias(), update.from(), update.where());
        Scope.Columns columns = rows.columns();
        Plan plan = planOf(rows, update.table());
        Assignments set = new SetBinder(binding, table, columns).bind(update.set());
        Returning returning =
                new ReturningBinder(binding, table, update.alias(), EnumSet.of(RowAction.UPDATE))
                        .bind(update.returning(), columns, plan.types().size());
        return binding.isView(table)
                ? ofView(table, RowAction.UPDATE, plan, set, returning)
                : new Update(table, plan, set, returning);
    }

    private Command delete(ChangeSyntax.DeleteFrom delete) {
        TableDef table = target(delete.table(), TriggerRule.Event.DELETE);
        TargetRows rows =
                TargetRows.bind(binding, table, delete.alias(), delete.using(), delete.where());
        Scope.Columns columns = rows.columns();
        Plan plan = planOf(rows, delete.table());
        Returning returning =
                new ReturningBinder(binding, table, delete.alias(), EnumSet.of(RowAction.DELETE))
                        .bind(delete.returning(), columns, plan.types().size());
        return binding.isView(table)
                ? new ViewChange(
                        table,
                        RowAction.DELETE,
                        plan,
                        new Assignments(List.of(), List.of()),
                        returning)
                : new Delete(table, plan, returning);
    }
}
