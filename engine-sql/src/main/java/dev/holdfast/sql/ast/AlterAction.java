package dev.holdfast.sql.ast;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.core.error.SqlState;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** One action of an ALTER TABLE. */
public sealed interface AlterAction {
    /** An action on a column that the table has. */
    sealed interface OnColumn extends AlterAction {
        String column();
    }

    record AddColumn(
            SchemaSyntax.ColumnSyntax column,
            List<ConstraintSyntax> constraints,
            boolean ifNotExists)
            implements AlterAction {}

    record DropColumn(String column, boolean ifExists, boolean cascade) implements AlterAction {}

    record RenameColumn(String column, String newName) implements OnColumn {}

    record SetType(String column, TypeName type, @Nullable Syntax using) implements OnColumn {}

    /** No {@code value} drops the default. */
    record SetDefault(String column, @Nullable Syntax value) implements OnColumn {}

    record SetExpression(String column, Syntax value) implements AlterAction {}

    record DropExpression(String column, boolean ifExists) implements AlterAction {}

    record DropNotNull(String column) implements OnColumn {}

    record AddIdentity(String column, ColumnDef.Identity kind, SchemaSyntax.SequenceOptions options)
            implements OnColumn {}

    record SetIdentity(
            String column, ColumnDef.@Nullable Identity kind, SchemaSyntax.SequenceOptions options)
            implements OnColumn {}

    record DropIdentity(String column, boolean ifExists) implements OnColumn {}

    /** Sets how a column is stored or sampled, which has no meaning here. */
    record SetStorageOption(String column) implements OnColumn {}

    record AddConstraint(ConstraintSyntax constraint) implements AlterAction {}

    record SetNotNull(String column) implements OnColumn {}

    record DropConstraint(String name, boolean ifExists, boolean cascade) implements AlterAction {}

    record RenameConstraint(String name, String newName) implements AlterAction {}

    /** What stays the same is null. */
    record AlterConstraint(
            String name, ConstraintDef.@Nullable Timing timing, @Nullable Boolean enforced)
            implements AlterAction {}

    record ValidateConstraint(String name) implements AlterAction {}

    /** The short form of {@code action}, which gives a column a rule that it must not have yet. */
    record AddShort(String column, ColumnRule rule, AlterAction action) implements AlterAction {}

    /** The short form that takes a rule from a column, which must have it. */
    record DropShort(String column, ColumnRule rule) implements AlterAction {}

    /** The kinds of rule that the short forms know. */
    enum ColumnRule {
        NOT_NULL,
        UNIQUE,
        DEFAULT,
        CHECK;

        public String words() {
            return name().toLowerCase(Locale.ROOT).replace('_', ' ');
        }

        /**
         * Fails if this says nothing on a column of a primary key that has {@code keyWidth}
         * columns.
         */
        public void requireNotImpliedByKey(String column, int keyWidth) {
            if (this == NOT_NULL || (this == UNIQUE && keyWidth == 1)) {
                throw SqlState.INVALID_TABLE_DEFINITION
                        .error(
                                "column \""
                                        + column
                                        + "\" is "
                                        + (keyWidth == 1 ? "the" : "part of the")
                                        + " primary key, so it is always "
                                        + words())
                        .withHint(
                                "The primary key brings this rule with it: it cannot be added or dropped by itself.");
            }
        }
    }

    /**
     * ENABLE or DISABLE TRIGGER ALL, which includes what foreign keys do when the table is written.
     */
    record EnableAllTriggers(boolean enabled) implements AlterAction {}
}
