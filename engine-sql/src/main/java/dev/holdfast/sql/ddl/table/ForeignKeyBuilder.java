package dev.holdfast.sql.ddl.table;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Resolves a foreign key against its parent. */
public record ForeignKeyBuilder(BindContext binding, DdlContext context) {
    /** The types of a family compare with each other, whichever way they convert. */
    private static final List<Set<TypeKind>> FAMILIES =
            List.of(
                    Set.of(TypeKind.SMALLINT, TypeKind.INTEGER, TypeKind.BIGINT),
                    Set.of(TypeKind.REAL, TypeKind.DOUBLE),
                    Set.of(TypeKind.DATE, TypeKind.TIMESTAMP, TypeKind.TIMESTAMPTZ));

    Rule.ForeignKey build(TableDef child, ConstraintSyntax.ForeignKey key) {
        TableDef parent = parent(child, key.parent());
        List<Integer> columns = IndexBuilder.columnIds(child, key.columns());
        if (Set.copyOf(columns).size() < columns.size()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "a foreign key that names a column twice is not supported");
        }
        IndexDef index =
                key.parentColumns().isEmpty()
                        ? primaryIndex(parent)
                        : uniqueIndex(
                                parent,
                                IndexBuilder.columnIds(parent, key.parentColumns()),
                                key.period());
        requirePeriodsAgree(parent, index, key);
        if (isDeferrable(parent, index)) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(
                    "cannot use a deferrable "
                            + (key.parentColumns().isEmpty() ? "primary key" : "unique constraint")
                            + " for referenced table \""
                            + parent.name()
                            + "\"");
        }
        List<Integer> parentColumns =
                key.parentColumns().isEmpty()
                        ? index.columns()
                        : IndexBuilder.columnIds(parent, key.parentColumns());
        if (columns.size() != parentColumns.size()) {
            throw SqlState.INVALID_FOREIGN_KEY.error(
                    "number of referencing and referenced columns for foreign key disagree");
        }

        Rule.ForeignKey made =
                new Rule.ForeignKey(
                        columns,
                        parent.oid(),
                        parentColumns,
                        index.oid(),
                        key.period()
                                ? context.nextOid()
                                : IndexBuilder.storedIndexOn(child, columns, context.nextOid()),
                        key.matchFull(),
                        action(key.onUpdate(), child, columns),
                        action(key.onDelete(), child, columns),
                        key.period());
        requireComparable(child, parent, made);
        GeneratedColumns.requireUnassigned(child, made);
        return parent.isPartition() ? new PartitionReferences(context).resolve(made) : made;
    }

    /** The child's own definition is not in the catalog yet, or is newer than the one there. */
    private TableDef parent(TableDef child, Name name) {
        Catalog withChild = context.catalog().with(Map.of(child.oid(), Optional.of(child)));
        TableDef parent = binding.over(withChild).definition(name);
        if (parent.form().query() != null) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "referenced relation \"" + parent.name() + "\" is not a table");
        } else if (parent.isPartition()
                && (context.catalog().find(parent.oid()) == null
                        || new PartitionTree(withChild).rootOf(parent).oid() == child.oid()
                        || (parent.oid() == child.oid()
                                && !parent.indexes()
                                        .equals(
                                                context.catalog()
                                                        .table(parent.oid())
                                                        .indexes())))) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "a foreign key to a partition is not supported from its top table, or in the statement that makes its key");
        }
        if (SchemaDef.isTemporary(child) != SchemaDef.isTemporary(parent)) {
            String kind = SchemaDef.isTemporary(child) ? "temporary" : "permanent";
            throw SqlState.INVALID_TABLE_DEFINITION.error(
                    "constraints on " + kind + " tables may reference only " + kind + " tables");
        }
        new SchemaEditor(context).reserve(parent);
        return parent;
    }

    private static IndexDef primaryIndex(TableDef parent) {
        Rule.Key primary = parent.primaryKey();
        if (primary == null) {
            throw SqlState.UNDEFINED_OBJECT.error(
                    "there is no primary key for referenced table \"" + parent.name() + "\"");
        }
        return parent.index(primary.indexOid());
    }

    private static IndexDef uniqueIndex(TableDef parent, List<Integer> columns, boolean period) {
        int last = columns.size() - 1;
        return parent.indexes().stream()
                .filter(
                        index ->
                                index.unique()
                                        && index.isExclusion() == period
                                        && !parent.carries(index.oid()))
                .filter(index -> index.columns().size() == columns.size())
                .filter(index -> Set.copyOf(columns).size() == columns.size())
                .filter(index -> index.columns().containsAll(columns))
                .filter(index -> !period || index.columns().get(last).equals(columns.get(last)))
                .min(Comparator.comparing(index -> isDeferrable(parent, index)))
                .orElseThrow(
                        () ->
                                SqlState.INVALID_FOREIGN_KEY.error(
                                        "there is no unique constraint matching given keys for referenced table \""
                                                + parent.name()
                                                + "\""));
    }

    public static void requireComparable(TableDef child, TableDef parent, Rule.ForeignKey key) {
        for (int i = 0; i < key.columns().size(); i++) {
            ColumnDef from = child.column(key.columns().get(i));
            ColumnDef to = parent.column(key.parentColumns().get(i));
            requireComparable(from, to);
            if (key.period() && !comparesAsStored(from.type(), to.type())) {
                throw SqlState.FEATURE_NOT_SUPPORTED
                        .error(
                                "a PERIOD foreign key from type "
                                        + from.type()
                                        + " to type "
                                        + to.type()
                                        + " is not supported")
                        .withHint(
                                "Give \"" + from.name() + "\" the type of \"" + to.name() + "\".");
            }
        }
    }

    private static boolean comparesAsStored(SqlType child, SqlType parent) {
        return (child.kind().isInteger() && parent.kind().isInteger())
                || (child.sharesEncodingWith(parent)
                        && (child.kind() == TypeKind.CHAR) == (parent.kind() == TypeKind.CHAR));
    }

    private static void requirePeriodsAgree(
            TableDef parent, IndexDef index, ConstraintSyntax.ForeignKey key) {
        if (key.period() && !index.isExclusion()) {
            throw SqlState.UNDEFINED_OBJECT.error(
                    "there is no primary key WITHOUT OVERLAPS for referenced table \""
                            + parent.name()
                            + "\"");
        } else if (!key.period() && index.isExclusion()) {
            throw SqlState.INVALID_FOREIGN_KEY.error(
                    "foreign key must use PERIOD when referencing a primary key using WITHOUT OVERLAPS");
        } else if (key.period()
                && (key.onUpdate().kind() != Rule.ActionKind.NO_ACTION
                        || key.onDelete().kind() != Rule.ActionKind.NO_ACTION)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "a foreign key using PERIOD supports no action but NO ACTION");
        }
    }

    private static void requireComparable(ColumnDef child, ColumnDef parent) {
        List<TypeKind> kinds = List.of(child.type().kind(), parent.type().kind());
        boolean comparable =
                Casts.allows(child.type(), parent.type(), Casts.Place.IMPLICIT)
                        || FAMILIES.stream().anyMatch(family -> family.containsAll(kinds));
        if (!comparable || differInElements(child.type(), parent.type())) {
            throw SqlState.DATATYPE_MISMATCH
                    .error("foreign key constraint cannot be implemented")
                    .withDetail(
                            "Key columns \""
                                    + child.name()
                                    + "\" and \""
                                    + parent.name()
                                    + "\" are of incompatible types: "
                                    + child.type().unbounded()
                                    + " and "
                                    + parent.type().unbounded()
                                    + ".");
        }
    }

    private static boolean differInElements(SqlType child, SqlType parent) {
        return child.kind() == TypeKind.ARRAY
                && parent.kind() == TypeKind.ARRAY
                && Objects.requireNonNull(child.element()).kind()
                        != Objects.requireNonNull(parent.element()).kind();
    }

    private static Rule.Action action(
            ConstraintSyntax.Action action, TableDef child, List<Integer> keyColumns) {
        List<Integer> columns = IndexBuilder.columnIds(child, action.columns());
        if (!keyColumns.containsAll(columns)) {
            throw SqlState.INVALID_COLUMN_REFERENCE.error(
                    "a column in the ON DELETE SET action must be part of the foreign key");
        }
        return new Rule.Action(action.kind(), columns.isEmpty() ? keyColumns : columns);
    }

    private static boolean isDeferrable(TableDef table, IndexDef index) {
        ConstraintDef key = table.constraintOf(index);
        return key != null && key.timing() != ConstraintDef.Timing.NOT_DEFERRABLE;
    }
}
