package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.KeyCheck;
import dev.holdfast.exec.constraint.NewKeyEnforcer;
import dev.holdfast.exec.constraint.TableRules;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.write.RowPlacer;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.exec.write.WritePipeline;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Takes the rows of one table, under the policy that bad ones are rejected. Those that obey the
 * rules of a single row are stored as candidates, and a {@link KeyConflictResolver} chooses among
 * them: after each {@link PendingBatches}, or, where rows may refer to rows that are still to come,
 * at the end.
 */
final class TableLoad implements WritePipeline.Policy {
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

    /** The columns of a batch, and their types. */
    private record Shape(List<ColumnDef> columns, List<SqlType> types) {}

    final TableDef table;
    final LongFunction<String> places;
    final boolean cyclic;
    final List<LoadKey> keys = new ArrayList<>();
    final RoaringBitmap candidates = new RoaringBitmap();

    /** The line of each row that this load has stored. */
    final RowMap lines = new RowMap();

    private final long leftOut;
    private final WriteContext context;

    private final TriggerRejections triggerRejections;
    private final Table stored;

    private final List<String> fieldNames;
    private final WritePipeline pipeline;
    private final Map<Shape, WritePipeline> pipelines = new HashMap<>();
    private final RejectedRowStore rejectedRows;

    private final Batch kept;
    private final RowPlacer placer;
    private @Nullable PendingBatches pending;
    private int batchesPerRound = 1;
    private RoaringBitmap rejectedAtEnd = new RoaringBitmap();
    private @Nullable InputBatch current;
    private @Nullable Admission admission;
    private int[] storedAs = {};
    private boolean probesFirst;
    private long rowCount;
    private long rejectedCount;

    TableLoad(
            RejectingLoad.Source source,
            RowReader input,
            boolean cyclic,
            boolean withFields,
            TriggerRejections triggerRejections,
            WriteContext context) {
        this.table = source.table();
        this.places = source.places();
        this.leftOut = source.leftOut();
        TableRules rules = context.rules(table);
        this.context = context;
        this.cyclic = cyclic;
        this.triggerRejections = triggerRejections;
        // Which rows are kept depends on the stored ones, so a serializable load has read them.
        this.stored = context.tables().stored(table);
        rules.foreignKeys()
                .forEach(
                        key ->
                                context.tables()
                                        .stored(context.catalog().table(key.key().parentOid())));

        this.fieldNames = input.fieldNames();
        this.pipeline = WritePipeline.forInsert(context, table, input.columns(), input.types());

        pipelines.put(new Shape(input.columns(), input.types()), pipeline);
        this.kept = new Batch(table.width());
        this.placer = pipeline.placer();
        context.arena().onClose(this::dropPending);
        for (NewKeyEnforcer key : rules.keys()) {
            keys.add(new LoadKey(key, placer.suspects(keys.size()), context));
        }
        this.rejectedRows =
                new RejectedRowStore(
                        table,
                        keys.stream()
                                .flatMap(rule -> rule.enforcer.columns().stream())
                                .distinct()
                                .toList(),
                        withFields,
                        context);
    }

    static void settleTogether(List<TableLoad> group, WriteContext context) {
        group.forEach(TableLoad::enterKeys);
        List<RoaringBitmap> rejected = KeyConflictResolver.rejected(group, context);
        for (int i = 0; i < group.size(); i++) {
            TableLoad load = group.get(i);
            load.rejectedAtEnd = rejected.get(i);
            load.rejectedCount += load.rejectedAtEnd.getCardinality();
            load.keepAllBut(load.rejectedAtEnd);
        }
    }

    LoadCounts counts() {
        return new LoadCounts(table, fieldNames, leftOut + rowCount, rejectedCount);
    }

    void forEachRejected(Consumer<RejectedRowStore.Run> action) {
        rejectedRows.forEach(rejectedAtEnd, action);
    }

    void take(RowReader reader, InputBatch input) {
        RejectingLoad.requireLinesFit(input);
        current = input;
        pipelines
                .computeIfAbsent(
                        new Shape(reader.columns(), reader.types()),
                        shape -> pipeline.withInput(shape.columns, shape.types))
                .write(input.values(), new Violations(context, 0), this);
    }

    @Override
    public Batch admit(Batch rows, Violations found) {
        InputBatch input = Objects.requireNonNull(current);
        Map<Integer, RowErrors> errors = RowErrors.byRow(table, input.faults(), found);
        triggerRejections.addErrors(
                table,
                input,
                rows,
                (error, index) -> RowErrors.of(errors, index).errors.add(error));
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
        return cyclic ? rowCount > 0 : batchesPerRound > 1;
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

    /**
     * Settles the rows that are waiting, unless they must wait for the end of their cycle.
     *
     * @param inputComplete whether all of the input has been read, without a fault
     */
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

    private Batch without(Batch rows, RoaringBitmap refused) {
        if (refused.isEmpty()) {
            return rows;
        }
        kept.resize(0);
        for (int from = (int) refused.nextAbsentValue(0), end;
                from < rows.size();
                from = (int) refused.nextAbsentValue(end)) {
            end = refused.last() < from ? rows.size() : (int) refused.nextValue(from);
            kept.append(rows, from, end - from, context.arena());
        }
        return kept;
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
