package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Generation;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.core.table.RowLock;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.txn.WriteConflict;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.exec.expr.rule.RowEnforcer;
import dev.holdfast.exec.expr.rule.Violations;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Applies one SET list to rows of one table. A row whose indexed columns keep their values is
 * overwritten in place. Any other is moved: it is deleted, and placed again under a new id.
 */
public final class RowUpdater {

    private final WriteContext context;
    private final TableDef table;
    private final Table stored;

    private final BitSet assigned = new BitSet();
    private final BitSet assignedKeys = new BitSet();

    /**
     * Whether it changes a column that an online change is filling, which an undo in place would
     * empty again.
     */
    private final boolean alwaysMoves;

    private final UnprovenKeys unproven;

    private final WritePipeline pipeline;

    /** The old values of the assigned keys, and of the other columns that the rules read. */
    private final Batch before;

    /** The new values of all the columns that are assigned or that the rules read. */
    private final Batch after;

    private final @Nullable TriggerCollector triggers;
    private final @Nullable BeforeTriggers beforeTriggers;
    private final Batch keptBefore;
    private final Batch keptAfter;
    private @Nullable RowMover mover;
    private final Batch part;

    public RowUpdater(WriteContext context, TableDef table, Assignments set) {
        context.tables().lockRows(table);
        this.context = context;
        this.table = table;
        this.stored = context.tables().storedForWriting(table);
        Arena arena = context.arena();
        set.columns().forEach(column -> assigned.set(column.id()));
        assigned.or(Generation.affectedBy(table, assigned));
        BitSet named = (BitSet) assigned.clone();
        this.beforeTriggers = BeforeTriggers.of(context, table, TriggerRule.Event.UPDATE, named);
        if (beforeTriggers != null) {
            // A trigger may change any column.
            table.columns().forEach(column -> assigned.set(column.id()));
            assigned.or(Generation.affectedBy(table, assigned));
        }
        this.alwaysMoves = assigned.length() > context.catalog().committed(table).width();
        RowAssembler assembler =
                RowAssembler.forUpdate(
                        table, set.columns(), set.values(), assigned, rulesToCheck(), arena);
        this.pipeline = new WritePipeline(context, table, assembler);
        stored.indexes().forEach(index -> index.key().columns().forEach(assignedKeys::set));
        assignedKeys.and(assigned);
        this.unproven = new UnprovenKeys(context, table);
        BitSet read = assembler.reads();
        unproven.addColumnsTo(read);

        read.andNot(assigned);
        read.or(assignedKeys);
        if (beforeTriggers != null) {
            table.columns().forEach(column -> read.set(column.id()));
        }
        this.keptBefore = new Batch(table.width());
        this.keptAfter = new Batch(table.width());

        this.before = stored.newBatch(read::get, arena);
        this.after = assembler.rows();
        this.part = new Batch(table.width());
        this.triggers = TriggerCollector.ofUpdates(context, table, named);
        read.stream().forEach(column -> after.put(column, before.column(column)));
        StatementTriggers.begin(context, table, TriggerRule.Event.UPDATE, named);
    }

    public @Nullable BeforeTriggers beforeTriggers() {
        return beforeTriggers;
    }

    /**
     * Sets the rows to the values that the list gives for {@code input}. Returns the ids that they
     * have afterwards, which are good until the next call. A row that a {@linkplain #beforeTriggers
     * trigger} skips keeps its id.
     *
     * @throws WriteConflict having done nothing, if a row is not as {@code view} sees it
     */
    public int[] update(Snapshot view, int[] rows, Batch input) {
        if (beforeTriggers != null) {
            return updateUnder(beforeTriggers, view, rows, input);
        }
        return triggers == null
                ? apply(view, rows, input)
                : triggers.updating(view, rows, input.size(), () -> apply(view, rows, input));
    }

