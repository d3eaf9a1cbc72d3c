package dev.holdfast.sql.ddl.alter;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.AlterAction;
import dev.holdfast.sql.ddl.table.ColumnBuilder;
import dev.holdfast.sql.ddl.table.ConstraintNames;
import java.util.Objects;

/** Changes the constraints that a table's definition has. */
public final class ConstraintEdits {
    private ConstraintEdits() {}

    public static ConstraintDef find(TableDef table, String name) {
        ConstraintDef constraint = table.findConstraint(name);
        if (constraint == null) {
            throw SqlState.UNDEFINED_OBJECT
                    .error(describe(table, name) + " does not exist")
                    .withName(name);
        }
        return constraint;
    }

    public static TableDef rename(TableDef table, ConstraintDef constraint, String name) {
        if (!(constraint.rule() instanceof Rule.Key key)) {
            return table.with(constraint.withName(ConstraintNames.requireUnused(table, name)));
        } else if (table.findIndex(name) != null) {
            throw ConstraintNames.relationExists(name);
        }
        return table.with(table.index(key.indexOid()).withName(name))
                .with(constraint.withName(ConstraintNames.requireUnused(table, name)));
    }

    static TableDef validate(TableDef table, String name) {
        ConstraintDef constraint = find(table, name);
        if (constraint.rule() instanceof Rule.Key) {
            throw SqlState.WRONG_OBJECT_TYPE
                    .error("cannot validate " + describe(table, name))
                    .withDetail("A key is always valid.");
        } else if (!constraint.enforced()) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(
                    "cannot validate NOT ENFORCED constraint");
        }
        return table.with(constraint.withValidated(true));
    }

    static TableDef alter(TableDef table, AlterAction.AlterConstraint alter) {
        ConstraintDef old = find(table, alter.name());
        boolean foreign = old.rule() instanceof Rule.ForeignKey;
        if (alter.timing() != null && !foreign) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    describe(table, old.name()) + " is not a foreign key constraint");
        } else if (alter.enforced() != null && !foreign && !(old.rule() instanceof Rule.Check)) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "cannot alter enforceability of " + describe(table, old.name()));
        }
        boolean enforced = Objects.requireNonNullElse(alter.enforced(), old.enforced());
        return table.with(
                new ConstraintDef(
                        old.oid(),
                        old.name(),
                        old.rule(),
                        Objects.requireNonNullElse(alter.timing(), old.timing()),
                        enforced == old.enforced() ? old.validated() : enforced,
                        enforced));
    }

    /** Refuses to let a column that needs its NOT NULL lose it. */
    static void requireDroppable(TableDef table, ConstraintDef constraint) {
        if (constraint.rule() instanceof Rule.NotNull notNull) {
            ColumnDef column = table.column(notNull.column());
            Rule.Key primary = table.primaryKey();
            if (primary != null && primary.columns().contains(column.id())) {
                throw SqlState.INVALID_TABLE_DEFINITION.error(
                        "column \"" + column.name() + "\" is in a primary key");
            } else if (column.identity() != ColumnDef.Identity.NONE) {
                throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(
                        ColumnBuilder.describe(table, column) + " is an identity column");
            }
        }
    }

    public static String describe(TableDef table, String constraint) {
        return "constraint \"" + constraint + "\" of relation \"" + table.name() + "\"";
    }
}
