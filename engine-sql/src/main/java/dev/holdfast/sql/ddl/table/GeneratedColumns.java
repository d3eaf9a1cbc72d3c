package dev.holdfast.sql.ddl.table;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Generation;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.sql.ast.AlterAction;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;

/** Binds and changes the expressions of generated columns. */
public record GeneratedColumns(BindContext binding) {
    /** Gives a column that the table has the expression that it was declared with, if any. */
    public TableDef define(TableDef table, SchemaSyntax.ColumnSyntax column) {
        return column.generation() == null
                ? table
                : replace(
                        table,
                        column.virtual()
                                ? table.column(column.name()).asVirtual()
                                : table.column(column.name()),
                        column.generation());
    }

    public TableDef replace(TableDef table, ColumnDef column, Syntax written) {
        if (!column.isGenerated()) {
            throw notGenerated(table, column);
        }
        Scope scope = Scope.of("column generation expressions", table, null);
        Expr value = ColumnBuilder.storable(new ExpressionBinder(binding, scope).bind(written));
        for (int id : value.columns().stream().toArray()) {
            if (table.column(id).isGenerated()) {
                throw SqlState.INVALID_OBJECT_DEFINITION
                        .error(
                                "cannot use generated column \""
                                        + table.column(id).name()
                                        + "\" in column generation expression")
                        .withDetail(
                                "A generated column cannot reference another generated column.");
            }
        }
        Expr assigned = new Coercions(binding).assignable(value, column.name(), column.type());
        requireImmutable(assigned, column.type());
        return table.with(column.withGeneration(assigned));
    }

    /** The column keeps its values. */
    public TableDef drop(TableDef table, AlterAction.DropExpression drop) {
        ColumnDef column = table.column(drop.column());
        if (column.virtual()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "ALTER TABLE / DROP EXPRESSION is not supported for virtual generated columns");
        }
        if (!column.isGenerated()) {
            binding.skipOrThrow(drop.ifExists(), notGenerated(table, column));
        }
        return table.with(column.withGeneration(null));
    }

    public static void requireRetypable(
            TableDef table, ColumnDef column, SqlType type, boolean withUsing) {
        if (column.generation() != null) {
            if (withUsing) {
                throw SqlState.INVALID_COLUMN_DEFINITION
                        .error("cannot specify USING when altering type of generated column")
                        .withDetail("Column \"" + column.name() + "\" is a generated column.");
            }
            requireImmutable(column.generation(), type);
        }
        for (ColumnDef reader : table.columns()) {
            if (reader.generation() != null && reader.generation().columns().get(column.id())) {
                throw SqlState.FEATURE_NOT_SUPPORTED
                        .error("cannot alter type of a column used by a generated column")
                        .withDetail(
                                "Column \""
                                        + column.name()
                                        + "\" is used by generated column \""
                                        + reader.name()
                                        + "\".");
            }
        }
    }

    /** Refuses a foreign key whose actions would assign to a generated column. */
    static void requireUnassigned(TableDef child, Rule.ForeignKey key) {
        if (key.columns().stream().noneMatch(id -> child.column(id).isGenerated())) {
            return;
        }
        Rule.ActionKind onUpdate = key.onUpdate().kind();
        if (onUpdate == Rule.ActionKind.CASCADE || sets(onUpdate)) {
            throw invalidAction("UPDATE");
        }
        if (sets(key.onDelete().kind())) {
            throw invalidAction("DELETE");
        }
    }

    private static boolean sets(Rule.ActionKind action) {
        return action == Rule.ActionKind.SET_NULL || action == Rule.ActionKind.SET_DEFAULT;
    }

    private static SqlException invalidAction(String event) {
        return SqlState.SYNTAX_ERROR.error(
                "invalid ON "
                        + event
                        + " action for foreign key constraint containing generated column");
    }

    private static void requireImmutable(Expr value, SqlType type) {
        if (!Immutability.holds(
                Generation.readsZone(value, type) ? value : new Expr.Cast(value, type, false))) {
            throw SqlState.INVALID_OBJECT_DEFINITION
                    .error("generation expression is not immutable")
                    .withHint(
                            "Its value must not depend on the clock, the time zone or any other setting.");
        }
    }

    private static SqlException notGenerated(TableDef table, ColumnDef column) {
        return SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(
                ColumnBuilder.describe(table, column) + " is not a generated column");
    }
}