    private int[] updateUnder(BeforeTriggers first, Snapshot view, int[] rows, Batch input) {
        int count = input.size();
        stored.writer().lock(view, rows, count, RowLock.NO_KEY_UPDATE);
        stored.read(view, rows, count, before);
        if (first.needsSingleRows()) {
            first.requireUnchanged(rows, before);
        }
        table.columns().forEach(column -> after.put(column.id(), before.column(column.id())));
        Transaction.Savepoint start = context.transaction().savepoint();
        Violations found = new Violations(context, -1);
        pipeline.prepare(input, found, first, rows, before);
        found.throwFirst();
        int[] kept = first.kept(count);
        int[] result = Arrays.copyOf(rows, count);
        if (kept.length == 0) {
            return result;
        }
        int[] keptRows = pick(rows, kept);
        Batch oldRows =
                kept.length == count
                        ? before
                        : keptBefore.gather(before, kept, kept.length, context.arena());
        Batch newRows =
                kept.length == count
                        ? after
                        : keptAfter.gather(after, kept, kept.length, context.arena());
        try {
            int[] updated =
                    triggers == null
                            ? store(view, keptRows, oldRows, newRows)
                            : triggers.updating(
                                    view,
                                    keptRows,
                                    kept.length,
                                    () -> store(view, keptRows, oldRows, newRows));
            for (int i = 0; i < kept.length; i++) {
                result[kept[i]] = updated[i];
            }
            return result;
        } catch (WriteConflict conflict) {
            // The triggers will run again.
            context.transaction().rollbackTo(start);
            throw conflict;
        }
    }

    private int[] apply(Snapshot view, int[] rows, Batch input) {

        int count = input.size();
        stored.read(view, rows, count, before);
        Violations found = new Violations(context, -1);
        pipeline.prepare(input, found);
        found.throwFirst();
        return store(view, rows, before, after);
    }

    private int[] store(Snapshot view, int[] rows, Batch before, Batch after) {
        int count = after.size();
        KeyChanges changes = new KeyChanges();
        for (int column = assignedKeys.nextSetBit(0);
                column >= 0;
                column = assignedKeys.nextSetBit(column + 1)) {
            changes.compare(column, before.column(column), after.column(column), count);
        }
        unproven.find(rows, after, changes);
        if (alwaysMoves) {
            return move(view, rows, after, changes);
        }
        BitSet moving = changes.moving();
        if (moving.isEmpty() && overwrite(view, rows, after)) {
            return rows;
        }
        if (moving.isEmpty() || moving.cardinality() == count) {
            return move(view, rows, after, changes);
        }
        int[] result = Arrays.copyOf(rows, count);
        int[] moved = moving.stream().toArray();
        stored.writer().lock(view, pick(rows, moved), moved.length, RowLock.UPDATE);
        moving.flip(0, count);
        int[] staying = moving.stream().toArray();
        if (!overwrite(
                view,
                pick(rows, staying),
                part.gather(after, staying, staying.length, context.arena()))) {
            return move(view, rows, after, changes);
        }
        int[] newRows =
                move(
                        view,
                        pick(rows, moved),
                        part.gather(after, moved, moved.length, context.arena()),
                        changes.gather(moved));
        for (int i = 0; i < moved.length; i++) {
            result[moved[i]] = newRows[i];
        }
        return result;
    }

    /** The rules that an assignment touches, or that old rows may break. */
    private List<RowEnforcer> rulesToCheck() {
        Set<String> unvalidated = new HashSet<>(0);
        for (ConstraintDef constraint : table.constraints()) {
            if (!constraint.validated()) {
                unvalidated.add(constraint.name());
            }
        }
        List<RowEnforcer> rules = new ArrayList<>();
        for (RowEnforcer rule : context.writeRules(table)) {
            if (unvalidated.contains(rule.name()) || touchesAssigned(rule)) {
                rules.add(rule);
            }
        }
        return rules;
    }

    private boolean touchesAssigned(RowEnforcer rule) {
        for (int column : rule.columns()) {
            if (assigned.get(column)) {
                return true;
            }
        }
        return false;
    }

    /** Returns false if an index that is being built has come to use one of the columns. */
    private boolean overwrite(Snapshot view, int[] rows, Batch values) {
        Batch unindexed = new Batch(table.width()).resize(values.size());
        for (int column = assigned.nextSetBit(0);
                column >= 0;
                column = assigned.nextSetBit(column + 1)) {
            if (!assignedKeys.get(column)) {
                unindexed.put(column, values.column(column));
            }
        }
        return stored.writer().update(view, rows, unindexed);
    }

    private int[] move(Snapshot view, int[] rows, Batch values, KeyChanges changes) {
        if (mover == null) {
            mover = new RowMover(context, table, pipeline.placer(), assigned, assignedKeys);
        }
        return mover.move(view, rows, values, changes);
    }

    public static int[] pick(int[] rows, int[] positions) {
        int[] picked = new int[positions.length];
        Arrays.setAll(picked, i -> rows[positions[i]]);
        return picked;
    }
}
