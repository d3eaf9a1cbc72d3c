package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.write.StatementTriggers;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** TRUNCATE: each table gets a new, empty store, and the old one goes when no snapshot needs it. */
public record Truncate(
        List<TableDef> tables, boolean restartIdentity, boolean cascade, Consumer<String> notices)
        implements Command {
    @Override
    public Result run(WriteContext statement) {
        DdlContext context = new DdlContext(statement);
        context.tables().requireWritable("TRUNCATE TABLE");
        SchemaEditor editor = new SchemaEditor(context);
        Map<Integer, TableDef> all = withChildren(context.catalog());
        all.values().forEach(editor::lock);
        PartitionTree tree = new PartitionTree(context.catalog());
        all.values().stream()
                .flatMap(table -> tree.from(table).stream())
                .forEach(
                        table ->
                                StatementTriggers.begin(
                                        statement,
                                        table,
                                        TriggerRule.Event.TRUNCATE,
                                        new BitSet()));
        for (TableDef table : all.values()) {
            if (!tables.contains(table)) {
                notices.accept("truncate cascades to table \"" + table.name() + "\"");
            }
            if (table.isPartition()) {
                if (!all.containsKey(tree.rootOf(table).oid())) {
                    PartitionRows rows = new PartitionRows(context);
                    rows.remove(tree.rootOf(table), rows.of(table));
                }
                continue;
            }
            TableDef emptied = table.withStore(context.nextOid());
            editor.put(emptied);
            context.tables().stored(emptied).rewrittenBy(context.transaction());
        }
        for (int oid : restartIdentity ? all.keySet() : Set.<Integer>of()) {
            for (SequenceDef sequence : context.catalog().sequencesOf(oid)) {
                editor.put(
                        new SequenceDef(
                                sequence.oid(),
                                sequence.qualifiedName(),
                                context.nextOid(),
                                sequence.range(),
                                sequence.owner()),
                        sequence.range().start());
            }
        }
        return Result.of("TRUNCATE TABLE");
    }

    private Map<Integer, TableDef> withChildren(Catalog catalog) {
        Map<Integer, TableDef> all = new LinkedHashMap<>();
        tables.forEach(table -> all.put(table.oid(), table));
        PartitionTree tree = new PartitionTree(catalog);
        ArrayDeque<TableDef> parents = new ArrayDeque<>(all.values());
        for (TableDef parent = parents.poll(); parent != null; parent = parents.poll()) {
            for (Catalog.Reference reference : referencesToRowsOf(parent, tree)) {
                TableDef child = reference.child();
                if (tree.isWithin(child, all.keySet())) {
                    continue;
                }
                all.put(child.oid(), child);
                if (!cascade) {
                    throw SqlState.FEATURE_NOT_SUPPORTED
                            .error("cannot truncate a table referenced in a foreign key constraint")
                            .withDetail(
                                    "Table \""
                                            + child.name()
                                            + "\" references \""
                                            + parent.name()
                                            + "\".")
                            .withHint(
                                    "Truncate table \""
                                            + child.name()
                                            + "\" at the same time, or use TRUNCATE ... CASCADE.");
                }
                parents.add(child);
            }
        }
        return all;
    }

    /** The foreign keys to a table, to those above it and to its partitions. */
    private static List<Catalog.Reference> referencesToRowsOf(TableDef table, PartitionTree tree) {
        return tree.from(tree.rootOf(table)).stream()
                .filter(
                        other ->
                                tree.isWithin(other, Set.of(table.oid()))
                                        || tree.isWithin(table, Set.of(other.oid())))
                .flatMap(other -> tree.catalog().declaredReferencesTo(other.oid()).stream())
                .toList();
    }
}
