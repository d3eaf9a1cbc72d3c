package dev.holdfast.exec.load.check;

import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.constraint.ForeignKeyEnforcer;
import dev.holdfast.exec.constraint.TableRules;
import dev.holdfast.exec.constraint.UniqueEnforcer;
import dev.holdfast.exec.load.partition.BlockStore;
import dev.holdfast.exec.load.partition.KeyPartitions;
import dev.holdfast.exec.load.partition.LineSet;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** The keys of one table's rows, under each of its rules between rows. */
final class TableKeys {
    record UniqueKey(IndexDef index, KeyPartitions keys) {}

    record Reference(Rule.ForeignKey rule, TableDef parent, KeyPartitions keys) {}

    final TableDef table;
    final long seed;
    final List<UniqueKey> uniqueKeys = new ArrayList<>();
    final List<Reference> references = new ArrayList<>();

    /**
     * The rows that must go through the load: first the contested ones, and at the end their
     * parents too.
     */
    LineSet chosen = new LineSet(0);

    /**
     * {@code referenced} has the OIDs of the indexes in which some children look for their parents.
     */
    TableKeys(
            TableDef table,
            Set<Integer> referenced,
            long seed,
            BlockStore store,
            WriteContext context) {
        this.table = table;
        this.seed = seed;
        TableRules rules = context.rulesOfLoad(table);
        for (UniqueEnforcer key : rules.uniqueKeys()) {
            if (key.index().key().isEquality()) {
                uniqueKeys.add(
                        new UniqueKey(
                                key.index(),
                                new KeyPartitions(store, referenced.contains(key.index().oid()))));
            }
        }
        for (ForeignKeyEnforcer key : rules.foreignKeys()) {
            references.add(
                    new Reference(
                            key.key(),
                            context.catalog().table(key.key().parentOid()),
                            new KeyPartitions(store, true)));
        }
    }

    KeyPartitions ofIndex(int oid) {
        return uniqueKeys.stream()
                .filter(key -> key.index.oid() == oid)
                .findFirst()
                .orElseThrow()
                .keys;
    }

    void clear() {
        uniqueKeys.forEach(key -> key.keys.clear());
        references.forEach(reference -> reference.keys.clear());
    }
}
