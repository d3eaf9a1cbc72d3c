package dev.holdfast.sql.bind.change;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.ddl.Truncate;
import dev.holdfast.exec.dml.Delete;
import dev.holdfast.exec.dml.Update;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.write.RowAction;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.bind.query.TargetRows;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Binds the statements that change rows. */
public record ChangeBinder(BindContext binding) {

    public Command statement(ChangeSyntax syntax) {
        if (syntax instanceof ChangeSyntax.InsertInto insert) {
            return new InsertBinder(binding, binding.target(insert.table()), insert.overriding())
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
        TableDef table = binding.target(update.table());
        TargetRows rows =
                TargetRows.bind(binding, table, update.alias(), update.from(), update.where());
        Scope.Columns columns = rows.columns();
        Plan plan = planOf(rows, update.table());
        return new Update(
                table,
                plan,
                new SetBinder(binding, table, columns).bind(update.set()),
                new ReturningBinder(binding, table, update.alias(), EnumSet.of(RowAction.UPDATE))
                        .bind(update.returning(), columns, plan.types().size()));
    }

    private Command delete(ChangeSyntax.DeleteFrom delete) {
        TableDef table = binding.target(delete.table());
        TargetRows rows =
                TargetRows.bind(binding, table, delete.alias(), delete.using(), delete.where());
        Scope.Columns columns = rows.columns();
        Plan plan = planOf(rows, delete.table());
        return new Delete(
                table,
                plan,
                new ReturningBinder(binding, table, delete.alias(), EnumSet.of(RowAction.DELETE))
                        .bind(delete.returning(), columns, plan.types().size()));
    }
}
