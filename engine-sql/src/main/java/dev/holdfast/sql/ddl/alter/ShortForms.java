package dev.holdfast.sql.ddl.alter;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.AlterAction;
import java.util.List;

/** Checks the short forms against a table, and spells them out as plain actions. */
public record ShortForms(Catalog catalog, TableDef table) {
    public List<AlterAction> expand(AlterAction action) {
        if (action instanceof AlterAction.AddShort add) {
            ColumnDef column = columnFor(add.column(), add.rule());
            if (add.rule() == AlterAction.ColumnRule.DEFAULT && fillsItself(column)) {
                throw SqlState.INVALID_TABLE_DEFINITION
                        .error("column \"" + column.name() + "\" cannot have a default")
                        .withHint("A serial or identity column fills itself.");
            } else if (!removals(column, add.rule()).isEmpty()) {
                String rule = add.rule().words();
                String target = table.qualifiedName().toSql() + "." + Names.quote(column.name());
                throw SqlState.DUPLICATE_OBJECT
                        .error(
                                "column \""
                                        + column.name()
                                        + "\" already has a "
                                        + rule
                                        + " constraint")
                        .withHint(
                                "To replace it, first run: drop constraint "
                                        + rule
                                        + " from "
                                        + target);
            }
            return List.of(add.action());
        } else if (action instanceof AlterAction.DropShort drop) {
            List<AlterAction> removals =
                    removals(columnFor(drop.column(), drop.rule()), drop.rule());
            if (removals.isEmpty()) {
                throw SqlState.UNDEFINED_OBJECT
                        .error(
                                "column \""
                                        + drop.column()
                                        + "\" has no "
                                        + drop.rule().words()
                                        + " constraint to drop")
                        .withName(drop.column());
            }
            return removals;
        }
        return List.of(action);
    }

    private ColumnDef columnFor(String name, AlterAction.ColumnRule rule) {
        ColumnDef column = table.column(name);
        Rule.Key primary = table.primaryKey();
        if (primary != null && primary.columns().contains(column.id())) {
            rule.requireNotImpliedByKey(name, primary.columns().size());
        }
        return column;
    }

    private boolean fillsItself(ColumnDef column) {
        Integer oid = column.sequenceOid();
        return oid != null
                && catalog.get(oid) instanceof SequenceDef sequence
                && new SequenceDef.Owner(table.oid(), column.id()).equals(sequence.owner());
    }

    /** The actions that take every rule of one kind from a column. */
    private List<AlterAction> removals(ColumnDef column, AlterAction.ColumnRule rule) {
        if (rule == AlterAction.ColumnRule.DEFAULT) {
            return column.defaultValue() == null
                    ? List.of()
                    : List.of(new AlterAction.SetDefault(column.name(), null));
        }
        char code =
                rule == AlterAction.ColumnRule.NOT_NULL
                        ? 'n'
                        : rule == AlterAction.ColumnRule.UNIQUE ? 'u' : 'c';
        return table.constraints().stream()
                .filter(
                        constraint ->
                                constraint.rule().code() == code
                                        && constraint.rule().columns().equals(List.of(column.id())))
                .<AlterAction>map(
                        constraint ->
                                new AlterAction.DropConstraint(constraint.name(), false, false))
                .toList();
    }
}
