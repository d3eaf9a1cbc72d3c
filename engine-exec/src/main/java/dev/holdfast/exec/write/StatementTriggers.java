package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule.Event;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.vector.Batch;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The triggers that one statement fires once for each table and kind of change, and the rows of
 * their transition tables.
 */
public final class StatementTriggers {
    /** One kind of change of one table. */
    private static final class Target {
        final TableDef table;
        final Event event;
        final Set<TriggerDef> after = new TreeSet<>(Comparator.comparing(TriggerDef::name));
        final List<Batch> oldRows = new ArrayList<>();
        final List<Batch> newRows = new ArrayList<>();
        boolean begun;

        Target(TableDef table, Event event) {
            this.table = table;
            this.event = event;
        }
    }

    /** PostgreSQL's order, where one statement changes a table in several ways. */
    private static final List<Event> AFTER_ORDER =
            List.of(Event.DELETE, Event.UPDATE, Event.INSERT, Event.TRUNCATE);

    private final WriteContext context;
    private final Map<Integer, Map<Event, Target>> targets = new LinkedHashMap<>();

    StatementTriggers(WriteContext context) {
        this.context = context;
    }

    /**
     * Says that the statement may change a table, which fires its BEFORE triggers. {@code assigned}
     * has the columns that an update names.
     */
    public static void begin(WriteContext context, TableDef table, Event event, BitSet assigned) {
        // Only the table that a statement names fires them, be it a partition or the table above.
        TableDef named = table.isWindow() ? context.catalog().table(table.namedOid()) : table;
        List<TriggerDef> all = TriggerDef.on(context.catalog(), named);
        if (!all.isEmpty()) {
            List<TriggerDef> due =
                    all.stream()
                            .filter(
                                    each ->
                                            !each.forEachRow()
                                                    && each.rule()
                                                            .firesOn(
                                                                    event,
                                                                    id ->
                                                                            assigned.get(
                                                                                    table.column(
                                                                                                    named.column(
                                                                                                                    id)
                                                                                                            .name())
                                                                                            .id())))
                            .toList();
            if (!due.isEmpty()) {
                context.endOfStatement().statementTriggers().begin(table, event, due);
            }
        }
    }

    private void begin(TableDef table, Event event, List<TriggerDef> due) {
        Target target = target(table, event);
        for (TriggerDef trigger : due) {
            if (!trigger.before()) {
                target.after.add(trigger);
            } else if (!target.begun) {
                fire(bind(table, trigger, event));
            }
        }
        target.begun = true;
    }

    /** Its transition tables fill as rows are added. */
    BoundTrigger bind(TableDef table, TriggerDef trigger, Event event) {
        Target target = target(table, event);
        Map<String, List<Batch>> tables = new HashMap<>();
        tables.put(trigger.oldTable(), target.oldRows);
        tables.put(trigger.newTable(), target.newRows);
        tables.remove("");
        return new BoundTrigger(table, trigger, event, tables);
    }

    /** Copies changed rows into the transition tables. */
    void add(
            TableDef table,
            Event event,
            @Nullable Batch oldRows,
            @Nullable Batch newRows,
            int count) {
        Target target = target(table, event);
        if (oldRows != null) {
            add(target.oldRows, oldRows, count);
        }
        if (newRows != null) {
            add(target.newRows, newRows, count);
        }
    }

    void fireAfter() {
        List<Map<Event, Target>> due = List.copyOf(targets.values());
        for (Map<Event, Target> byEvent : due) {
            for (Event event : AFTER_ORDER) {
                Target target = byEvent.get(event);
                if (target != null) {
                    target.after.forEach(
                            trigger -> fire(bind(target.table, trigger, target.event)));
                    target.after.clear();
                }
            }
        }
    }

    private void add(List<Batch> batches, Batch rows, int count) {
        if (batches.isEmpty()
                || batches.get(batches.size() - 1).size() + count > Batch.DEFAULT_ROWS) {
            batches.add(new Batch(rows.width()));
        }
        Batch last = batches.get(batches.size() - 1);
        int size = last.size();
        context.transaction()
                .record(
                        Change.undoneBy(
                                () -> {
                                    last.resize(size);
                                    if (size == 0) {
                                        batches.remove(last);
                                    }
                                }));
        last.append(rows, 0, count, context.arena());
    }

    private Target target(TableDef table, Event event) {
        return targets.computeIfAbsent(table.namedOid(), oid -> new EnumMap<>(Event.class))
                .computeIfAbsent(event, key -> new Target(table, event));
    }

    private void fire(BoundTrigger trigger) {
        if (trigger.isEnabled(context)
                && (trigger.when == null || Boolean.TRUE.equals(context.valueOf(trigger.when)))) {
            trigger.fire(context, null, null);
        }
    }
}
