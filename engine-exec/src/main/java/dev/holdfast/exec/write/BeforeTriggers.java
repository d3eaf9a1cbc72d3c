package dev.holdfast.exec.write;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.catalog.schema.TriggerRule.Event;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.RowChange;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.eval.Interpreter;
import dev.holdfast.exec.expr.rule.Violations;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Runs the BEFORE row triggers of one kind of change of one table, which may change or skip rows.
 */
public final class BeforeTriggers {
    private final WriteContext context;
    private final TableDef table;
    private final List<ColumnDef> columns;
    private final List<BoundTrigger> triggers;

    private final boolean rowByRow;
    private final RoaringBitmap skipped = new RoaringBitmap();
    private final BitSet changedColumns = new BitSet();

    /** The columns in which the triggers have changed a value. */
    private final Batch changed;

    /** One row of OLD and NEW, as a WHEN condition reads them. */
    private final Batch pair;

    private RoaringBitmap unreadable = new RoaringBitmap();

    /** Null unless a refusal only rejects its row. */
    private @Nullable Map<Integer, TriggerRejection> refusals;

    private BeforeTriggers(WriteContext context, TableDef table, List<BoundTrigger> triggers) {
        this.context = context;
        this.table = table;
        this.columns = table.columns();
        this.triggers = triggers;
        this.rowByRow = !triggers.stream().allMatch(trigger -> trigger.isSelfContained(context));
        this.changed = new Batch(table.width());
        this.pair = new Batch(2 * table.width()).resize(1);
    }

    /** Null if there are none. {@code assigned} has the columns that an update names. */
    public static @Nullable BeforeTriggers of(
            WriteContext context, TableDef table, Event event, BitSet assigned) {
        List<BoundTrigger> triggers = new ArrayList<>(0);
        for (TriggerDef trigger : TriggerDef.on(context.catalog(), table)) {
            if (trigger.before()
                    && trigger.forEachRow()
                    && trigger.mode() != TriggerDef.Mode.DISABLED
                    && trigger.rule().firesOn(event, assigned::get)) {
                triggers.add(new BoundTrigger(table, trigger, event, Map.of()));
            }
        }
        if (table.isPartitioned()) {
            triggers.addAll(
                    new PartitionTriggers(context.catalog(), table)
                            .of(TriggerDef.Time.BEFORE, event, assigned::get));
            triggers.sort(PartitionTriggers.order(event));
        }
        return triggers.isEmpty() ? null : new BeforeTriggers(context, table, triggers);
    }

    /**
     * Whether they may read or write tables. Each row must then be stored before they get the next.
     */
    public boolean needsSingleRows() {
        return rowByRow;
    }

    /** The rows of the last batch for which a trigger returned NULL. */
    public RoaringBitmap skipped() {
        return skipped;
    }

    /** The indexes of the others, among {@code count} rows. */
    public int[] kept(int count) {
        return IntStream.range(0, count).filter(index -> !skipped.contains(index)).toArray();
    }

    /**
     * Has the next batch go on after a refusal, which is put in {@code into}. The {@code faulty}
     * rows fire nothing.
     */
    public void reject(Map<Integer, TriggerRejection> into, RoaringBitmap faulty) {
        refusals = into;
        unreadable = faulty;
    }

    /** Whether they have skipped a row of the last batch, or changed one of these columns. */
    boolean haveOverruled(List<Integer> columnIds) {
        return !skipped.isEmpty() || columnIds.stream().anyMatch(changedColumns::get);
    }

    /** The rows of the last batch that no rule applies to. */
    RoaringBitmap unwritten() {
        RoaringBitmap rows = skipped.clone();
        if (refusals != null) {
            refusals.keySet().forEach(rows::add);
        }
        return rows;
    }

    /**
     * Fires them for stored rows that the transaction has locked, and makes sure that they leave
     * those alone.
     */
    void fireOnStored(int[] rowIds, Batch oldRows, @Nullable Batch newRows, Violations found) {
        int changes = context.transaction().changes().size();
        fire(oldRows, newRows, oldRows.size(), found);
        // A trigger that skips its row may write it instead, as for a soft delete.
        if (skipped.getCardinality() == oldRows.size() || found.firstIndex(1) == 0) {
            return;
        }
        for (Change change :
                context.transaction()
                        .changes()
                        .subList(
                                Math.min(changes, context.transaction().changes().size()),
                                context.transaction().changes().size())) {
            if (change instanceof RowChange written && written.table().id() == table.storeId()) {
                requireUnchanged(rowIds, oldRows);
                return;
            }
        }
    }

