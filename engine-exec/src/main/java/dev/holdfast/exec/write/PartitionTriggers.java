package dev.holdfast.exec.write;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.catalog.schema.TriggerRule.Event;
import dev.holdfast.core.type.SqlType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;

/**
 * Binds the row triggers that partitions have by themselves to the table that stores their rows.
 * Each gets its partition's bound as a condition. To them, as in PostgreSQL, a row that an update
 * moves is deleted from one partition and inserted into another.
 *
 * @param table a root, or a window on one
 */
record PartitionTriggers(Catalog catalog, TableDef table) {
    /** By name, but those that a moving row fires come last. */
    static Comparator<BoundTrigger> order(Event change) {
        return Comparator.<BoundTrigger>comparingInt(
                        trigger ->
                                trigger.event == change ? 0 : trigger.event == Event.DELETE ? 1 : 2)
                .thenComparing(trigger -> trigger.definition.name());
    }

    List<BoundTrigger> of(TriggerDef.Time time, Event change, IntPredicate assigned) {
        List<BoundTrigger> bound = new ArrayList<>(0);
        List<TableDef> tree = new PartitionTree(catalog).from(table);
        for (TableDef partition : tree.subList(1, tree.size())) {
            for (TriggerDef trigger : TriggerDef.on(catalog, partition)) {
                if (trigger.time() != time
                        || !trigger.forEachRow()
                        || trigger.mode() == TriggerDef.Mode.DISABLED) {
                    continue;
                }
                for (Event event :
                        change == Event.UPDATE
                                ? List.of(change, Event.DELETE, Event.INSERT)
                                : List.of(change)) {
                    if (trigger.rule()
                            .firesOn(event, id -> assigned.test(stored(partition, id).id()))) {
                        bound.add(bind(partition, trigger, event, change));
                    }
                }
            }
        }
        return bound;
    }

    private BoundTrigger bind(TableDef partition, TriggerDef trigger, Event event, Event change) {
        PartitionTree tree = new PartitionTree(catalog);
        Expr inside = ofRow(tree.condition(partition, table), event == Event.INSERT);
        Expr condition = inside;
        if (change == Event.UPDATE && (event != change || !trigger.before())) {
            Expr place = tree.tableOid(table);
            condition =
                    onlyIf(
                            inside,
                            new Expr.Compare(
                                    event == change ? Comparison.EQUAL : Comparison.NOT_EQUAL,
                                    ofRow(place, false),
                                    ofRow(place, true)));
        }
        Expr when = trigger.rule().when();
        if (when != null) {
            condition =
                    onlyIf(
                            condition,
                            when.rewrite(
                                    node ->
                                            node instanceof Expr.Column column
                                                            && !TriggerRule.isWholeRowAt(
                                                                    column.position())
                                                    ? TriggerRule.reference(
                                                            stored(
                                                                    partition,
                                                                    TriggerRule.columnAt(
                                                                            column.position())),
                                                            TriggerRule.isNewAt(column.position()))
                                                    : node));
        }
        return new BoundTrigger(
                table,
                tree.window(partition),
                trigger,
                event,
                Map.of(),
                condition,
                event == Event.INSERT ? inside : null);
    }

    private ColumnDef stored(TableDef partition, int columnId) {
        return table.column(partition.column(columnId).name());
    }

    /** An expression over the table's columns, over those of OLD or NEW. */
    private Expr ofRow(Expr expr, boolean isNew) {
        return expr.rewrite(
                node ->
                        node instanceof Expr.Column column
                                ? TriggerRule.reference(table.column(column.position()), isNew)
                                : node);
    }

    /** Unlike AND, it never evaluates {@code second} for another partition's row. */
    private static Expr onlyIf(Expr first, Expr second) {
        return new Expr.Case(List.of(first, second, Expr.Constant.FALSE), SqlType.BOOLEAN);
    }
}
