package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.table.RowLock;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.txn.WriteConflict;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.KeyCheck;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.RowFault;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.write.RowOverlay;
import dev.holdfast.exec.write.RowUpdater;
import dev.holdfast.exec.write.TriggerCollector;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Takes the rows of one table, of which those whose {@link UpsertKey} exists update the stored row.
 *
 * <p>An update that changes no indexed column can break no rule between rows, and is written in
 * place. Any other is stored as a new version beside the old row, which is deleted only once that
 * version has won. New rows and new versions that meet no rival and have their parents win at once.
 * The others are candidates until the {@link UpsertGroup} settles, since a later line may free
 * their key.
 */
final class TableUpsert extends TableLoad {
    private static final int NONE = UpsertKey.NONE;

    /**
     * What is needed for input of one shape. {@code versions} are the new versions that it has made
     * and that have not won yet.
     */
    private record Updater(
            RowAssembler key,
            OmittedValues omitted,
            RowOverlay overlay,
            Batch matched,
            Batch unmatched,
            RoaringBitmap versions) {}

    /** One batch on its way. An index is a place in the input's batch. */
    private static final class Step {
        final InputBatch input;
        final Updater updater;

        /** Those of the input, with the omitted ones filled in. */
        final Batch values;

        /** By index, the row that was there before the load, or {@link #NONE}. */
        final int[] oldRows;

        /** The indexes that have an old row. They are the rows of the overlay's batch. */
        final int[] matched;

        final Map<Integer, RowErrors> errors = new HashMap<>();
        final RoaringBitmap refused = new RoaringBitmap();

        /**
         * The indexes of the rows that need not be stored, since they are unchanged or were
         * overwritten.
         */
        final RoaringBitmap done = new RoaringBitmap();

        /** The indexes of the rows that repeat the key of a candidate. */
        final RoaringBitmap repeated = new RoaringBitmap();

        /** By index, the id of a row that was stored. */
        final int[] storedAs;

        Step(InputBatch input, Updater updater, int[] oldRows) {
            this.input = input;
            this.updater = updater;
            this.oldRows = oldRows;
            this.values = updater.omitted.fill(input, oldRows);
            this.matched =
                    IntStream.range(0, oldRows.length)
                            .filter(index -> oldRows[index] != NONE)
                            .toArray();
            this.storedAs = new int[oldRows.length];
            Arrays.fill(storedAs, RejectedRowStore.NOT_STORED);
        }

        /** The stored ones among some rows of the overlay's batch. */
        RoaringBitmap versions(BitSet chosen) {
            RoaringBitmap rows = new RoaringBitmap();
            chosen.stream()
                    .map(at -> storedAs[matched[at]])
                    .filter(row -> row != RejectedRowStore.NOT_STORED)
                    .forEach(rows::add);
            return rows;
        }
    }

    private final UpsertKey key;
    private final List<ReferencedKey> references = new ArrayList<>();
    private final Map<Shape, Updater> updaters = new HashMap<>();
    private final @Nullable TriggerCollector insertTriggers;

    /**
     * For a new version, its old row plus one; for a new row, {@link #NONE}; and 0 for a row that
     * the load did not store.
     */
    private final RowMap origins = new RowMap();

    /** The old rows for which a new version was stored. */
    private final RoaringBitmap revised = new RoaringBitmap();

    /**
     * Candidates that equal their old row, and were stored only because an earlier line may yet
     * take that.
     */
    private final RoaringBitmap identical = new RoaringBitmap();

    /** For each of the {@link #keys}, the candidates that may lack a parent under it. */
    private final List<RoaringBitmap> orphans;

    private final Batch joined;
    private final Batch ordered;
    private long inserted;
    private long updated;
    private long unchanged;

    TableUpsert(
            RejectingLoad.Source source,
            RowReader input,
            UpsertGroup group,
            boolean withFields,
            TriggerRejections triggerRejections,
            WriteContext context) {
        super(source, input, group.isCyclic(), withFields, triggerRejections, context);
        this.key = new UpsertKey(table, Objects.requireNonNull(source.upsertKey()), context);
        for (Catalog.Reference reference : context.catalog().referencesTo(table.oid())) {
            if (reference.constraint().enforced()) {
                references.add(new ReferencedKey(table, reference, group, context));
            }
        }
        this.insertTriggers = TriggerCollector.ofInserts(context, table);
        this.orphans = keys.stream().map(rule -> new RoaringBitmap()).toList();
        this.joined = new Batch(table.width());
        this.ordered = new Batch(table.width());
    }

