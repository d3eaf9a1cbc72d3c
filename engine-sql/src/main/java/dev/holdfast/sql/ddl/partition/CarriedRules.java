package dev.holdfast.sql.ddl.partition;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.sql.ddl.table.HiddenColumns;
import dev.holdfast.sql.ddl.table.PartitionReferences;
import dev.holdfast.sql.ddl.table.RuleCopier;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * Gives a root the keys, exclusions and foreign keys that only some of its partitions have. It
 * holds each under the partition's OID, limited to that partition's rows by hidden columns. A
 * change of bounds rewrites those limits and computes nothing, since no stored row changes its
 * partition by it.
 */
final class CarriedRules {
    private final DdlContext context;
    private final PartitionTree tree;
    private final Set<Integer> wanted = new HashSet<>();
    private TableDef root;

    private CarriedRules(DdlContext context, TableDef root) {
        this.context = context;
        this.tree = new PartitionTree(context.catalog());
        this.root = root;
    }

    static TableDef apply(DdlContext context, TableDef root) {
        return new CarriedRules(context, root).run();
    }

    private TableDef run() {
        tree.from(root).stream().skip(1).forEach(this::carryRulesOf);
        if (!wanted.containsAll(root.form().carried())) {
            PartitionReferences.keysInto(context.catalog(), root).forEach(this::keepCopyFor);
        }
        for (int oid : root.form().carried()) {
            if (!wanted.contains(oid)) {
                root =
                        root.without(Part.constraint(root.oid(), oid))
                                .without(Part.index(root.oid(), oid));
            }
        }
        // In the order in which a stored table gets them back.
        return new HiddenColumns(context)
                .renamed(root)
                .withConstraints(
                        root.constraints().stream()
                                .sorted(Comparator.comparingInt(ConstraintDef::oid))
                                .toList())
                .withForm(root.form().withCarried(wanted));
    }

    private void carryRulesOf(TableDef partition) {
        for (TriggerDef trigger : TriggerDef.on(context.catalog(), partition)) {
            if (trigger.callsJava() || (trigger.forEachRow() && trigger.hasTransitionTables())) {
                throw unsupported(
                        trigger.callsJava()
                                ? "a trigger in Java"
                                : "a row trigger with a transition table",
                        partition);
            }
        }
        for (IndexDef index : partition.indexes()) {
            if (index.isRule()
                    && partition.form().inheritedFrom(index.oid()) == 0
                    && tree.rootIndexFor(partition, index) == null) {
                carry(partition, index);
            }
        }
        for (ConstraintDef constraint : partition.constraints()) {
            if (constraint.rule() instanceof Rule.ForeignKey key
                    && partition.form().inheritedFrom(constraint.oid()) == 0) {
                carry(partition, constraint, key);
            }
        }
    }

    private void carry(TableDef partition, IndexDef index) {
        if (index.unique() && index.isExclusion()) {
            throw unsupported("a key WITHOUT OVERLAPS", partition);
        }
        RuleCopier copier = new RuleCopier(context, partition);
        Expr condition = tree.condition(partition, root);
        ConstraintDef key = partition.constraintOf(index);
        if (Inheritance.partsOf(root).contains(index.oid())
                && (key == null || Inheritance.partsOf(root).contains(key.oid()))) {
            IndexDef.Shape shape = copier.shapeWhere(root, index, condition);
            root = root.with(root.index(index.oid()).withName(index.name()).withShape(shape));
            limit(index.oid(), Objects.requireNonNull(shape.predicate()));
            if (key != null) {
                root = root.with(key.withRule(root.constraint(key.oid()).rule()));
            }
        } else {
            root =
                    copier.indexWhere(
                            root.without(Part.index(root.oid(), index.oid())), index, condition);
        }
        wanted.add(index.oid());
        if (key != null) {
            wanted.add(key.oid());
        }
    }

    private void carry(TableDef partition, ConstraintDef constraint, Rule.ForeignKey key) {
        if (key.period()) {
            throw unsupported("a PERIOD foreign key", partition);
        }
        for (Rule.Action action : List.of(key.onUpdate(), key.onDelete())) {
            if (action.kind() == Rule.ActionKind.SET_DEFAULT
                    && action.columns().stream()
                            .map(partition::column)
                            .anyMatch(
                                    column ->
                                            !Objects.equals(
                                                    column.defaultValue(),
                                                    root.column(column.name()).defaultValue()))) {
                throw unsupported("SET DEFAULT with another default", partition);
            }
        }
        Expr condition = tree.condition(partition, root);
        if (Inheritance.partsOf(root).contains(constraint.oid())) {
            root = root.with(constraint.withRule(root.constraint(constraint.oid()).rule()));
            limit(constraint.oid(), condition);
        } else {
            root = new RuleCopier(context, partition).foreignKeyWhere(root, constraint, condition);
        }
        wanted.add(constraint.oid());
    }

    /** See {@link PartitionReferences}. */
    private void keepCopyFor(Rule.ForeignKey key) {
        Expr condition = tree.condition(context.catalog().table(key.declaredParent().oid()), root);
        IndexDef copy = root.index(key.parentIndexOid());
        IndexDef.Shape shape = copy.shape();
        root =
                root.with(
                        copy.withShape(
                                new IndexDef.Shape(
                                        shape.method(),
                                        shape.terms(),
                                        shape.included(),
                                        condition)));
        limit(copy.oid(), condition);
        wanted.add(copy.oid());
    }

    private void limit(int owner, Expr condition) {
        for (ColumnDef column : root.storedColumns()) {
            if (new ColumnDef.Hidden(owner, true).equals(column.hidden())) {
                root = root.with(column.withGeneration(condition));
            }
        }
    }

    private static SqlException unsupported(String rule, TableDef partition) {
        return SqlState.FEATURE_NOT_SUPPORTED
                .error(rule + " on partition \"" + partition.name() + "\" alone is not supported")
                .withHint("Put it on the partitioned table.");
    }
}
