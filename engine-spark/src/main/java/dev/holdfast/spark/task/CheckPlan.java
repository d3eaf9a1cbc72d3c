package dev.holdfast.spark.task;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.constraint.ForeignKeyEnforcer;
import dev.holdfast.exec.constraint.TableRules;
import dev.holdfast.exec.load.delivery.TableNames;
import dev.holdfast.exec.load.reject.LoadOrder;
import dev.holdfast.exec.write.WriteContext;
import java.io.Serializable;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;

/** The tables of a check in the order of a load, with the rules between their rows. */
public final class CheckPlan implements Serializable {
    private final Map<Integer, TablePlan> tables = new LinkedHashMap<>();
    private final long seed = ThreadLocalRandom.current().nextLong();

    /** {@code given} are the tables that have input. */
    public CheckPlan(List<TableDef> given, WriteContext context) {
        Set<Integer> oids = given.stream().map(TableDef::oid).collect(Collectors.toSet());
        for (TableDef table : given) {
            for (int parent : LoadOrder.parents(table)) {
                if (!oids.contains(parent) && !tables.containsKey(parent)) {
                    TableDef stored = context.catalog().table(parent);
                    add(stored, false, tables.size(), 0, 0, context.rules(stored));
                }
            }
        }
        for (List<TableDef> group : LoadOrder.groups(given, table -> table)) {
            int level = 0;
            int stage = 0;
            for (TableDef table : group) {
                for (ForeignKeyEnforcer reference : context.rulesOfLoad(table).foreignKeys()) {
                    TablePlan parent = tables.get(reference.key().parentOid());
                    if (parent != null) {
                        level = Math.max(level, parent.level() + 1);
                        stage =
                                Math.max(
                                        stage, parent.stage() + (reference.key().period() ? 1 : 0));
                    }
                }
            }
            int number = tables.size();
            for (TableDef table : group) {
                add(table, true, number, level, stage, context.rulesOfLoad(table));
            }
        }
    }

    /** All keys that are to meet are hashed with it. */
    public long seed() {
        return seed;
    }

    public Collection<TablePlan> tables() {
        return tables.values();
    }

    public TablePlan table(int oid) {
        return Objects.requireNonNull(tables.get(oid));
    }

    public int levels() {
        return 1 + tables.values().stream().mapToInt(TablePlan::level).max().orElse(0);
    }

    public int stages() {
        return 1 + tables.values().stream().mapToInt(TablePlan::stage).max().orElse(0);
    }

    /** The OIDs of the indexes in which some children look for their parents. */
    public Set<Integer> referencedIndexes() {
        return tables.values().stream()
                .flatMap(table -> table.references().stream())
                .map(KeyRule::indexOid)
                .collect(Collectors.toSet());
    }

    private void add(
            TableDef table, boolean hasInput, int group, int level, int stage, TableRules rules) {
        tables.put(
                table.oid(),
                new TablePlan(
                        table.oid(),
                        table.name(),
                        TableNames.label(table),
                        hasInput,
                        group,
                        level,
                        stage,
                        rules.keys().stream().map(KeyRule::of).toList()));
    }
}
