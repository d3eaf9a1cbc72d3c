package dev.holdfast.sql.ast;

import dev.holdfast.catalog.schema.ColumnDef;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement that changes definitions. */
public sealed interface SchemaSyntax extends Statement {
    /**
     * {@code constraints} has those of the columns too, in the order in which they were written.
     */
    record CreateTable(
            Name name,
            boolean ifNotExists,
            List<ColumnSyntax> columns,
            List<ConstraintSyntax> constraints)
            implements SchemaSyntax {}

    record CreateIndex(
            @Nullable String name,
            boolean ifNotExists,
            Name table,
            List<String> columns,
            boolean unique,
            boolean nullsNotDistinct)
            implements SchemaSyntax {}

    record CreateSequence(Name name, boolean ifNotExists, SequenceOptions options)
            implements SchemaSyntax {}

    record AddConstraint(Name table, ConstraintSyntax constraint) implements SchemaSyntax {}

    record DropTable(List<Name> names, boolean ifExists, boolean cascade) implements SchemaSyntax {}

    /** {@code sequence} is given for an identity column. */
    record ColumnSyntax(
            String name,
            TypeName type,
            @Nullable Syntax defaultValue,
            ColumnDef.Identity identity,
            @Nullable SequenceOptions sequence) {}

    /** What was not written is null. */
    record SequenceOptions(
            @Nullable TypeName type,
            @Nullable Long start,
            @Nullable Long increment,
            @Nullable Long min,
            @Nullable Long max,
            boolean cycle) {
        public static final SequenceOptions NONE =
                new SequenceOptions(null, null, null, null, null, false);
    }
}
