package dev.holdfast.exec.load.reject;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.RowChange;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.KeyCheck;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.write.BeforeTriggers;
import dev.holdfast.exec.write.TriggerCollector;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.exec.write.WritePipeline;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Takes the rows of one table, under the policy that bad ones are rejected. Those that obey the
 * rules of a single row are stored as candidates, and a {@link KeyConflictResolver} chooses among
 * them: after each {@link PendingBatches}, or, where rows may refer to rows that are still to come,
 * at the end.
 */
final class TableInsert extends TableLoad implements WritePipeline.Policy {
    /**
     * While more than one row in this many loses to a key, keys are tried before rows are stored,
     * so that bad rows take no room.
     */
    private static final int PROBING_SHARE = 16;

    /**
     * A round with few losers lets the next be this many times as long. That bounds the room which
     * losers take when the input turns bad.
     */
    private static final int GROWTH = 16;

    /** A load of this many rows is likely to commit by a checkpoint. */
    private static final int LARGE_ROWS = 1 << 17;

    /**
     * The batch that is passing through the pipeline, and those of its rows that are not to be
     * stored.
     */
    private record Admission(
            InputBatch input,
            Batch rows,
            Map<Integer, RowErrors> errors,
            RoaringBitmap refused,
            Transaction.Savepoint start) {}

    private @Nullable PendingBatches pending;
    private int batchesPerRound = 1;

    private @Nullable InputBatch current;
    private @Nullable Admission admission;
    private int[] storedAs = {};
    private boolean probesFirst;

    /**
     * Whether a BEFORE trigger may use tables. Each row is then settled before the next, unless the
     * load is cyclic.
     */
    private boolean rowByRow;

    private boolean triggersWrote;

    TableInsert(
            RejectingLoad.Source source,
            RowReader input,
            boolean cyclic,
            boolean withFields,
            TriggerRejections triggerRejections,
            WriteContext context) {
        super(source, input, cyclic, withFields, triggerRejections, context);
        context.arena().onClose(this::dropPending);
    }