    /**
     * Throws if a trigger has changed or deleted one of the rows, which the statement saw as {@code
     * oldRows}.
     */
    void requireUnchanged(int[] rowIds, Batch oldRows) {
        Table stored = context.tables().storedForWriting(table);
        int count = oldRows.size();
        Snapshot latest = context.tables().writingView();
        boolean same = stored.keepVisible(latest, Arrays.copyOf(rowIds, count), count) == count;
        try (Arena arena = context.newArena()) {
            Batch now = stored.read(null, rowIds, count, stored.newBatch(oldRows::has, arena));
            KeyChanges changes = new KeyChanges();
            columns.forEach(
                    column ->
                            changes.compare(
                                    column.id(),
                                    oldRows.column(column.id()),
                                    now.column(column.id()),
                                    count));
            same &= changes.moving().isEmpty();
        }
        if (!same) {
            throw SqlState.TRIGGERED_DATA_CHANGE_VIOLATION
                    .error(
                            "tuple to be "
                                    + triggers.get(0).event.name().toLowerCase(Locale.ROOT)
                                    + "d was already modified by an operation triggered by the current command")
                    .withHint(
                            "Consider using an AFTER trigger instead of a BEFORE trigger to propagate changes to other rows.");
        }
    }

    /**
     * Puts the values that the triggers return into {@code newRows}. A row that is bad already
     * fires none.
     */
    void fire(@Nullable Batch oldRows, @Nullable Batch newRows, int count, Violations found) {
        skipped.clear();
        changedColumns.clear();
        int[] enabled =
                IntStream.range(0, triggers.size())
                        .filter(i -> triggers.get(i).isEnabled(context))
                        .toArray();
        found.groups().forEach(group -> unreadable.or(group.indexes()));
        int end = enabled.length == 0 ? 0 : refusals == null ? found.firstIndex(count) : count;
        @Nullable RowValue[] results = new RowValue[count];
        for (int index = 0; index < end; index++) {
            if (unreadable.contains(index)) {
                continue;
            }
            RowValue oldRow = BoundTrigger.box(columns, oldRows, index, true);
            RowValue given = BoundTrigger.box(columns, newRows, index, false);
            RowValue row = given;
            for (int number : enabled) {
                BoundTrigger trigger = triggers.get(number);
                try {
                    if (trigger.when == null || holds(trigger.when, oldRow, row)) {
                        RowValue returned = trigger.fire(context, oldRow, row);
                        if (returned == null) {
                            skipped.add(index);
                            break;
                        }
                        row = given == null ? null : returned;
                        if (trigger.bound != null && !holds(trigger.bound, oldRow, row)) {
                            throw SqlState.CHECK_VIOLATION.error(
                                    "new row for relation \""
                                            + trigger.owner().name()
                                            + "\" violates partition constraint");
                        }
                    }
                } catch (SqlException e) {
                    if (!BoundTrigger.isRefusal(e)) {
                        throw e;
                    }
                    if (refusals != null) {
                        refusals.put(index, new TriggerRejection(trigger, e));
                    } else {
                        // An earlier row may break a rule, and its error comes first.
                        found.add(index, e);
                        end = index;
                    }
                    break;
                }
            }
            if (given != null && row != null && noteChanges(given, row)) {
                results[index] = row;
            }
        }
        unreadable.clear();
        if (newRows != null) {
            replace(newRows, results);
        }
    }

    private boolean noteChanges(RowValue given, RowValue returned) {
        boolean any = false;
        for (int i = 0; i < columns.size(); i++) {
            if (!Objects.equals(given.get(i), returned.get(i)) && !columns.get(i).isGenerated()) {
                changedColumns.set(columns.get(i).id());
                any = true;
            }
        }
        return any;
    }

    private void replace(Batch rows, @Nullable RowValue[] results) {
        for (int i = 0; i < columns.size(); i++) {
            int id = columns.get(i).id();
            if (!changedColumns.get(id)) {
                continue;
            }
            Vector source = rows.column(id);
            Vector target = own(changed, id, source.type()).reserve(results.length);
            for (int index = 0; index < results.length; index++) {
                RowValue row = results[index];
                if (row == null) {
                    target.copyRow(source, index, index);
                } else {
                    target.set(index, row.get(i));
                }
            }
            rows.put(id, target);
        }
    }

    private boolean holds(Expr when, @Nullable RowValue oldRow, @Nullable RowValue newRow) {
        for (int i = 0; i < columns.size(); i++) {
            ColumnDef column = columns.get(i);
            for (int position = 2 * column.id();
                    TriggerRule.columnAt(position) == column.id();
                    position++) {
                RowValue row = TriggerRule.isNewAt(position) ? newRow : oldRow;
                if (row != null) {
                    own(pair, position, column.type()).reserve(1).set(0, row.get(i));
                }
            }
        }
        return Boolean.TRUE.equals(new Interpreter(context, pair).evaluate(when, 0));
    }

    private Vector own(Batch batch, int position, SqlType type) {
        if (!batch.has(position)) {
            batch.put(position, context.arena().vector(type));
        }
        return batch.column(position);
    }
}
