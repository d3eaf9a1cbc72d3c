package dev.holdfast.sql.ddl.partition;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.PartitionBound;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TableForm;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.PartitionRows;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.sql.ast.AlterAction;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.PartitionSyntax;
import dev.holdfast.sql.bind.change.ChangeBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.ddl.table.ColumnBuilder;
import dev.holdfast.sql.ddl.table.PartitionReferences;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.roaringbitmap.RoaringBitmap;

/** Creates, attaches and detaches partitions. */
public record PartitionDdl(BindContext binding, DdlContext context) {
    public Result run(PartitionSyntax syntax) {
        if (syntax instanceof PartitionSyntax.AttachIndex attach) {
            attachIndex(attach);
            return Result.of("ALTER INDEX");
        } else if (syntax instanceof PartitionSyntax.Attach attach
                && binding.exists(attach.parent(), attach.ifExists())) {
            attach(
                    partitioned(attach.parent(), SqlState.WRONG_OBJECT_TYPE),
                    binding.definition(attach.partition()),
                    attach.bound());
        } else if (syntax instanceof PartitionSyntax.Detach detach
                && binding.exists(detach.parent(), detach.ifExists())) {
            detach(
                    partitioned(detach.parent(), SqlState.WRONG_OBJECT_TYPE),
                    binding.definition(detach.partition()),
                    detach.concurrently());
        }
        return Result.of("ALTER TABLE");
    }

    public TableDef withKey(TableDef table, PartitionSyntax.Key key) {
        return table.withForm(table.form().withKey(new KeyBuilder(binding).build(table, key)));
    }

    /** Makes a new and empty definition that of a partition, with all that it inherits. */
    public TableDef asPartition(TableDef empty, PartitionSyntax.Of of) {
        TableDef parent = partitioned(of.parent(), SqlState.INVALID_OBJECT_DEFINITION);
        requireSamePersistence(parent, empty);
        TableDef table = Inheritance.apply(context, parent, below(parent, empty, of.bound()), true);
        ChangeBinder.requireDistinct(
                of.columns().stream().map(AlterAction.SetDefault::column).toList());
        for (AlterAction.SetDefault set : of.columns()) {
            ColumnDef column = table.column(set.column());
            if (set.value() != null
                    && (column.isGenerated() || column.identity() != ColumnDef.Identity.NONE)) {
                throw SqlState.INVALID_COLUMN_DEFINITION.error(
                        "column \""
                                + column.name()
                                + "\" inherits from generated column but specifies default");
            } else if (set.value() != null) {
                table =
                        table.with(
                                column.withDefault(
                                        new ColumnBuilder(binding, context)
                                                .defaultValue(
                                                        set.value(), column.name(), column.type()),
                                        column.identity()));
            }
        }
        return table;
    }

    private TableDef below(TableDef parent, TableDef table, PartitionSyntax.Bound written) {
        PartitionBound bound =
                new BoundBuilder(binding, context, parent, table.name()).build(written);
        return table.withForm(
                table.form().withParent(new TableForm.Parent(parent.oid(), bound, Map.of())));
    }

    private TableDef partitioned(Name name, SqlState otherwise) {
        TableDef table = binding.definition(name);
        if (!table.isPartitioned()) {
            throw otherwise.error("\"" + table.name() + "\" is not partitioned");
        }
        new SchemaEditor(context).lock(table);
        return table;
    }

