package dev.holdfast.sql.ddl.table;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.FailWithReport;
import dev.holdfast.exec.ddl.SchemaEditor;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Leads the foreign keys that name a partition to its root, which has the rows. The root carries a
 * copy of the partition's unique key for them, on hidden columns that are NULL for all other rows.
 * So they are checked like any foreign key.
 */
public record PartitionReferences(DdlContext context) {
    /**
     * A key that names its parent, with what enforces it. The root gains the copy if it lacks it.
     */
    Rule.ForeignKey resolve(Rule.ForeignKey declared) {
        TableDef partition = context.catalog().table(declared.parentOid());
        if (!partition.isPartition()) {
            return declared;
        } else if (declared.period()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "a PERIOD foreign key to a partition is not supported");
        }
        Rule.Parent named = declared.declaredParent();
        PartitionTree tree = new PartitionTree(context.catalog());
        TableDef root = tree.rootOf(partition);
        for (Rule.ForeignKey other : keysInto(context.catalog(), root)) {
            if (named.equals(other.partition())) {
                return declared.to(
                        new Rule.Parent(root.oid(), other.parentColumns(), other.parentIndexOid()),
                        named);
            }
        }
        int oid = context.nextOid();
        Expr inside = tree.condition(partition, root);
        List<Expr> values =
                PartitionTree.translate(named.columns(), partition, root).stream()
                        .<Expr>map(id -> root.column(id).reference())
                        .toList();
        HiddenColumns.Key copy = new HiddenColumns(context).copiesWhere(root, oid, values, inside);
        IndexDef index =
                new IndexDef(
                        oid,
                        partition.index(named.indexOid()).name(),
                        copy.columns(),
                        true,
                        false,
                        context.nextOid(),
                        new IndexDef.Shape(
                                "btree",
                                values.stream().map(value -> new IndexDef.Term(value, "")).toList(),
                                List.of(),
                                inside),
                        List.of());
        Set<Integer> carried = new HashSet<>(root.form().carried());
        carried.add(oid);
        alter(copy.table().plus(index).withForm(root.form().withCarried(carried)));
        return declared.to(new Rule.Parent(root.oid(), copy.columns(), oid), named);
    }

    /** The keys that name one of a root's partitions. */
    public static List<Rule.ForeignKey> keysInto(Catalog catalog, TableDef root) {
        List<Rule.ForeignKey> keys = new ArrayList<>();
        for (TableDef table : catalog.all(TableDef.class)) {
            for (ConstraintDef constraint : table.constraints()) {
                if (constraint.rule() instanceof Rule.ForeignKey key
                        && key.partition() != null
                        && key.parentOid() == root.oid()) {
                    keys.add(key);
                }
            }
        }
        return keys;
    }

    /**
     * Has the keys that name a table, or one below it, follow its rows after it was attached or
     * detached.
     */
    public void follow(TableDef moved) {
        Set<Integer> parents =
                new PartitionTree(context.catalog())
                        .from(moved).stream().map(TableDef::oid).collect(Collectors.toSet());
        for (TableDef child : context.catalog().all(TableDef.class)) {
            for (ConstraintDef constraint : child.constraints()) {
                if (constraint.rule() instanceof Rule.ForeignKey key
                        && parents.contains(key.declaredParent().oid())) {
                    Rule.ForeignKey led = resolve(key.declared());
                    alter(context.catalog().table(child.oid()).with(constraint.withRule(led)));
                }
            }
        }
    }

    private void alter(TableDef table) {
        new SchemaEditor(context).alter(table, Map.of(), new FailWithReport(context));
    }
}