    static void settleTogether(List<TableInsert> group, WriteContext context) {
        group.forEach(TableInsert::enterKeys);
        List<RoaringBitmap> rejected = KeyConflictResolver.rejected(List.copyOf(group), context);
        for (int i = 0; i < group.size(); i++) {
            TableInsert load = group.get(i);
            load.rejectedAtEnd = rejected.get(i);
            if (load.triggersWrote && !load.rejectedAtEnd.isEmpty()) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "cannot reject a row of \""
                                + load.table.name()
                                + "\" for a key: the table is in a cycle of references, and its BEFORE trigger has written other rows");
            }
            load.rejectedCount += load.rejectedAtEnd.getCardinality();
            load.keepAllBut(load.rejectedAtEnd);
        }
    }

    @Override
    void write(Shape shape, InputBatch input) {
        WritePipeline pipeline = insertPipeline(shape);
        BeforeTriggers triggers = pipeline.beforeInsert();
        if (triggers == null) {
            current = input;
            pipeline.write(input.values(), new Violations(context, 0), this);
            return;
        }
        rowByRow = triggers.needsSingleRows();
        if (!rowByRow) {
            writeUnder(triggers, pipeline, input);
            return;
        }
        context.deferred().noteSavepoint();
        try (Arena arena = context.newArena()) {
            Batch row = new Batch(input.values().width());
            for (int index = 0; index < input.values().size(); index++) {
                probesFirst = !cyclic;
                batchesPerRound = 1;
                writeUnder(
                        triggers,
                        pipeline,
                        new InputSelection(
                                input,
                                new int[] {index},
                                row.resize(0).append(input.values(), index, 1, arena)));
            }
        }
    }

    /**
     * Takes rows through the pipeline's steps. One that a trigger skips is neither stored nor
     * rejected.
     */
    private void writeUnder(BeforeTriggers triggers, WritePipeline pipeline, InputBatch input) {
        Transaction.Savepoint start = context.transaction().savepoint();
        CheckedBatch checked = new CheckedBatch(pipeline, table, input, context);
        Violations found = checked.found;
        Batch rows = checked.rows();
        Map<Integer, RowErrors> errors = checked.errors();
        if (triggers.skipped().isEmpty()) {
            store(input, rows, errors, found, start);
            return;
        }
        int[] kept = triggers.kept(rows.size());
        rowCount += rows.size() - kept.length;
        if (kept.length == 0) {
            return;
        }
        Map<Integer, RowErrors> keptErrors = new HashMap<>();
        errors.forEach((index, row) -> keptErrors.put(Arrays.binarySearch(kept, index), row));
        try (Arena arena = context.newArena()) {
            Batch values =
                    new Batch(input.values().width())
                            .gather(input.values(), kept, kept.length, arena);
            store(
                    new InputSelection(input, kept, values),
                    new Batch(table.width()).gather(rows, kept, kept.length, arena),
                    keptErrors,
                    found,
                    start);
        }
    }

    /** {@code start} is from before the rows' triggers ran. */
    private void store(
            InputBatch input,
            Batch rows,
            Map<Integer, RowErrors> errors,
            Violations found,
            Transaction.Savepoint start) {
        Batch admitted = admit(input, rows, errors);
        if (rowByRow && admitted.size() == 0) {
            context.transaction().rollbackTo(start);
        } else if (rowByRow) {
            triggersWrote |=
                    context
                            .transaction()
                            .changes()
                            .subList(start.changes(), context.transaction().changes().size())
                            .stream()
                            .anyMatch(RowChange.class::isInstance);
        }
        placer.place(admitted, buffersKeys());
        settle(admitted, found);
    }

    @Override
    void queueTriggers(Transaction.Savepoint start) {
        TriggerCollector triggers = TriggerCollector.ofInserts(context, table);
        if (triggers != null) {
            triggers.insertedSince(start, row -> lines.get(row) - 1L);
        }
    }

    @Override
    public Batch admit(Batch rows, Violations found) {
        InputBatch input = Objects.requireNonNull(current);
        return admit(input, rows, RowErrors.byRow(table, input.faults(), found));
    }

    private Batch admit(InputBatch input, Batch rows, Map<Integer, RowErrors> errors) {
        addErrorsOfLines(input, rows, errors);
        RoaringBitmap refused = new RoaringBitmap();
        errors.keySet().forEach(refused::add);
        if (probesFirst) {
            refused.or(LoadKey.retrying(context, () -> probeKeys(rows)));
        }
        admission = new Admission(input, rows, errors, refused, context.transaction().savepoint());
        return without(rows, refused);
    }

    @Override
    public boolean buffersKeys() {
        return !rowByRow && (cyclic ? rowCount > 0 : batchesPerRound > 1);
    }

    @Override
    public void settle(Batch admitted, Violations found) {
        Admission batch = Objects.requireNonNull(admission);
        noteStored(batch);
        if (cyclic) {
            rejectedRows.addAll(batch.input, batch.rows, storedAs, batch.errors);
            if (placer.isFull()) {
                enterKeys();
            }
        } else {
            if (batchesPerRound == 1) {
                redoIfManyLose(batch);
            }
            PendingBatches open =
                    pending != null ? pending : new PendingBatches(table, rejectedRows, context);
            pending = open;
            open.add(batch.input, batch.rows, batch.refused.toArray(), batch.errors);
            if (open.batchCount() == batchesPerRound || open.isFull() || placer.isFull()) {
                resolvePending(false);
            }
        }
        rowCount += batch.rows.size();
        rejectedCount += batch.refused.getCardinality();
    }

    @Override
    void resolvePending(boolean inputComplete) {
        PendingBatches ended = pending;
        if (ended == null) {
            return;
        }
        RoaringBitmap losers = losers();
        keepAllBut(losers);
        rejectedCount += losers.getCardinality();
        if (inputComplete && rowCount - rejectedCount >= LARGE_ROWS) {
            // The disk and the other core take the indexes while the rejected rows are explained.
            stored.indexes().forEach(Index::writeSoon);
        }
        // The values of a discarded row stay until the commit.
        ended.keepRejected(losers, lines);
        probesFirst =
                ended.probedOutCount() + losers.getCardinality() > ended.rowCount() / PROBING_SHARE;
        batchesPerRound = probesFirst ? 1 : GROWTH * ended.batchCount();
        dropPending();
    }

    private void dropPending() {
        if (pending != null) {
            pending.close();
            pending = null;
        }
    }

    /**
     * Fills {@link #storedAs} with the id of each row of the batch. This loop is by itself so that
     * the JIT need not compile all of storing along with it.
     */
    private void noteStored(Admission batch) {
        if (storedAs.length != batch.rows.size()) {
            storedAs = new int[batch.rows.size()];
        }
        Arrays.fill(storedAs, 0);
        batch.refused.forEach((int index) -> storedAs[index] = RejectedRowStore.NOT_STORED);
        int[] rowIds = placer.rowIds();
        for (int index = 0, next = 0; index < storedAs.length; index++) {
            if (storedAs[index] != RejectedRowStore.NOT_STORED) {
                storedAs[index] = rowIds[next++];
                lines.put(storedAs[index], (int) batch.input.line(index));
            }
        }
    }

    /**
     * A deleted row takes room until the commit. So a batch with many losers is undone, and stored
     * again without them.
     */
    private void redoIfManyLose(Admission batch) {
        RoaringBitmap losers = losers();
        if (losers.getCardinality() <= batch.rows.size() / PROBING_SHARE) {
            return;
        }
        for (int index = 0; index < storedAs.length; index++) {
            if (losers.contains(storedAs[index])) {
                batch.refused.add(index);
            }
        }
        context.transaction().rollbackTo(batch.start);
        candidates.forEach((int row) -> lines.put(row, 0));
        forgetCandidates();
        placer.place(without(batch.rows, batch.refused), false);
        noteStored(batch);
    }

    private RoaringBitmap probeKeys(Batch rows) {
        RoaringBitmap broken = new RoaringBitmap();
        keys.forEach(rule -> rule.check(rows, KeyCheck.Filter.ALL, broken::add));
        return broken;
    }

    private void enterKeys() {
        placer.flush();
        candidates.or(placer.positions().rowsFrom(0));
        placer.positions().clear();
    }

    private RoaringBitmap losers() {
        enterKeys();
        return KeyConflictResolver.rejected(List.of(this), context).get(0);
    }

    private void keepAllBut(RoaringBitmap rejected) {
        stored.writer().discard(context.transaction(), rejected);
        forgetCandidates();
    }

    private void forgetCandidates() {
        candidates.clear();
        placer.clearSuspects();
    }
}