    /**
     * The table gains its parent's rules while it still has its own rows, which checks them. Then
     * they move to the root.
     */
    private void attach(TableDef parent, TableDef table, PartitionSyntax.Bound bound) {
        SchemaEditor editor = new SchemaEditor(context);
        editor.lock(table);
        PartitionTree before = new PartitionTree(context.catalog());
        if (table.form().query() != null || table.isPartition()) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "\""
                            + table.name()
                            + "\" is "
                            + (table.isPartition() ? "already a partition" : "not a table"));
        } else if (before.isWithin(parent, Set.of(table.oid()))) {
            throw SqlState.DUPLICATE_TABLE.error("circular inheritance not allowed");
        }
        requireSamePersistence(parent, table);
        requireSameColumns(parent, table);
        TableDef partition = below(parent, table, bound);
        requireRulesOf(parent, table);
        requireNoAssertionOver(table, "attaching");
        PartitionRows rows = new PartitionRows(context);
        Expr fits =
                Exprs.and(
                        List.of(
                                before.condition(parent, table),
                                before.condition(parent, PartitionTree.boundOf(partition), table)));
        TreeUpdate update = new TreeUpdate(context);
        update.replace(table, Inheritance.apply(context, parent, partition, true));
        update.passDown(table.oid(), true);
        if (rows.exist(table, new Expr.Not(fits))) {
            throw SqlState.CHECK_VIOLATION.error(
                    "partition constraint of relation \""
                            + table.name()
                            + "\" is violated by some row");
        }
        int root = before.rootOf(parent).oid();
        update.carry(root);
        TableDef filled = context.catalog().table(table.oid());
        rows.copy(filled, null, context.catalog().table(root));
        new PartitionReferences(context).follow(filled);
        editor.put(context.catalog().table(table.oid()).declared().withStore(context.nextOid()));
    }

    private void detach(TableDef parent, TableDef table, boolean concurrently) {
        PartitionTree tree = new PartitionTree(context.catalog());
        if (!parent.equals(tree.parentOf(table))) {
            throw SqlState.UNDEFINED_TABLE.error(
                    "relation \""
                            + table.name()
                            + "\" is not a partition of relation \""
                            + parent.name()
                            + "\"");
        } else if (concurrently
                && context.catalog().partitionsOf(parent.oid()).stream()
                        .anyMatch(
                                each ->
                                        PartitionTree.boundOf(each)
                                                instanceof PartitionBound.Default)) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(
                    "cannot detach partitions concurrently when a default partition exists");
        }
        requireNoAssertionOver(table, "detaching");
        TableDef root = tree.rootOf(parent);
        PartitionRows rows = new PartitionRows(context);
        RoaringBitmap own = rows.of(table);
        TableDef alone = table.withForm(table.form().withParent(null)).withStore(context.nextOid());
        for (ColumnDef column : table.columns()) {
            if (column.identity() != ColumnDef.Identity.NONE) {
                alone = alone.with(column.withDefault(null, ColumnDef.Identity.NONE));
            }
        }
        new SchemaEditor(context).put(alone);
        context.tables().stored(alone).rewrittenBy(context.transaction());
        TreeUpdate update = new TreeUpdate(context);
        update.carry(alone.oid());
        rows.copy(root, own, context.catalog().table(alone.oid()));
        new PartitionReferences(context).follow(alone);
        rows.remove(root, own);
        rows.requireUnreferenced(root, own, table);
        update.passDown(root.oid(), false);
        update.carry(root.oid());
    }

    private void attachIndex(PartitionSyntax.AttachIndex attach) {
        TableDef parent = tableOfIndex(attach.parent());
        TableDef table = tableOfIndex(attach.partition());
        IndexDef index = Objects.requireNonNull(parent.findIndex(attach.parent().name()));
        IndexDef own = Objects.requireNonNull(table.findIndex(attach.partition().name()));
        if (!parent.isPartitioned()) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "\"" + index.name() + "\" is not a partitioned index");
        }
        new SchemaEditor(context).lock(table);
        String refusal =
                "cannot attach index \""
                        + own.name()
                        + "\" as a partition of index \""
                        + index.name()
                        + "\"";
        TableForm.Parent place = table.form().parent();
        if (place == null || place.oid() != parent.oid()) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE
                    .error(refusal)
                    .withDetail(
                            "It is not an index on any partition of table \""
                                    + parent.name()
                                    + "\".");
        } else if (table.form().inheritedFrom(own.oid()) == index.oid()) {
            return;
        } else if (place.inherited().containsKey(own.oid())
                || place.inherited().containsValue(index.oid())) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE
                    .error(refusal)
                    .withDetail("One of them is already attached to another index.");
        } else if (!PartitionTree.areAlike(parent, index, table, own)
                || !Inheritance.hasKeyFor(parent, index, table, own)) {
            throw SqlState.INVALID_OBJECT_DEFINITION
                    .error(refusal)
                    .withDetail("The index definitions do not match.");
        }
        Map<Integer, Integer> links = new HashMap<>(place.inherited());
        Inheritance.link(parent, index, table, own, links);
        new TreeUpdate(context).replace(table, table.withForm(table.form().withInherited(links)));
    }

    private TableDef tableOfIndex(Name name) {
        binding.exists(name, false);
        if (binding.find(name) instanceof TableDef table && table.findIndex(name.name()) != null) {
            return table;
        }
        throw SqlState.WRONG_OBJECT_TYPE.error("\"" + name.name() + "\" is not an index");
    }

    private static void requireSamePersistence(TableDef parent, TableDef table) {
        if (SchemaDef.isTemporary(parent) != SchemaDef.isTemporary(table)) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    SchemaDef.isTemporary(table)
                            ? "a temporary relation cannot be a partition of permanent relation \""
                                    + parent.name()
                                    + "\""
                            : "a permanent relation cannot be a partition of temporary relation \""
                                    + parent.name()
                                    + "\"");
        }
    }

    private static void requireSameColumns(TableDef parent, TableDef table) {
        for (ColumnDef column : table.columns()) {
            if (column.identity() != ColumnDef.Identity.NONE) {
                throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(
                        "table \""
                                + table.name()
                                + "\" being attached contains an identity column \""
                                + column.name()
                                + "\"");
            } else if (parent.findColumn(column.name()) == null) {
                throw mismatch(
                        "table \""
                                + table.name()
                                + "\" contains column \""
                                + column.name()
                                + "\" not found in parent \""
                                + parent.name()
                                + "\"");
            }
        }
        for (ColumnDef column : parent.columns()) {
            ColumnDef own = table.findColumn(column.name());
            if (own == null) {
                throw mismatch("child table is missing column \"" + column.name() + "\"");
            } else if (!own.type().equals(column.type())) {
                throw mismatch(
                        "child table \""
                                + table.name()
                                + "\" has different type for column \""
                                + column.name()
                                + "\"");
            } else if (own.isGenerated() != column.isGenerated()) {
                throw mismatch(
                        "column \""
                                + column.name()
                                + "\" in child table must "
                                + (own.isGenerated() ? "not " : "")
                                + "be a generated column");
            } else if (own.virtual() != column.virtual()) {
                throw mismatch(
                        "column \""
                                + column.name()
                                + "\" inherits from generated column of different kind");
            }
        }
        for (ColumnDef column : parent.columns()) {
            if (column.generation() != null
                    && !PartitionTree.translate(column.generation(), parent, table)
                            .equals(table.column(column.name()).generation())) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "a partition's own generation expression is not supported");
            }
        }
    }

    private static void requireRulesOf(TableDef parent, TableDef table) {
        for (ConstraintDef constraint : parent.constraints()) {
            if (!(constraint.rule() instanceof Rule.NotNull
                    || constraint.rule() instanceof Rule.Check)) {
                continue;
            }
            ConstraintDef own =
                    table.constraints().stream()
                            .filter(each -> Inheritance.isSame(parent, constraint, table, each))
                            .findFirst()
                            .orElse(null);
            if (own == null) {
                throw mismatch(
                        constraint.rule() instanceof Rule.NotNull notNull
                                ? "column \""
                                        + parent.column(notNull.column()).name()
                                        + "\" in child table \""
                                        + table.name()
                                        + "\" must be marked NOT NULL"
                                : table.findConstraint(constraint.name()) == null
                                        ? "child table is missing constraint \""
                                                + constraint.name()
                                                + "\""
                                        : "child table \""
                                                + table.name()
                                                + "\" has different definition for check constraint \""
                                                + constraint.name()
                                                + "\"");
            } else if ((constraint.validated() && !own.validated())
                    || (constraint.enforced() && !own.enforced())) {
                throw SqlState.INVALID_OBJECT_DEFINITION.error(
                        "constraint \""
                                + own.name()
                                + "\" conflicts with NOT "
                                + (own.enforced() ? "VALID" : "ENFORCED")
                                + " constraint on child table \""
                                + table.name()
                                + "\"");
            }
        }
    }

    /** An assertion knows the tables that store its rows, and has indexes on them. */
    private void requireNoAssertionOver(TableDef table, String action) {
        Deque<Integer> open = new ArrayDeque<>();
        new PartitionTree(context.catalog()).from(table).forEach(each -> open.add(each.oid()));
        while (!open.isEmpty()) {
            for (int oid :
                    context.catalog().dependenciesOn(Set.of(open.pop())).stream()
                            .map(each -> each.dependent().oid())
                            .distinct()
                            .toList()) {
                if (context.catalog().get(oid) instanceof AssertionDef assertion) {
                    throw SqlState.FEATURE_NOT_SUPPORTED
                            .error(
                                    action
                                            + " a table that assertion \""
                                            + assertion.name()
                                            + "\" names is not supported")
                            .withHint("Drop the assertion first, and create it again afterwards.");
                } else if (context.catalog().get(oid) instanceof ViewDef) {
                    open.add(oid);
                }
            }
        }
    }

    private static SqlException mismatch(String message) {
        return SqlState.DATATYPE_MISMATCH.error(message);
    }
}