    @Override
    void write(Shape shape, InputBatch input) {
        Updater updater = updaters.computeIfAbsent(shape, this::newUpdater);
        // A key that cannot be converted is reported with the rest of its row.
        updater.key.assign(input.values(), new Violations(context, 0));
        Step step =
                new Step(
                        input,
                        updater,
                        LoadKey.retrying(context, () -> lockOldRows(updater.key.rows())));
        Batch rows = prepare(step, shape);
        triggerRejections.addErrors(
                table,
                input,
                rows,
                (error, index) -> RowErrors.of(step.errors, index).errors.add(error));
        step.errors.keySet().forEach(step.refused::add);
        if (step.matched.length > 0) {
            updateInPlace(step);
        }
        RoaringBitmap fresh = store(step, rows);
        RoaringBitmap open = contested(step, fresh);
        candidates.or(open);
        accept(RoaringBitmap.andNot(fresh, open));
        if (!open.isEmpty() || !step.refused.isEmpty()) {
            int[] indexes =
                    IntStream.range(0, rows.size())
                            .filter(
                                    index ->
                                            step.refused.contains(index)
                                                    || open.contains(step.storedAs[index]))
                            .toArray();
            rejectedRows.add(
                    input, rows, indexes, RowUpdater.pick(step.storedAs, indexes), step.errors);
        }
        rowCount += rows.size();
        rejectedCount += step.refused.getCardinality();
    }

    /** Every candidate waits for the end of its group. */
    @Override
    void resolvePending(boolean inputComplete) {}

    /** Each row was queued as it won. */
    @Override
    void queueTriggers(Transaction.Savepoint start) {}

    /**
     * The row that a rejected one would have replaced is no rival of it, unless another line has
     * it.
     */
    @Override
    KeyCheck.Filter rivalsOf(Batch rejected) {
        int[] holders = key.holders(rejected);
        return (index, other, status) -> other != holders[index] || isTaken(other);
    }

    @Override
    LoadCounts.Upserted upserted() {
        return new LoadCounts.Upserted(inserted, updated, unchanged);
    }

    boolean hasNewVersions() {
        return !revised.isEmpty();
    }

    /**
     * The row that a candidate would replace, or {@link #NONE} if there is none or another line has
     * won it.
     */
    int oldRowOf(int candidate) {
        int old = origins.get(candidate) - 1;
        return old < 0 || isTaken(old) ? NONE : old;
    }

    RoaringBitmap oldRowsOf(RoaringBitmap chosen) {
        RoaringBitmap rows = new RoaringBitmap();
        chosen.forEach(
                (int row) -> {
                    int old = oldRowOf(row);
                    if (old != NONE) {
                        rows.add(old);
                    }
                });
        return rows;
    }

    /** The new versions that change a key to which a table of the group refers. */
    RoaringBitmap changingParentKeys() {
        RoaringBitmap rows = new RoaringBitmap();
        references.stream()
                .filter(reference -> reference.inCycle)
                .forEach(reference -> rows.or(reference.changed));
        return rows;
    }

    void setCandidates(RoaringBitmap rows) {
        candidates.clear();
        candidates.or(rows);
        placer.clearSuspects();
        for (int i = 0; i < keys.size(); i++) {
            LoadKey rule = keys.get(i);
            rule.suspects.or(
                    rule.reference() == null ? rows : RoaringBitmap.and(rows, orphans.get(i)));
        }
    }

    /** Lets stored rows stay, and deletes the rows that they replace. */
    void accept(RoaringBitmap winners) {
        RoaringBitmap same = RoaringBitmap.and(winners, identical);
        same.forEach((int row) -> lines.put(oldRowOf(row), lines.get(row)));
        stored.writer().discard(context.transaction(), same);
        unchanged += same.getCardinality();
        RoaringBitmap added = RoaringBitmap.andNot(winners, same);
        for (Updater updater : updaters.values()) {
            RoaringBitmap versions = RoaringBitmap.and(added, updater.versions);
            inBatches(versions, rows -> replace(rows, updater.overlay.triggers()));
            updater.versions.andNot(versions);
            added.andNot(versions);
        }
        inserted += added.getCardinality();
        TriggerCollector triggers = insertTriggers;
        if (triggers != null) {
            inBatches(added, rows -> triggers.loaded(null, rows, at -> lines.get(rows[at]) - 1L));
        }
    }

    void reject(RoaringBitmap losers) {
        rejectedAtEnd = losers;
        rejectedCount += losers.getCardinality();
        stored.writer().discard(context.transaction(), losers);
        setCandidates(new RoaringBitmap());
    }

