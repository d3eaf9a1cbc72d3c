package dev.holdfast.sql.ddl.partition;

import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.DependencyDropper;
import dev.holdfast.exec.ddl.FailWithReport;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.exec.ddl.ViolatingRows;
import dev.holdfast.sql.ddl.table.PartitionedKeys;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;

/**
 * Brings a partition tree back in step after one of its tables has changed: partitions follow their
 * parents, and the root carries what only they have.
 */
public record TreeUpdate(DdlContext context, Consumer<ViolatingRows> onViolation) {
    public TreeUpdate(DdlContext context) {
        this(context, new FailWithReport(context));
    }

    /** To be called at the end of each statement that may have changed definitions. */
    public void finishStatement() {
        PartitionTree tree = new PartitionTree(context.catalog());
        Set<Integer> roots = new TreeSet<>();
        for (int oid : context.changedPartitioning()) {
            if (context.catalog().find(oid) instanceof TableDef table && table.isPartitioned()) {
                roots.add(tree.rootOf(table).oid());
            }
        }
        for (int root : roots) {
            passDown(root, false);
            carry(root);
        }
    }

    /**
     * Passes a table's columns and rules to the partitions below it, which may be {@code joining}
     * its tree.
     */
    void passDown(int oid, boolean joining) {
        TableDef table = context.catalog().table(oid);
        if (!table.isPartitioned()) {
            return;
        }
        PartitionedKeys.requireInEveryKey(table);
        for (TableDef old : context.catalog().partitionsOf(oid)) {
            DependencyDropper.drop(context, Inheritance.lost(table, old), false, notice -> {});
            TableDef partition = context.catalog().table(old.oid());
            replace(partition, Inheritance.apply(context, table, partition, joining));
            passDown(partition.oid(), joining);
        }
        Set<Integer> unfinished = new HashSet<>(table.form().unfinished());
        unfinished.removeIf(
                index ->
                        !Inheritance.partsOf(table).contains(index)
                                || context.catalog().partitionsOf(oid).stream()
                                        .allMatch(partition -> hasFinished(partition, index)));
        replace(table, table.withForm(table.form().withUnfinished(unfinished)));
    }

    private static boolean hasFinished(TableDef partition, int parentIndex) {
        return partition.indexes().stream()
                .anyMatch(
                        own ->
                                partition.form().inheritedFrom(own.oid()) == parentIndex
                                        && !partition.form().unfinished().contains(own.oid()));
    }

    void carry(int rootOid) {
        TableDef root = context.catalog().table(rootOid);
        replace(root, CarriedRules.apply(context, root));
    }

    void replace(TableDef old, TableDef table) {
        if (!table.equals(old)) {
            new SchemaEditor(context).alter(table, Map.of(), onViolation);
        }
    }
}
