package dev.holdfast.exec.trigger;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.catalog.schema.TriggerRule.Event;
import dev.holdfast.core.table.RowChange;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.enforce.RowChunks;
import dev.holdfast.exec.query.Selector;
import dev.holdfast.exec.run.Execution;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntToLongFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** Queues the rows of one kind of change of one table for the triggers that they fire. */
public final class TriggerFeed {
    private record Target(TriggerRows.Cause cause, @Nullable Selector when) {}

    private final Execution execution;
    private final TableDef table;
    private final Table stored;
    private final List<Target> targets;
    private final Batch before;
    private final Batch after;

    private TriggerFeed(Execution execution, TableDef table, Event event, List<Target> targets) {
        this.execution = execution;
        this.table = table;
        this.stored = execution.storedForWriting(table);
        this.targets = targets;
        Set<Integer> columns =
                table.columns().stream().map(ColumnDef::id).collect(Collectors.toSet());
        this.before =
                stored.newBatch(
                        column -> event != Event.INSERT && columns.contains(column),
                        execution.arena());
        this.after =
                stored.newBatch(
                        column -> event != Event.DELETE && columns.contains(column),
                        execution.arena());
    }

    /** Null if no insert into the table fires a trigger. */
    public static @Nullable TriggerFeed ofInserts(Execution execution, TableDef table) {
        return of(execution, table, Event.INSERT, column -> false);
    }

    public static @Nullable TriggerFeed ofUpdates(
            Execution execution, TableDef table, BitSet assigned) {
        return of(execution, table, Event.UPDATE, assigned::get);
    }

    public static @Nullable TriggerFeed ofDeletes(Execution execution, TableDef table) {
        return of(execution, table, Event.DELETE, column -> false);
    }

    private static @Nullable TriggerFeed of(
            Execution execution,
            TableDef table,
            Event event,
            java.util.function.IntPredicate assigned) {
        List<Target> targets = new ArrayList<>(0);
        for (ConstraintDef constraint : table.constraints()) {
            if (constraint.rule() instanceof TriggerRule rule && rule.firesOn(event, assigned)) {
                targets.add(
                        new Target(
                                new TriggerRows.Cause(table, constraint, rule, event),
                                rule.when() == null ? null : new Selector(rule.when(), execution)));
            }
        }
        return targets.isEmpty() ? null : new TriggerFeed(execution, table, event, targets);
    }

    /** {@code position} is the first row's place in the statement's input, or -1. */
    public void inserted(Batch rows, long position) {
        queue(
                null,
                rows,
                rows.size(),
                position < 0 ? TriggerFeed::nowhere : index -> position + index,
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
        List<Change> changes = execution.transaction().changes();
        for (Change change : changes.subList(start.changes(), changes.size())) {
            if (change instanceof RowChange written
                    && written.table().id() == stored.id()
                    && written.kind() == RowChange.Kind.INSERT) {
                written.addRowsTo(rows);
            }
        }
        RowChunks chunks =
                new RowChunks(
                        table,
                        table.columns().stream().map(ColumnDef::id).toList(),
                        rows.getCardinality(),
                        execution,
                        execution.arena());
        chunks.forEach(
                rows,
                batch ->
                        queue(
                                null,
                                batch,
                                batch.size(),
                                index -> positions.applyAsLong(chunks.rows()[index]),
                                false));
    }

    public void deleted(int[] rows, int count) {
        queue(stored.read(null, rows, count, before), null, count, TriggerFeed::nowhere, true);
    }

    /**
     * Runs an update, which returns the rows' new ids. It may overwrite them, so they are read
     * first.
     */
    public int[] updating(Snapshot view, int[] rows, int count, Supplier<int[]> update) {
        stored.read(view, rows, count, before);
        int[] updated = update.get();
        queue(before, stored.read(null, updated, count, after), count, TriggerFeed::nowhere, true);
        return updated;
    }

    private void queue(
            @Nullable Batch oldRows,
            @Nullable Batch newRows,
            int count,
            IntToLongFunction positions,
            boolean mayDefer) {
        for (Target target : targets) {
            int chosen =
                    target.when == null || count == 0
                            ? count
                            : target.when.select(interleave(oldRows, newRows).resize(count));
            if (chosen == 0) {
                continue;
            }
            boolean later = mayDefer && execution.deferred().defers(target.cause.constraint());
            TriggerRows rows = execution.triggers().roomFor(target.cause, chosen, later, execution);
            // By the commit, a place in some statement's input means nothing.
            IntToLongFunction places = later ? TriggerFeed::nowhere : positions;
            if (target.when == null) {
                rows.add(oldRows, newRows, 0, count, places);
                continue;
            }
            int[] indexes = target.when.positions();
            for (int from = 0, end; from < chosen; from = end) {
                end = from + 1;
                while (end < chosen && indexes[end] == indexes[end - 1] + 1) {
                    end++;
                }
                rows.add(oldRows, newRows, indexes[from], end - from, places);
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
