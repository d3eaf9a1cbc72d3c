package dev.holdfast.sql.ddl.alter;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.sql.ast.AlterAction;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.ddl.table.ColumnBuilder;
import dev.holdfast.sql.ddl.table.ConstraintBuilder;
import dev.holdfast.sql.ddl.table.SequenceBuilder;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Changes the name, default and identity of a column in a table's definition. */
record ColumnEdits(BindContext binding, DdlContext context) {

    static void requireUnused(TableDef table, String name) {
        ColumnDef column = table.findColumn(name);
        if (column != null) {
            throw SqlState.DUPLICATE_COLUMN.error(
                    ColumnBuilder.describe(table, column) + " already exists");
        }
    }

    static void refuseIdentity(TableDef table, ColumnDef column) {
        if (column.identity() != ColumnDef.Identity.NONE) {
            throw SqlState.SYNTAX_ERROR
                    .error(ColumnBuilder.describe(table, column) + " is an identity column")
                    .withName(column.name())
                    .withHint(
                            "An identity column fills itself. Use ALTER COLUMN ... DROP IDENTITY first.");
        }
    }

    static void requireIdentity(TableDef table, ColumnDef column) {
        if (column.identity() == ColumnDef.Identity.NONE) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(
                    ColumnBuilder.describe(table, column) + " is not an identity column");
        }
    }

    /** The sequence that an identity column draws from. */
    static int sequenceOf(ColumnDef identity) {
        return Objects.requireNonNull(identity.sequenceOid());
    }

    TableDef setDefault(TableDef table, ColumnDef column, @Nullable Syntax value) {
        refuseIdentity(table, column);
        if (column.isGenerated()) {
            throw SqlState.SYNTAX_ERROR
                    .error(ColumnBuilder.describe(table, column) + " is a generated column")
                    .withName(column.name())
                    .withHint("Use ALTER COLUMN ... SET EXPRESSION or DROP EXPRESSION instead.");
        }
        return table.with(
                column.withDefault(
                        value == null
                                ? null
                                : new ColumnBuilder(binding, context)
                                        .defaultValue(value, column.name(), column.type()),
                        ColumnDef.Identity.NONE));
    }

    TableDef addIdentity(TableDef table, ColumnDef column, AlterAction.AddIdentity add) {
        ConstraintDef notNull = table.notNull(column.id());
        String obstacle =
                notNull == null
                        ? "must be declared NOT NULL before identity can be added"
                        : column.identity() != ColumnDef.Identity.NONE
                                ? "is already an identity column"
                                : column.defaultValue() != null || column.isGenerated()
                                        ? "already has a default value"
                                        : null;
        if (obstacle != null) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(
                    ColumnBuilder.describe(table, column) + " " + obstacle);
        }
        ConstraintBuilder.requireValid(table, Objects.requireNonNull(notNull));
        return table.with(
                column.withDefault(
                        new ColumnBuilder(binding, context).nextValue(table, column, add.options()),
                        add.kind()));
    }

    TableDef setIdentity(TableDef table, ColumnDef column, AlterAction.SetIdentity set) {
        requireIdentity(table, column);
        if (set.options().type() != null
                || set.options().ownedBy() != null
                || set.options().name() != null) {
            throw SqlState.SYNTAX_ERROR.error(
                    "the type, owner and name of an identity's sequence cannot be set here");
        }
        new SequenceBuilder(binding, context)
                .alter((SequenceDef) context.catalog().get(sequenceOf(column)), set.options());
        return table.with(
                column.withDefault(
                        column.defaultValue(),
                        Objects.requireNonNullElse(set.kind(), column.identity())));
    }
}
