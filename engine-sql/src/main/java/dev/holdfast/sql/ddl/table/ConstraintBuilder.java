package dev.holdfast.sql.ddl.table;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Adds constraints to a table's definition, and names those that have no name. */
public record ConstraintBuilder(BindContext binding, DdlContext context) {
    /**
     * Keys come before foreign keys, which may refer to them, and the primary key before other
     * keys.
     */
    public TableDef add(TableDef original, List<ConstraintSyntax> constraints) {
        List<ConstraintSyntax> ordered = new ArrayList<>(constraints);
        ordered.sort(Comparator.comparingInt(ConstraintBuilder::rank));
        // The OIDs are handed out as the constraints were written, for that is their order from now
        // on.
        IdentityHashMap<ConstraintSyntax, Integer> oids = new IdentityHashMap<>();
        constraints.forEach(constraint -> oids.put(constraint, context.nextOid()));
        TableDef table = original;
        for (ConstraintSyntax constraint : ordered) {
            table = add(table, constraint, Objects.requireNonNull(oids.get(constraint)), original);
        }
        if (table.isPartitioned()) {
            PartitionedKeys.requireInEveryKey(table);
        }
        return table.withConstraints(
                table.constraints().stream()
                        .sorted(Comparator.comparingInt(ConstraintDef::oid))
                        .toList());
    }

    /** Makes a column NOT NULL, and validates the constraint if it has one that is not valid. */
    public TableDef setNotNull(TableDef table, String column) {
        ConstraintDef present = table.notNull(table.column(column).id());
        return present != null
                ? table.with(present.withValidated(true))
                : addNotNull(table, table.column(column));
    }

    private TableDef addNotNull(TableDef table, ColumnDef column) {
        ConstraintSyntax unnamed = ConstraintSyntax.of(new ConstraintSyntax.NotNull(column.name()));
        return addNotNull(table, unnamed, context.nextOid(), column);
    }

    Expr condition(TableDef table, Syntax written) {
        return ColumnBuilder.storable(
                new ExpressionBinder(
                                binding.over(context.catalog()),
                                Scope.of("check constraints", table, null))
                        .condition(written));
    }

    private static int rank(ConstraintSyntax constraint) {
        ConstraintSyntax.Body body = constraint.body();
        if (body instanceof ConstraintSyntax.Key key) {
            return key.primary() ? 2 : 3;
        }
        if (body instanceof ConstraintSyntax.Exclusion) {
            return 3;
        }
        return body instanceof ConstraintSyntax.ForeignKey
                ? 4
                : body instanceof ConstraintSyntax.NotNull && constraint.name() == null ? 1 : 0;
    }

    private TableDef add(TableDef table, ConstraintSyntax constraint, int oid, TableDef original) {
        if (constraint.body() instanceof ConstraintSyntax.NotNull notNull) {
            return addNotNull(table, constraint, oid, table.column(notNull.column()));
        } else if (constraint.body() instanceof ConstraintSyntax.Check check) {
            Rule rule = new Rule.Check(condition(table, check.condition()));
            if (table.isPartition()
                    && context.catalog().find(table.oid()) == null
                    && original.constraints().stream()
                            .anyMatch(
                                    inherited ->
                                            inherited.name().equals(constraint.name())
                                                    && inherited.rule().equals(rule))) {
                binding.notice(
                        "merging constraint \""
                                + constraint.name()
                                + "\" with inherited definition");
                return table;
            }
            List<Integer> named = rule.columns().size() == 1 ? rule.columns() : List.of();
            String name = name(table, constraint, table.columnNames(named), "check");
            return plus(table, constraint, oid, name, rule);
        } else if (constraint.body() instanceof ConstraintSyntax.Key key) {
            return key.index() != null
                    ? adoptIndex(table, constraint, oid, key, key.index())
                    : addKey(table, constraint, oid, key, original);
        } else if (constraint.body() instanceof ConstraintSyntax.Exclusion exclusion) {
            return addExclusion(table, constraint, oid, exclusion);
        }
        ConstraintSyntax.ForeignKey key = (ConstraintSyntax.ForeignKey) constraint.body();
        return plus(
                table,
                constraint,
                oid,
                name(table, constraint, key.columns(), "fkey"),
                new ForeignKeyBuilder(binding, context).build(table, key));
    }

    private TableDef addNotNull(
            TableDef table, ConstraintSyntax constraint, int oid, ColumnDef column) {
        ConstraintDef present = table.notNull(column.id());
        if (present == null) {
            return plus(
                    table,
                    constraint,
                    oid,
                    name(table, constraint, List.of(column.name()), "not_null"),
                    new Rule.NotNull(column.id()));
        } else if (!constraint.notValid()) {
            requireValid(table, present);
        }
        if (constraint.name() != null && !constraint.name().equals(present.name())) {
            boolean inOneStatement = context.catalog().find(table.oid()) == null;
            throw (inOneStatement
                            ? SqlState.SYNTAX_ERROR
                            : SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE)
                    .error(
                            "cannot create not-null constraint \""
                                    + constraint.name()
                                    + "\" on column \""
                                    + column.name()
                                    + "\" of table \""
                                    + table.name()
                                    + "\"")
                    .withDetail(
                            "A not-null constraint named \""
                                    + present.name()
                                    + "\" already exists for this column.");
        }
        return table;
    }

