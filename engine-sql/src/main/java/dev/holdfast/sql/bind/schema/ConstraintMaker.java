package dev.holdfast.sql.bind.schema;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.bind.Binding;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.Scope;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Adds constraints and indexes to a table's definition, and names those that have no name. */
record ConstraintMaker(Binding binding, Execution execution) {
    private static final int MAX_KEY_COLUMNS = 32;

    /**
     * Keys come before foreign keys, which may refer to them, and the primary key before other
     * keys.
     */
    TableDef add(TableDef original, List<ConstraintSyntax> constraints) {
        List<ConstraintSyntax> ordered = new ArrayList<>(constraints);
        ordered.sort(
                Comparator.comparingInt(
                        constraint ->
                                constraint.body() instanceof ConstraintSyntax.ForeignKey
                                        ? 3
                                        : constraint.body() instanceof ConstraintSyntax.Key key
                                                ? (key.primary() ? 1 : 2)
                                                : 0));
        TableDef table = original;
        for (ConstraintSyntax constraint : ordered) {
            if (constraint.body() instanceof ConstraintSyntax.NotNull notNull) {
                table = addNotNull(table, constraint, table.column(notNull.column()));
            } else if (constraint.body() instanceof ConstraintSyntax.Check check) {
                Rule rule =
                        new Rule.Check(
                                ColumnMaker.storable(
                                        new ExpressionBinder(
                                                        binding.over(execution.catalog()),
                                                        Scope.of("check constraints", table, null))
                                                .condition(check.condition())));
                table =
                        plus(
                                table,
                                constraint,
                                name(
                                        table,
                                        constraint,
                                        rule.columns().size() == 1 ? rule.columns() : List.of(),
                                        "check"),
                                rule);
            } else if (constraint.body() instanceof ConstraintSyntax.Key key) {
                table = addKey(table, constraint, key, original);
            } else if (constraint.body() instanceof ConstraintSyntax.ForeignKey key) {
                Rule rule = new ForeignKeyMaker(binding, execution).make(table, key);
                table =
                        plus(
                                table,
                                constraint,
                                name(table, constraint, rule.columns(), "fkey"),
                                rule);
            }
        }
        return table;
    }

    TableDef addIndex(TableDef table, SchemaSyntax.CreateIndex create) {
        List<Integer> columns = columnIds(table, create.columns());
        String name = create.name() != null ? create.name() : freeName(table, columns, "idx");
        int oid = execution.nextOid();
        return table.plus(
                new IndexDef(
                        oid,
                        name,
                        columns,
                        create.unique(),
                        create.unique() && create.nullsNotDistinct(),
                        create.unique() ? oid : storedIndexOn(table, columns, oid),
                        shape(table, columns)));
    }

    static List<Integer> columnIds(TableDef table, List<String> names) {
        if (names.size() > MAX_KEY_COLUMNS) {
            throw SqlState.TOO_MANY_COLUMNS.error(
                    "cannot use more than " + MAX_KEY_COLUMNS + " columns in a key");
        }
        return names.stream().map(name -> table.column(name).id()).toList();
    }

    /** The stored index that already serves look-ups on these columns, or else {@code unusedId}. */
    static int storedIndexOn(TableDef table, List<Integer> columns, int unusedId) {
        return table.storedIndexes().entrySet().stream()
                .filter(
                        stored ->
                                stored.getValue().columns().equals(columns)
                                        && stored.getValue().nullable().isEmpty())
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse(unusedId);
    }

    private TableDef addNotNull(TableDef table, ConstraintSyntax constraint, ColumnDef column) {
        return table.notNull(column.id()) != null
                ? table
                : plus(
                        table,
                        constraint,
                        name(table, constraint, List.of(column.id()), "not_null"),
                        new Rule.NotNull(column.id()));
    }

    private TableDef addKey(
            TableDef before,
            ConstraintSyntax constraint,
            ConstraintSyntax.Key key,
            TableDef original) {
        List<Integer> columns = columnIds(before, key.columns());
        if (Set.copyOf(columns).size() < columns.size()) {
            throw SqlState.DUPLICATE_COLUMN.error(
                    "a column appears twice in the key (" + String.join(", ", key.columns()) + ")");
        }
        if (key.primary() && before.primaryKey() != null) {
            throw SqlState.INVALID_TABLE_DEFINITION.error(
                    "multiple primary keys for table \"" + before.name() + "\" are not allowed");
        }
        boolean redundant =
                before.indexes().stream()
                        .anyMatch(
                                index ->
                                        !original.indexes().contains(index)
                                                && index.columns().equals(columns)
                                                && Objects.requireNonNull(
                                                                        before.constraintOf(index))
                                                                .timing()
                                                        == constraint.timing()
                                                && index.nullsNotDistinct()
                                                        == key.nullsNotDistinct());
        if (redundant && constraint.name() == null) {
            return before;
        }
        TableDef table = before;
        for (String column : key.primary() ? key.columns() : List.<String>of()) {
            table =
                    addNotNull(
                            table,
                            ConstraintSyntax.of(new ConstraintSyntax.NotNull(column)),
                            table.column(column));
        }
        String name =
                key.primary()
                        ? name(table, constraint, List.of(), "pkey")
                        : name(table, constraint, columns, "key");
        int oid = execution.nextOid();
        return plus(
                table.plus(
                        new IndexDef(
                                oid,
                                name,
                                columns,
                                true,
                                key.nullsNotDistinct(),
                                oid,
                                shape(table, columns))),
                constraint,
                name,
                new Rule.Key(columns, key.primary(), oid));
    }

    private TableDef plus(TableDef table, ConstraintSyntax constraint, String name, Rule rule) {
        return table.plus(
                new ConstraintDef(
                        execution.nextOid(),
                        name,
                        rule,
                        constraint.timing(),
                        !constraint.notValid() && constraint.enforced(),
                        constraint.enforced()));
    }

    private String name(
            TableDef table, ConstraintSyntax constraint, List<Integer> columns, String label) {
        String given = constraint.name();
        if (given != null && table.findConstraint(given) != null) {
            throw SqlState.DUPLICATE_OBJECT.error(
                    "constraint \""
                            + given
                            + "\" for relation \""
                            + table.name()
                            + "\" already exists");
        }
        return given != null ? given : freeName(table, columns, label);
    }

    private String freeName(TableDef table, List<Integer> columns, String label) {
        return Names.generate(
                table.name(),
                String.join("_", table.columnNames(columns)),
                label,
                name -> {
                    QualifiedName qualified = table.qualifiedName().sibling(name);
                    return table.findConstraint(name) != null
                            || table.claimedNames().contains(qualified)
                            || execution.catalog().find(qualified) != null;
                });
    }

    private static IndexDef.Shape shape(TableDef table, List<Integer> columns) {
        return new IndexDef.Shape(
                IndexDef.Shape.DEFAULT_METHOD,
                columns.stream()
                        .map(id -> new IndexDef.Term(table.column(id).reference(), ""))
                        .toList(),
                List.of(),
                null);
    }
}