    private Updater newUpdater(Shape shape) {
        int width = shape.columns().size();
        return new Updater(
                key.converter(shape),
                new OmittedValues(shape.columns(), stored, context),
                new RowOverlay(context, table, shape.columns(), shape.types()),
                new Batch(width),
                new Batch(width),
                new RoaringBitmap());
    }

    /** Whether a line has won the row. */
    private boolean isTaken(int row) {
        return lines.get(row) != 0;
    }

    /**
     * For each key, the row that had it before the load. Unchanged rows are locked too, so that
     * they stay as the input has them.
     */
    private int[] lockOldRows(Batch wanted) {
        Snapshot view = context.tables().writingView();
        int[] oldRows = key.holders(wanted);
        int[] free = new int[oldRows.length];
        int count = 0;
        for (int index = 0; index < oldRows.length; index++) {
            int origin = oldRows[index] == NONE ? NONE : origins.get(oldRows[index]);
            if (origin != 0) {
                oldRows[index] = origin == NONE ? NONE : origin - 1;
            } else if (!isTaken(oldRows[index])) {
                free[count++] = oldRows[index];
            }
        }
        try {
            if (count > 0) {
                stored.writer().lock(view, free, count, RowLock.NO_KEY_UPDATE);
            }
        } catch (WriteConflict conflict) {
            context.tables().conflicts().requireRecoverable(conflict);
            throw conflict;
        }
        return oldRows;
    }

    /**
     * Makes the whole rows, in the order of the input, and notes their errors. Only the new ones
     * take defaults.
     */
    private Batch prepare(Step step, Shape shape) {
        int size = step.oldRows.length;
        int[] unmatched =
                IntStream.range(0, size).filter(index -> step.oldRows[index] == NONE).toArray();
        if (step.matched.length == 0) {
            return prepareNew(step, shape, unmatched);
        }
        Violations found = new Violations(context, 0);
        RowOverlay overlay = step.updater.overlay;
        Batch merged =
                overlay.apply(
                        part(step.values, step.matched, step.updater.matched),
                        RowUpdater.pick(step.oldRows, step.matched),
                        found);
        noteErrors(step, step.matched, found);
        for (ReferencedKey reference : references) {
            reference.findStillReferenced(
                    overlay,
                    merged,
                    (error, at) -> {
                        RowErrors row = RowErrors.of(step.errors, step.matched[at]);
                        if (row.canCheck(reference.columns())) {
                            row.errors.add(error);
                        }
                    });
        }
        if (unmatched.length == 0) {
            return merged;
        }
        joined.resize(0)
                .append(merged, 0, step.matched.length, context.arena())
                .append(prepareNew(step, shape, unmatched), 0, unmatched.length, context.arena());
        int[] order = new int[size];
        for (int index = 0, old = 0, added = step.matched.length; index < size; index++) {
            order[index] = step.oldRows[index] == NONE ? added++ : old++;
        }
        return ordered.gather(joined, order, size, context.arena());
    }

    private Batch prepareNew(Step step, Shape shape, int[] indexes) {
        Violations found = new Violations(context, 0);
        Batch rows =
                insertPipeline(shape)
                        .prepare(part(step.values, indexes, step.updater.unmatched), found);
        noteErrors(step, indexes, found);
        return rows;
    }

    private Batch part(Batch values, int[] indexes, Batch into) {
        return indexes.length == values.size()
                ? values
                : into.gather(values, indexes, indexes.length, context.arena());
    }

    /** {@code found} counts the rows at {@code indexes} from 0. */
    private void noteErrors(Step step, int[] indexes, Violations found) {
        List<RowFault> faults = new ArrayList<>();
        for (RowFault fault : step.input.faults()) {
            int at = Arrays.binarySearch(indexes, fault.index());
            if (at >= 0) {
                faults.add(new RowFault(at, fault.column(), fault.text(), fault.error()));
            }
        }
        RowErrors.byRow(table, faults, found)
                .forEach((at, errors) -> step.errors.put(indexes[at], errors));
    }

