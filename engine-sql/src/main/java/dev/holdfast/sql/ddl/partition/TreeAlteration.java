package dev.holdfast.sql.ddl.partition;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.exec.ddl.ViolatingRows;
import dev.holdfast.sql.ast.AlterAction;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.ddl.alter.ConstraintEdits;
import dev.holdfast.sql.ddl.alter.ShortForms;
import dev.holdfast.sql.ddl.alter.TableAlteration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs ALTER TABLE on a table of a partition tree. Changes of existing columns are repeated on each
 * partition below it; {@link TreeUpdate} passes down the rest.
 */
public record TreeAlteration(
        BindContext binding, DdlContext context, TableDef table, boolean only) {
    public void run(
            List<AlterAction> written, boolean dryRun, Consumer<ViolatingRows> onViolation) {
        new SchemaEditor(context).lock(table);
        List<TableDef> tree = new PartitionTree(context.catalog()).from(table);
        List<TableDef> below = tree.subList(1, tree.size());
        ShortForms shortForms = new ShortForms(context.catalog(), table);
        List<AlterAction> actions =
                written.stream().flatMap(action -> shortForms.expand(action).stream()).toList();
        for (AlterAction action : actions) {
            tree.forEach(each -> requireNotInKey(each, action));
            if (table.isPartition()) {
                requireOwn(action);
            }
            if (only && !below.isEmpty()) {
                requireAllowedAlone(action, below);
            }
        }
        // A partition's default may draw from the sequence that goes with the parent's column.
        repeat(
                below,
                actions.stream()
                        .filter(
                                action ->
                                        action instanceof AlterAction.DropColumn drop
                                                && table.findColumn(drop.column()) != null)
                        .toList(),
                onViolation);
        new TableAlteration(binding.over(context.catalog()), context, current(table))
                .run(actions, dryRun, onViolation);
        if (only) {
            keepAlone(context, table);
            leaveDroppedRules(below);
        } else {
            repeat(below, actions.stream().filter(this::changesColumn).toList(), onViolation);
        }
        new TreeUpdate(context, onViolation).finishStatement();
    }

    /** Notes that the indexes which a table has gained were made ON ONLY it. */
    public static void keepAlone(DdlContext context, TableDef before) {
        TableDef table = context.catalog().table(before.oid());
        Set<Integer> unfinished = new HashSet<>(table.form().unfinished());
        table.indexes().stream()
                .map(IndexDef::oid)
                .filter(oid -> !Inheritance.partsOf(before).contains(oid))
                .forEach(unfinished::add);
        if (table.isPartitioned()) {
            new TreeUpdate(context)
                    .replace(table, table.withForm(table.form().withUnfinished(unfinished)));
        }
    }

    /** A CHECK or a NOT NULL that is dropped from ONLY the parent becomes each partition's own. */
    private void leaveDroppedRules(List<TableDef> below) {
        Set<Integer> kept = Inheritance.partsOf(current(table));
        for (TableDef old : below) {
            TableDef partition = current(old);
            Map<Integer, Integer> links =
                    new HashMap<>(Objects.requireNonNull(partition.form().parent()).inherited());
            for (ConstraintDef constraint : table.constraints()) {
                if (!kept.contains(constraint.oid())
                        && (constraint.rule() instanceof Rule.Check
                                || constraint.rule() instanceof Rule.NotNull)) {
                    links.values().remove(constraint.oid());
                }
            }
            new TreeUpdate(context)
                    .replace(partition, partition.withForm(partition.form().withInherited(links)));
        }
    }

    private void repeat(
            List<TableDef> partitions,
            List<AlterAction> actions,
            Consumer<ViolatingRows> onViolation) {
        for (TableDef partition : actions.isEmpty() ? List.<TableDef>of() : partitions) {
            // The root has converted the rows, and a partition stores none.
            new TableAlteration(binding.over(context.catalog()), context, current(partition))
                    .run(actions, false, onViolation);
        }
    }

    private boolean changesColumn(AlterAction action) {
        return action instanceof AlterAction.RenameColumn
                || action instanceof AlterAction.SetType
                || action instanceof AlterAction.SetExpression
                || action instanceof AlterAction.DropExpression
                || (action instanceof AlterAction.SetDefault set
                        && table.findColumn(set.column()) != null);
    }

    private TableDef current(TableDef old) {
        return context.catalog().table(old.oid());
    }

    private static void requireNotInKey(TableDef table, AlterAction action) {
        String name =
                action instanceof AlterAction.DropColumn drop
                        ? drop.column()
                        : action instanceof AlterAction.SetType set ? set.column() : "";
        ColumnDef column = table.findColumn(name);
        if (column != null
                && table.isPartitioned()
                && PartitionTree.keyOf(table).columns().contains(column.id())) {
            throw invalid(
                    "cannot "
                            + (action instanceof AlterAction.SetType ? "alter" : "drop")
                            + " column \""
                            + name
                            + "\" because it is part of the partition key of relation \""
                            + table.name()
                            + "\"");
        }
    }

    /** A partition cannot change what it inherits. */
    private void requireOwn(AlterAction action) {
        if (action instanceof AlterAction.AddColumn) {
            throw SqlState.WRONG_OBJECT_TYPE.error("cannot add column to a partition");
        } else if (action instanceof AlterAction.DropColumn drop
                && table.findColumn(drop.column()) != null) {
            throw invalid("cannot drop inherited column \"" + drop.column() + "\"");
        } else if (action instanceof AlterAction.RenameColumn rename) {
            throw invalid(
                    "cannot rename inherited column \""
                            + table.column(rename.column()).name()
                            + "\"");
        } else if (action instanceof AlterAction.SetType set) {
            throw invalid(
                    "cannot alter inherited column \"" + table.column(set.column()).name() + "\"");
        } else if (action instanceof AlterAction.DropExpression) {
            throw invalid("cannot drop generation expression from inherited column");
        } else if (action instanceof AlterAction.SetExpression) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "a partition's own generation expression is not supported");
        } else if (changesIdentity(action)) {
            throw invalid("cannot change the identity of a column of a partition");
        } else if (action instanceof AlterAction.DropNotNull drop
                && isInherited(table.notNull(table.column(drop.column()).id()))) {
            throw invalid("column \"" + drop.column() + "\" is marked NOT NULL in parent table");
        } else if (action instanceof AlterAction.DropConstraint drop
                && isInherited(table.findConstraint(drop.name()))) {
            throw invalid("cannot drop inherited " + ConstraintEdits.describe(table, drop.name()));
        } else if (action instanceof AlterAction.RenameConstraint rename
                && isInherited(rename.name(), "cn")) {
            throw invalid("cannot rename inherited constraint \"" + rename.name() + "\"");
        } else if (action instanceof AlterAction.AlterConstraint alter
                && isInherited(table.findConstraint(alter.name()))) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(
                    "cannot alter inherited " + ConstraintEdits.describe(table, alter.name()));
        } else if (action instanceof AlterAction.ValidateConstraint validate
                && isInherited(validate.name(), "f")
                && !ConstraintEdits.find(table, validate.name()).validated()) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("validating an inherited foreign key in one partition is not supported")
                    .withHint("Validate it on the partitioned table.");
        }
    }

    /**
     * ONLY cannot make a table differ from its partitions in columns, or have a rule that they
     * lack.
     */
    private void requireAllowedAlone(AlterAction action, List<TableDef> below) {
        ConstraintSyntax.Body added =
                action instanceof AlterAction.AddConstraint add ? add.constraint().body() : null;
        List<String> notNull =
                action instanceof AlterAction.SetNotNull set
                        ? List.of(set.column())
                        : added instanceof ConstraintSyntax.NotNull one
                                ? List.of(one.column())
                                : added instanceof ConstraintSyntax.Key key && key.primary()
                                        ? key.columns()
                                        : List.of();
        if (added instanceof ConstraintSyntax.ForeignKey) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "cannot use ONLY for foreign key on partitioned table \""
                            + table.name()
                            + "\"");
        } else if (added instanceof ConstraintSyntax.Check
                || notNull.stream()
                        .anyMatch(
                                name ->
                                        below.stream()
                                                .anyMatch(
                                                        each ->
                                                                each.notNull(each.column(name).id())
                                                                        == null))) {
            throw invalid("constraint must be added to child tables too");
        } else if (action instanceof AlterAction.AddColumn
                || action instanceof AlterAction.DropColumn
                || changesIdentity(action)
                || (changesColumn(action) && !(action instanceof AlterAction.SetDefault))) {
            throw invalid(
                            "the columns of only a partitioned table cannot change while it has partitions")
                    .withHint("Do not specify the ONLY keyword.");
        }
    }

    private static boolean changesIdentity(AlterAction action) {
        return action instanceof AlterAction.AddIdentity
                || action instanceof AlterAction.SetIdentity
                || action instanceof AlterAction.DropIdentity;
    }

    private boolean isInherited(@Nullable ConstraintDef constraint) {
        return constraint != null && table.form().inheritedFrom(constraint.oid()) != 0;
    }

    /** {@code codes} has the kinds of rule that count. */
    private boolean isInherited(String name, String codes) {
        ConstraintDef constraint = ConstraintEdits.find(table, name);
        return isInherited(constraint) && codes.indexOf(constraint.rule().code()) >= 0;
    }

    private static SqlException invalid(String message) {
        return SqlState.INVALID_TABLE_DEFINITION.error(message);
    }
}
