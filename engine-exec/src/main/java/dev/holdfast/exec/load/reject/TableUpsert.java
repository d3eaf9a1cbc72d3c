package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.table.RowLock;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.txn.WriteConflict;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.KeyCheck;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.io.InputBatch;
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

    private final UpsertKey key;
    private final List<ReferencedKey> references = new ArrayList<>();
    private final Map<Shape, UpsertBatch.Updater> updaters = new HashMap<>();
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
        UpsertBatch.Updater updater = updaters.computeIfAbsent(shape, this::newUpdater);
        // A key that cannot be converted is reported with the rest of its row.
        updater.key().assign(input.values(), new Violations(context, 0));
        UpsertBatch batch =
                new UpsertBatch(
                        input,
                        updater,
                        LoadKey.retrying(context, () -> lockOldRows(updater.key().rows())));
        Batch rows = prepare(batch, shape);
        addErrorsOfLines(input, rows, batch.errors);
        batch.errors.keySet().forEach(batch.refused::add);
        if (batch.matched.length > 0) {
            updateInPlace(batch);
        }
        RoaringBitmap fresh = store(batch, rows);
        RoaringBitmap open = contested(batch, fresh);
        candidates.or(open);
        accept(RoaringBitmap.andNot(fresh, open));
        if (!open.isEmpty() || !batch.refused.isEmpty()) {
            int[] indexes =
                    IntStream.range(0, rows.size())
                            .filter(
                                    index ->
                                            batch.refused.contains(index)
                                                    || open.contains(batch.storedAs[index]))
                            .toArray();
            rejectedRows.add(
                    input, rows, indexes, RowUpdater.pick(batch.storedAs, indexes), batch.errors);
        }
        rowCount += rows.size();
        rejectedCount += batch.refused.getCardinality();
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
        for (UpsertBatch.Updater updater : updaters.values()) {
            RoaringBitmap versions = RoaringBitmap.and(added, updater.versions());
            inBatches(versions, rows -> replace(rows, updater.overlay().triggers()));
            updater.versions().andNot(versions);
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

    private UpsertBatch.Updater newUpdater(Shape shape) {
        int width = shape.columns().size();
        return new UpsertBatch.Updater(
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
    private Batch prepare(UpsertBatch batch, Shape shape) {
        int size = batch.oldRows.length;
        int[] unmatched =
                IntStream.range(0, size).filter(index -> batch.oldRows[index] == NONE).toArray();
        if (batch.matched.length == 0) {
            return prepareNew(batch, shape, unmatched);
        }
        Violations found = new Violations(context, 0);
        RowOverlay overlay = batch.updater.overlay();
        Batch merged =
                overlay.apply(
                        part(batch.values, batch.matched, batch.updater.matched()),
                        RowUpdater.pick(batch.oldRows, batch.matched),
                        found);
        batch.noteErrors(table, batch.matched, found);
        for (ReferencedKey reference : references) {
            reference.findStillReferenced(
                    overlay,
                    merged,
                    (error, at) -> {
                        RowErrors row = RowErrors.of(batch.errors, batch.matched[at]);
                        if (row.canCheck(reference.columns())) {
                            row.errors.add(error);
                        }
                    });
        }
        if (unmatched.length == 0) {
            return merged;
        }
        joined.resize(0)
                .append(merged, 0, batch.matched.length, context.arena())
                .append(prepareNew(batch, shape, unmatched), 0, unmatched.length, context.arena());
        int[] order = new int[size];
        for (int index = 0, old = 0, added = batch.matched.length; index < size; index++) {
            order[index] = batch.oldRows[index] == NONE ? added++ : old++;
        }
        return ordered.gather(joined, order, size, context.arena());
    }

    private Batch prepareNew(UpsertBatch batch, Shape shape, int[] indexes) {
        Violations found = new Violations(context, 0);
        Batch rows =
                insertPipeline(shape)
                        .prepare(part(batch.values, indexes, batch.updater.unmatched()), found);
        batch.noteErrors(table, indexes, found);
        return rows;
    }

    private Batch part(Batch values, int[] indexes, Batch into) {
        return indexes.length == values.size()
                ? values
                : into.gather(values, indexes, indexes.length, context.arena());
    }

    /**
     * Deals with the matched rows that need no new version, and refuses those whose old row an
     * earlier line has won.
     */
    private void updateInPlace(UpsertBatch batch) {
        RowOverlay overlay = batch.updater.overlay();
        BitSet changed = overlay.changed();
        BitSet moving = overlay.moving();
        int[] inPlace = new int[changed.cardinality()];
        int count = 0;
        for (int at = 0; at < batch.matched.length; at++) {
            int index = batch.matched[at];
            int old = batch.oldRows[index];
            if (batch.refused.contains(index) || isTaken(old)) {
                batch.refused.add(index);
            } else if (revised.contains(old)) {
                batch.repeated.add(index);
            } else if (moving.get(at)) {
                revised.add(old);
            } else {
                lines.put(old, (int) batch.input.line(index));
                batch.done.add(index);
                if (changed.get(at)) {
                    inPlace[count++] = at;
                } else {
                    unchanged++;
                }
            }
        }
        int[] chosen = Arrays.copyOf(inPlace, count);
        int[] indexes = RowUpdater.pick(batch.matched, chosen);
        int[] rows = RowUpdater.pick(batch.oldRows, indexes);
        if (count == 0
                || overlay.overwrite(chosen, rows, at -> batch.input.line(indexes[at]) - 1)) {
            updated += count;
            return;
        }
        for (int at = 0; at < count; at++) {
            lines.put(rows[at], 0);
            revised.add(rows[at]);
            batch.done.remove(indexes[at]);
        }
    }

    /** Stores the new rows and the new versions, and returns their ids. */
    private RoaringBitmap store(UpsertBatch batch, Batch rows) {
        RoaringBitmap skipped = RoaringBitmap.or(batch.refused, batch.done);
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
                batch.storedAs[index] = row;
                lines.put(row, (int) batch.input.line(index));
                origins.put(row, batch.oldRows[index] == NONE ? NONE : batch.oldRows[index] + 1);
            }
        }
        if (batch.matched.length > 0) {
            RowOverlay overlay = batch.updater.overlay();
            BitSet all = new BitSet();
            all.set(0, batch.matched.length);
            batch.updater.versions().or(batch.versions(all));
            all.andNot(overlay.changed());
            identical.or(batch.versions(all));
            references.forEach(
                    reference ->
                            reference.changed.or(
                                    batch.versions(overlay.changedIn(reference.columns()))));
        }
        return fresh;
    }

    /** Those of the rows just stored that cannot win yet. */
    private RoaringBitmap contested(UpsertBatch batch, RoaringBitmap fresh) {
        RoaringBitmap open = cyclic ? fresh.clone() : new RoaringBitmap();
        batch.repeated.forEach((int index) -> open.add(batch.storedAs[index]));
        for (int i = 0; i < keys.size(); i++) {
            LoadKey rule = keys.get(i);
            RoaringBitmap suspects = rule.suspects;
            // A key that keeps its value is as good as it was, unless that has yet to be checked.
            if (!suspects.isEmpty()
                    && batch.matched.length > 0
                    && !context.endOfStatement().hasPending(rule.enforcer)) {
                BitSet kept = batch.updater.overlay().changedIn(rule.enforcer.columns());
                kept.flip(0, batch.matched.length);
                suspects.andNot(batch.versions(kept));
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
