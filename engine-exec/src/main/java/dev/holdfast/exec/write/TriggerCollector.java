package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.catalog.schema.TriggerRule.Event;
import dev.holdfast.core.table.RowChange;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.StoredRowReader;
import dev.holdfast.exec.query.Selector;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntToLongFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** Queues the rows of one kind of change of one table for the triggers that they fire. */
public final class TriggerCollector {
    private record Target(TriggerRows.Cause cause, @Nullable Selector when) {}

    private final WriteContext context;
    private final TableDef table;
    private final Table stored;
    private final List<Target> targets;
    private final Event event;
    private final boolean keepsTransitions;
    private final Batch before;
    private final Batch after;

    private TriggerCollector(
            WriteContext context,
            TableDef table,
            Event event,
            List<Target> targets,
            boolean keepsTransitions) {
        this.context = context;
        this.event = event;
        this.keepsTransitions = keepsTransitions;
        this.table = table;
        this.stored = context.tables().storedForWriting(table);
        this.targets = targets;
        Set<Integer> columns =
                table.columns().stream().map(ColumnDef::id).collect(Collectors.toSet());
        this.before =
                stored.newBatch(
                        column -> event != Event.INSERT && columns.contains(column),
                        context.arena());
        this.after =
                stored.newBatch(
                        column -> event != Event.DELETE && columns.contains(column),
                        context.arena());
    }

    /** Null if no insert into the table fires a trigger. */
    public static @Nullable TriggerCollector ofInserts(WriteContext context, TableDef table) {
        return of(context, table, Event.INSERT, column -> false);
    }

    public static @Nullable TriggerCollector ofUpdates(
            WriteContext context, TableDef table, BitSet assigned) {
        return of(context, table, Event.UPDATE, assigned::get);
    }

    public static @Nullable TriggerCollector ofDeletes(WriteContext context, TableDef table) {
        return of(context, table, Event.DELETE, column -> false);
    }

    private static @Nullable TriggerCollector of(
            WriteContext context,
            TableDef table,
            Event event,
            java.util.function.IntPredicate assigned) {
        List<Target> targets = new ArrayList<>(0);
        boolean transitions = false;
        for (TriggerDef trigger : TriggerDef.on(context.catalog(), table)) {
            if (trigger.before()
                    || trigger.mode() == TriggerDef.Mode.DISABLED
                    || !trigger.rule().firesOn(event, assigned)) {
                continue;
            }
            transitions |= trigger.hasTransitionTables();
            if (trigger.forEachRow()) {
                BoundTrigger bound =
                        trigger.hasTransitionTables()
                                ? context.endOfStatement()
                                        .statementTriggers()
                                        .bind(table, trigger, event)
                                : new BoundTrigger(table, trigger, event, Map.of());
                targets.add(target(context, bound, event));
            }
        }
        if (table.isPartitioned()) {
            for (BoundTrigger bound :
                    new PartitionTriggers(context.catalog(), table)
                            .of(TriggerDef.Time.AFTER, event, assigned)) {
                targets.add(target(context, bound, event));
            }
            transitions |=
                    table.isWindow()
                            && TriggerDef.on(
                                            context.catalog(),
                                            context.catalog().table(table.namedOid()))
                                    .stream()
                                    .anyMatch(TriggerDef::hasTransitionTables);
        }
        return targets.isEmpty() && !transitions
                ? null
                : new TriggerCollector(context, table, event, targets, transitions);
    }

    private static Target target(WriteContext context, BoundTrigger bound, Event event) {
        TriggerDef trigger = bound.definition;
        // To the queue, an ordinary trigger is a constraint that cannot be deferred.
        ConstraintDef constraint =
                trigger.constraintOid() != 0
                        ? context.catalog()
                                .table(trigger.tableOid())
                                .constraint(trigger.constraintOid())
                        : new ConstraintDef(
                                trigger.oid(),
                                trigger.name(),
                                trigger.rule(),
                                ConstraintDef.Timing.NOT_DEFERRABLE,
                                true,
                                true);
        return new Target(
                new TriggerRows.Cause(bound.table, constraint, trigger.rule(), event, bound),
                bound.when == null ? null : new Selector(bound.when, context));
    }

    /** {@code position} is the first row's place in the statement's input, or -1. */
    public void inserted(Batch rows, long position) {
        queue(
                null,
                rows,
                rows.size(),
                position < 0 ? TriggerCollector::nowhere : index -> position + index,
                true);
    }

