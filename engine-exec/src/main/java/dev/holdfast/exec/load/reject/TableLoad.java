package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.KeyCheck;
import dev.holdfast.exec.constraint.NewKeyEnforcer;
import dev.holdfast.exec.constraint.TableRules;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.write.RowPlacer;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.exec.write.WritePipeline;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * One table's part in a load: the rows that it has stored, those whose fate is open, and those that
 * it has rejected.
 */
abstract sealed class TableLoad permits TableInsert, TableUpsert {
    /** The columns of a batch, and their types. */
    record Shape(List<ColumnDef> columns, List<SqlType> types) {
        // Written out for a quick start: see docs/architecture.md.
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Shape that
                    && columns.equals(that.columns)
                    && types.equals(that.types);
        }

        @Override
        public int hashCode() {
            return 31 * columns.hashCode() + types.hashCode();
        }
    }

    final TableDef table;
    final LongFunction<String> places;
    final List<LoadKey> keys = new ArrayList<>();
    final RoaringBitmap candidates = new RoaringBitmap();

    /** The line of each row that this load has stored, or has matched with a line. */
    final RowMap lines = new RowMap();

    final WriteContext context;
    final boolean cyclic;
    final Table stored;
    final RejectedRowStore rejectedRows;
    final RowPlacer placer;
    RoaringBitmap rejectedAtEnd = new RoaringBitmap();
    long rowCount;
    long rejectedCount;

    private final TriggerRejections triggerRejections;
    private final @Nullable PartitionFiles partitionFiles;
    private final long leftOut;
    private final List<String> fieldNames;
    private final WritePipeline pipeline;
    private final Map<Shape, WritePipeline> pipelines = new HashMap<>();
    private final Batch kept;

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
        TableRules rules = context.rulesOfLoad(table);
        this.context = context;
        this.cyclic = cyclic;
        this.triggerRejections = triggerRejections;
        this.partitionFiles =
                source.partitions() == null
                        ? null
                        : new PartitionFiles(table, source.partitions(), context);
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

    abstract void write(Shape shape, InputBatch input);

    /**
     * Settles the rows that are waiting, unless they must wait for the end of their group.
     *
     * @param inputComplete whether all of the input has been read, without a fault
     */
    abstract void resolvePending(boolean inputComplete);

    /** Sees to it that the triggers have been given all that was written since {@code start}. */
    abstract void queueTriggers(Transaction.Savepoint start);

    /** Says which of the kept rows can be rivals of some rejected ones. */
    KeyCheck.Filter rivalsOf(Batch rejected) {
        return KeyCheck.Filter.ALL;
    }

    LoadCounts.@Nullable Upserted upserted() {
        return null;
    }

    final LoadCounts counts() {
        return new LoadCounts(table, fieldNames, leftOut + rowCount, rejectedCount, upserted());
    }

    final void forEachRejected(Consumer<RejectedRowStore.Run> action) {
        rejectedRows.forEach(rejectedAtEnd, action);
    }

    final void take(RowReader reader, InputBatch input) {
        RejectingLoad.requireLinesFit(input);
        write(new Shape(reader.columns(), reader.types()), input);
    }

    /** Adds the errors that follow from the line on which a row stands. */
    final void addErrorsOfLines(InputBatch input, Batch rows, Map<Integer, RowErrors> errors) {
        if (partitionFiles != null) {
            partitionFiles.addErrors(input, rows, errors);
        }
        triggerRejections.addErrors(
                table,
                input,
                rows,
                (error, index) -> RowErrors.of(errors, index).errors.add(error));
    }

    final WritePipeline insertPipeline(Shape shape) {
        return pipelines.computeIfAbsent(
                shape, other -> pipeline.withInput(other.columns, other.types));
    }

    /** The other rows of a batch, good until the next call. */
    final Batch without(Batch rows, RoaringBitmap refused) {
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
}