    /**
     * Deals with the matched rows that need no new version, and refuses those whose old row an
     * earlier line has won.
     */
    private void updateInPlace(Step step) {
        RowOverlay overlay = step.updater.overlay;
        BitSet changed = overlay.changed();
        BitSet moving = overlay.moving();
        int[] inPlace = new int[changed.cardinality()];
        int count = 0;
        for (int at = 0; at < step.matched.length; at++) {
            int index = step.matched[at];
            int old = step.oldRows[index];
            if (step.refused.contains(index) || isTaken(old)) {
                step.refused.add(index);
            } else if (revised.contains(old)) {
                step.repeated.add(index);
            } else if (moving.get(at)) {
                revised.add(old);
            } else {
                lines.put(old, (int) step.input.line(index));
                step.done.add(index);
                if (changed.get(at)) {
                    inPlace[count++] = at;
                } else {
                    unchanged++;
                }
            }
        }
        int[] chosen = Arrays.copyOf(inPlace, count);
        int[] indexes = RowUpdater.pick(step.matched, chosen);
        int[] rows = RowUpdater.pick(step.oldRows, indexes);
        if (count == 0 || overlay.overwrite(chosen, rows, at -> step.input.line(indexes[at]) - 1)) {
            updated += count;
            return;
        }
        for (int at = 0; at < count; at++) {
            lines.put(rows[at], 0);
            revised.add(rows[at]);
            step.done.remove(indexes[at]);
        }
    }

    /** Stores the new rows and the new versions, and returns their ids. */
    private RoaringBitmap store(Step step, Batch rows) {
        RoaringBitmap skipped = RoaringBitmap.or(step.refused, step.done);
        if (skipped.getCardinality() == rows.size()) {
            return new RoaringBitmap();
        }
        placer.place(without(rows, skipped), false);
        RoaringBitmap fresh = placer.positions().rowsFrom(0);
        placer.positions().clear();
        int[] rowIds = placer.rowIds();
        for (int index = 0, next = 0; index < rows.size(); index++) {
            if (!skipped.contains(index)) {
                int row = rowIds[next++];
                step.storedAs[index] = row;
                lines.put(row, (int) step.input.line(index));
                origins.put(row, step.oldRows[index] == NONE ? NONE : step.oldRows[index] + 1);
            }
        }
        if (step.matched.length > 0) {
            RowOverlay overlay = step.updater.overlay;
            BitSet all = new BitSet();
            all.set(0, step.matched.length);
            step.updater.versions.or(step.versions(all));
            all.andNot(overlay.changed());
            identical.or(step.versions(all));
            references.forEach(
                    reference ->
                            reference.changed.or(
                                    step.versions(overlay.changedIn(reference.columns()))));
        }
        return fresh;
    }

    /** Those of the rows just stored that cannot win yet. */
    private RoaringBitmap contested(Step step, RoaringBitmap fresh) {
        RoaringBitmap open = cyclic ? fresh.clone() : new RoaringBitmap();
        step.repeated.forEach((int index) -> open.add(step.storedAs[index]));
        for (int i = 0; i < keys.size(); i++) {
            LoadKey rule = keys.get(i);
            RoaringBitmap suspects = rule.suspects;
            // A key that keeps its value is as good as it was, unless that has yet to be checked.
            if (!suspects.isEmpty()
                    && step.matched.length > 0
                    && !context.endOfStatement().hasPending(rule.enforcer)) {
                BitSet kept = step.updater.overlay.changedIn(rule.enforcer.columns());
                kept.flip(0, step.matched.length);
                suspects.andNot(step.versions(kept));
            }
            RoaringBitmap broken =
                    cyclic || suspects.isEmpty()
                            ? suspects
                            : LoadKey.retrying(context, () -> broken(rule));
            open.or(broken);
            if (rule.reference() != null) {
                orphans.get(i).or(broken);
            }
        }
        placer.clearSuspects();
        return open;
    }

    private RoaringBitmap broken(LoadKey rule) {
        RoaringBitmap broken = new RoaringBitmap();
        rule.checkStored(
                rule.suspects,
                rule.reference() != null
                        ? null
                        : (row, other) -> other != row && other != oldRowOf(row),
                broken::add);
        return broken;
    }

    private void replace(int[] versions, @Nullable TriggerCollector triggers) {
        int[] oldRows = Arrays.stream(versions).map(this::oldRowOf).toArray();
        LoadKey.retrying(
                context,
                () -> {
                    stored.writer()
                            .delete(context.tables().writingView(), oldRows, oldRows.length, null);
                    return oldRows;
                });
        for (int at = 0; at < versions.length; at++) {
            lines.put(oldRows[at], lines.get(versions[at]));
            for (ReferencedKey reference : references) {
                reference.replaced(oldRows[at], versions[at]);
            }
        }
        if (triggers != null) {
            triggers.loaded(oldRows, versions, at -> lines.get(versions[at]) - 1L);
        }
        updated += versions.length;
    }

    private static void inBatches(RoaringBitmap rows, Consumer<int[]> action) {
        int[] batch = new int[Math.min(Batch.DEFAULT_ROWS, rows.getCardinality())];
        for (var batches = rows.getBatchIterator(); batches.hasNext(); ) {
            action.accept(Arrays.copyOf(batch, batches.nextBatch(batch)));
        }
    }
}