    public static void requireValid(TableDef table, ConstraintDef notNull) {
        if (!notNull.validated()) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE
                    .error(
                            "incompatible NOT VALID constraint \""
                                    + notNull.name()
                                    + "\" on relation \""
                                    + table.name()
                                    + "\"")
                    .withHint("Validate it first, with ALTER TABLE ... VALIDATE CONSTRAINT.");
        }
    }

    private TableDef addKey(
            TableDef table,
            ConstraintSyntax constraint,
            int oid,
            ConstraintSyntax.Key key,
            TableDef original) {
        if (Set.copyOf(key.columns()).size() < key.columns().size()) {
            throw SqlState.DUPLICATE_COLUMN.error(
                    "a column appears twice in the key (" + String.join(", ", key.columns()) + ")");
        }
        requireOnePrimary(table, key);
        List<String> parts =
                Stream.concat(key.columns().stream(), key.included().stream()).toList();
        String name =
                key.primary()
                        ? name(table, constraint, List.of(), "pkey")
                        : name(table, constraint, parts, "key");
        IndexDef plain = new IndexBuilder(binding, context).forKey(table, name, key);
        IndexDef index =
                key.withoutOverlaps() ? ExclusionBuilder.withoutOverlaps(table, plain) : plain;
        boolean redundant =
                table.indexes().stream()
                        .filter(other -> !original.indexes().contains(other) && other.unique())
                        .filter(other -> other.shape().equals(index.shape()))
                        .filter(other -> other.nullsNotDistinct() == index.nullsNotDistinct())
                        .map(other -> Objects.requireNonNull(table.constraintOf(other)))
                        .anyMatch(other -> other.timing() == constraint.timing());
        return redundant && constraint.name() == null
                ? table
                : plusKey(table.plus(index), constraint, oid, index, key.primary());
    }

    private TableDef addExclusion(
            TableDef table,
            ConstraintSyntax constraint,
            int oid,
            ConstraintSyntax.Exclusion exclusion) {
        TableDef indexed =
                new ExclusionBuilder(binding, context)
                        .addIndex(
                                table, exclusion, parts -> name(table, constraint, parts, "excl"));
        IndexDef index = indexed.indexes().get(indexed.indexes().size() - 1);
        return plus(
                indexed,
                constraint,
                oid,
                index.name(),
                new Rule.Key(index.columns(), Rule.KeyKind.EXCLUSION, index.oid()));
    }

    private TableDef adoptIndex(
            TableDef table,
            ConstraintSyntax constraint,
            int oid,
            ConstraintSyntax.Key key,
            String indexName) {
        IndexDef index = table.findIndex(indexName);
        if (table.isPartitioned()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "ALTER TABLE / ADD CONSTRAINT USING INDEX is not supported on partitioned tables");
        } else if (index == null) {
            throw SqlState.UNDEFINED_OBJECT.error(
                    "index \"" + indexName + "\" does not exist on table \"" + table.name() + "\"");
        } else if (table.constraintOf(index) != null) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(
                    "index \"" + indexName + "\" is already associated with a constraint");
        } else if (!index.unique()
                || !index.isPlain()
                || index.shape().terms().stream().anyMatch(term -> !term.options().isEmpty())) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "\""
                            + indexName
                            + "\" is not a unique index on plain columns in their default order");
        } else if (key.primary() && index.nullsNotDistinct()) {
            throw SqlState.INVALID_TABLE_DEFINITION.error(
                    "primary keys cannot use NULLS NOT DISTINCT indexes");
        } else if (constraint.timing() != ConstraintDef.Timing.NOT_DEFERRABLE
                && context.catalog().referencesTo(table.oid()).stream()
                        .anyMatch(reference -> reference.key().parentIndexOid() == index.oid())) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(
                    "index \""
                            + indexName
                            + "\" cannot become deferrable, because a foreign key refers to it");
        }
        requireOnePrimary(table, key);
        IndexDef renamed =
                index.withName(
                        ConstraintNames.requireUnused(
                                table, Objects.requireNonNullElse(constraint.name(), indexName)));
        return plusKey(table.with(renamed), constraint, oid, renamed, key.primary());
    }

    private static void requireOnePrimary(TableDef table, ConstraintSyntax.Key key) {
        if (key.primary() && table.primaryKey() != null) {
            throw SqlState.INVALID_TABLE_DEFINITION.error(
                    "multiple primary keys for table \"" + table.name() + "\" are not allowed");
        }
    }

    private TableDef plusKey(
            TableDef before,
            ConstraintSyntax constraint,
            int oid,
            IndexDef index,
            boolean primary) {
        TableDef table =
                plus(
                        before,
                        constraint,
                        oid,
                        index.name(),
                        new Rule.Key(
                                index.columns(),
                                primary ? Rule.KeyKind.PRIMARY : Rule.KeyKind.UNIQUE,
                                index.oid()));
        for (int id : primary ? index.columns() : List.<Integer>of()) {
            table = addNotNull(table, table.column(id));
        }
        return table;
    }

    private static TableDef plus(
            TableDef table, ConstraintSyntax constraint, int oid, String name, Rule rule) {
        return table.plus(
                new ConstraintDef(
                        oid,
                        name,
                        rule,
                        constraint.timing(),
                        !constraint.notValid() && constraint.enforced(),
                        constraint.enforced()));
    }

    private String name(
            TableDef table, ConstraintSyntax constraint, List<String> columns, String label) {
        String given = constraint.name();
        if (given == null) {
            return ConstraintNames.free(context.catalog(), table, columns, label);
        } else if ((constraint.body() instanceof ConstraintSyntax.Key
                        || constraint.body() instanceof ConstraintSyntax.Exclusion)
                && table.findIndex(given) != null) {
            throw ConstraintNames.relationExists(given);
        }
        return ConstraintNames.requireUnused(table, given);
    }
}