    /**
     * Queues the rows that the transaction has inserted since a savepoint, and not deleted again.
     * Even deferred triggers get them at once.
     *
     * @param positions gives the place in the input of each row id
     */
    public void insertedSince(Transaction.Savepoint start, IntToLongFunction positions) {
        RoaringBitmap rows = new RoaringBitmap();
        List<Change> changes = context.transaction().changes();
        for (Change change : changes.subList(start.changes(), changes.size())) {
            if (change instanceof RowChange written
                    && written.table().id() == stored.id()
                    && written.kind() == RowChange.Kind.INSERT) {
                written.addRowsTo(rows);
            }
        }
        // What a trigger has inserted meanwhile has fired its triggers already.
        rows.clone()
                .forEach(
                        (int row) -> {
                            if (positions.applyAsLong(row) < 0) {
                                rows.remove(row);
                            }
                        });
        StoredRowReader reader =
                new StoredRowReader(
                        table,
                        table.columns().stream().map(ColumnDef::id).toList(),
                        rows.getCardinality(),
                        context.tables(),
                        context.arena());
        reader.forEach(
                rows,
                batch ->
                        queue(
                                null,
                                batch,
                                batch.size(),
                                index -> positions.applyAsLong(reader.rows()[index]),
                                false));
    }

    /**
     * Queues stored rows of a load, with the versions that they replace if it is an update. Even
     * deferred triggers get them at once.
     */
    public void loaded(int @Nullable [] oldRows, int[] newRows, IntToLongFunction positions) {
        int count = newRows.length;
        queue(
                oldRows == null ? null : stored.read(null, oldRows, count, before),
                stored.read(null, newRows, count, after),
                count,
                positions,
                false);
    }

    /** The same for rows that a load has overwritten, which had the values {@code oldValues}. */
    public void overwritten(Batch oldValues, int[] rows, IntToLongFunction positions) {
        Batch visible = new Batch(table.width());
        table.columns().forEach(column -> visible.put(column.id(), oldValues.column(column.id())));
        queue(
                visible.resize(rows.length),
                stored.read(null, rows, rows.length, after),
                rows.length,
                positions,
                false);
    }

    public void deleted(int[] rows, int count) {
        queue(stored.read(null, rows, count, before), null, count, TriggerCollector::nowhere, true);
    }

    /**
     * Runs an update, which returns the rows' new ids. It may overwrite them, so they are read
     * first.
     */
    public int[] updating(Snapshot view, int[] rows, int count, Supplier<int[]> update) {
        stored.read(view, rows, count, before);
        int[] updated = update.get();
        queue(
                before,
                stored.read(null, updated, count, after),
                count,
                TriggerCollector::nowhere,
                true);
        return updated;
    }

    private void queue(
            @Nullable Batch oldRows,
            @Nullable Batch newRows,
            int count,
            IntToLongFunction positions,
            boolean mayDefer) {
        if (keepsTransitions && count > 0) {
            context.endOfStatement().statementTriggers().add(table, event, oldRows, newRows, count);
        }
        long first = context.triggers().number(count);
        for (Target target : targets) {
            if (!target.cause.trigger().isEnabled(context)) {
                continue;
            }
            int chosen =
                    target.when == null || count == 0
                            ? count
                            : target.when.select(interleave(oldRows, newRows).resize(count));
            if (chosen == 0) {
                continue;
            }
            boolean later = mayDefer && context.deferred().defers(target.cause.constraint());
            TriggerRows rows = context.triggers().roomFor(target.cause, chosen, later, context);
            // By the commit, a place in some statement's input means nothing.
            IntToLongFunction places = later ? TriggerCollector::nowhere : positions;
            if (target.when == null) {
                rows.add(oldRows, newRows, 0, count, places, first);
                continue;
            }
            int[] indexes = target.when.positions();
            for (int from = 0, end; from < chosen; from = end) {
                end = from + 1;
                while (end < chosen && indexes[end] == indexes[end - 1] + 1) {
                    end++;
                }
                rows.add(oldRows, newRows, indexes[from], end - from, places, first);
            }
        }
    }

    /** The place in the input of a row that has none. */
    private static long nowhere(int index) {
        return -1;
    }

    private Batch interleave(@Nullable Batch oldRows, @Nullable Batch newRows) {
        Batch both = new Batch(2 * table.width());
        for (ColumnDef column : table.columns()) {
            both.put(
                    TriggerRule.reference(column, false).position(),
                    oldRows == null ? null : oldRows.column(column.id()));
            both.put(
                    TriggerRule.reference(column, true).position(),
                    newRows == null ? null : newRows.column(column.id()));
        }
        return both;
    }
}
