package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.write.BeforeTriggers;
import dev.holdfast.exec.write.TriggerRejection;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.exec.write.WritePipeline;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * A batch of input that has been through the steps which need no store: defaults, BEFORE triggers
 * and the rules of a single row. It is good until the pipeline's next batch.
 */
public final class CheckedBatch {
    final Violations found;
    private final TableDef table;
    private final InputBatch input;
    private final Batch rows;
    private final Map<Integer, TriggerRejection> refusals = new HashMap<>();
    private final RoaringBitmap skipped;
    private @Nullable Map<Integer, RowErrors> errors;

    public CheckedBatch(
            WritePipeline pipeline, TableDef table, InputBatch input, WriteContext context) {
        this.table = table;
        this.input = input;
        this.found = new Violations(context, 0);
        BeforeTriggers triggers = pipeline.beforeInsert();
        if (triggers != null) {
            triggers.reject(refusals, faulty());
        }
        this.rows = pipeline.prepare(input.values(), found);
        this.skipped = triggers == null ? new RoaringBitmap() : triggers.skipped();
    }

    /**
     * Adds the errors of the rows that lie outside the partition which their file is named after.
     */
    public void requireWithin(PartitionFiles partitions) {
        partitions.addErrors(input, rows, errors());
        skipped.forEach((int index) -> errors().remove(index));
    }

    public InputBatch input() {
        return input;
    }

    /** Laid out by column id. */
    public Batch rows() {
        return rows;
    }

    /**
     * The indexes of the rows that a trigger has skipped, which are neither stored nor rejected.
     */
    public RoaringBitmap skipped() {
        return skipped;
    }

    /** The indexes of the rows that have {@link #errors}, which it takes longer to put in words. */
    public RoaringBitmap bad() {
        RoaringBitmap bad = faulty();
        found.groups().forEach(group -> bad.or(group.indexes()));
        (errors != null ? errors : refusals).keySet().forEach(bad::add);
        return bad;
    }

    /** By index. */
    public Map<Integer, RowErrors> errors() {
        if (errors == null) {
            errors = explain();
        }
        return errors;
    }

    private Map<Integer, RowErrors> explain() {
        Map<Integer, RowErrors> all = RowErrors.byRow(table, input.faults(), found);
        refusals.forEach(
                (index, refusal) ->
                        RowErrors.of(all, index)
                                .errors
                                .add(
                                        refusal.explain(
                                                new OffendingRow(
                                                        rows,
                                                        index,
                                                        input.line(index) - 1,
                                                        found.context()))));
        return all;
    }

    private RoaringBitmap faulty() {
        RoaringBitmap faulty = new RoaringBitmap();
        input.faults().forEach(fault -> faulty.add(fault.index()));
        return faulty;
    }
}
