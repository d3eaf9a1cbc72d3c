package dev.holdfast.sql.ast;

import dev.holdfast.catalog.schema.ColumnDef;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A statement that changes or shows definitions. */
public sealed interface SchemaSyntax extends DdlSyntax {
    /**
     * {@code constraints} has those of the columns too, in the order in which they were written.
     */
    record CreateTable(
            Name name,
            boolean ifNotExists,
            List<ColumnSyntax> columns,
            List<ConstraintSyntax> constraints,
            List<Like> likes,
            PartitionSyntax.@Nullable Of partitionOf,
            PartitionSyntax.@Nullable Key partitionKey)
            implements SchemaSyntax {
        public CreateTable(
                Name name,
                boolean ifNotExists,
                List<ColumnSyntax> columns,
                List<ConstraintSyntax> constraints) {
            this(name, ifNotExists, columns, constraints, List.of(), null, null);
        }
    }

    /** A LIKE clause, which stands before the table's own column at {@code position}. */
    record Like(int position, Name source, Set<LikeOption> including) {}

    /** What LIKE can copy besides columns and NOT NULL. */
    enum LikeOption {
        COMMENTS,
        COMPRESSION,
        CONSTRAINTS,
        DEFAULTS,
        GENERATED,
        IDENTITY,
        INDEXES,
        STATISTICS,
        STORAGE
    }

    record CreateIndex(
            @Nullable String name,
            boolean ifNotExists,
            Name table,
            boolean unique,
            boolean nullsNotDistinct,
            String method,
            List<IndexTerm> terms,
            List<String> included,
            @Nullable Syntax predicate)
            implements SchemaSyntax {}

    record CreateSequence(Name name, boolean ifNotExists, SequenceOptions options)
            implements SchemaSyntax {}

    record AlterSequence(Name name, boolean ifExists, SequenceOptions options)
            implements SchemaSyntax {}

    /** EXPLAIN of an ALTER TABLE, an ALTER DOMAIN or a CREATE UNIQUE INDEX. */
    record ExplainDdl(Statement change) implements SchemaSyntax {}

    record AlterTable(Name table, boolean ifExists, List<AlterAction> actions)
            implements SchemaSyntax {
        public static AlterTable of(Name table, List<AlterAction> actions) {
            return new AlterTable(table, false, actions);
        }
    }

    /** RENAME TO, or SET SCHEMA. What stays the same is null. */
    record Move(
            Relation kind,
            Name name,
            boolean ifExists,
            @Nullable String newSchema,
            @Nullable String newName)
            implements SchemaSyntax {}

    record Drop(Relation kind, List<Name> names, boolean ifExists, boolean cascade)
            implements SchemaSyntax {}

    record Describe(Name relation) implements SchemaSyntax {}

    /** A statement that carries no rule, such as GRANT. The relations that it names must exist. */
    record NoOp(String tag, List<Name> relations) implements SchemaSyntax {}

    /** The kinds of relation that these statements name. */
    enum Relation {
        TABLE,
        INDEX,
        SEQUENCE,
        VIEW,
        MATERIALIZED_VIEW;

        public String word() {
            return toString().toLowerCase(Locale.ROOT);
        }

        @Override
        public String toString() {
            return name().replace('_', ' ');
        }
    }

    /** {@code sequence} is given for an identity column. */
    record ColumnSyntax(
            String name,
            TypeName type,
            @Nullable Syntax defaultValue,
            ColumnDef.Identity identity,
            @Nullable SequenceOptions sequence,
            @Nullable Syntax generation,
            boolean virtual) {
        public ColumnSyntax(
                String name,
                TypeName type,
                @Nullable Syntax defaultValue,
                ColumnDef.Identity identity,
                @Nullable SequenceOptions sequence,
                @Nullable Syntax generation) {
            this(name, type, defaultValue, identity, sequence, generation, false);
        }
    }

    /** {@code options} is the operator class and the order, as SQL text. */
    record IndexTerm(Syntax value, String options) {}

    /** The options of a sequence that are numbers. */
    enum SequenceNumber {
        START,
        RESTART,
        INCREMENT,
        MINVALUE,
        MAXVALUE,
        CACHE
    }

    /**
     * What was not written is null or absent.
     *
     * @param numbers empty for NO MINVALUE, NO MAXVALUE and a bare RESTART
     * @param ownedBy the parts of a column's name, or none for NONE
     */
    record SequenceOptions(
            @Nullable TypeName type,
            Map<SequenceNumber, OptionalLong> numbers,
            @Nullable Boolean cycle,
            @Nullable List<String> ownedBy,
            @Nullable Name name) {
        public static final SequenceOptions NONE =
                new SequenceOptions(null, Map.of(), null, null, null);
    }
}
