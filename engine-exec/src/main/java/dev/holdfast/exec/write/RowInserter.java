package dev.holdfast.exec.write;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.UniqueEnforcer;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.query.RowByRow;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** Inserts rows under the policy that the first bad one fails the statement. */
public final class RowInserter implements WritePipeline.Policy {
    /** After this many rows a statement counts as large. */
    private static final int SMALL_ROWS = 4 * Batch.DEFAULT_ROWS;

    private final WriteContext context;
    private final TableDef table;
    private final List<UniqueEnforcer> uniqueKeys;
    private final WritePipeline pipeline;
    private final RowPlacer placer;
    private final @Nullable TriggerCollector triggers;

    /**
     * If a default or a CHECK may read the table, each row goes in by itself, and these are the row
     * and all so far.
     */
    private final Batch @Nullable [] single;

    private boolean streaming;
    private long count;

    /** How many rows the triggers have skipped. */
    private long skipped;

    private @Nullable Batch kept;

    /** The input has one vector of {@code types} for each of {@code given}. */
    public RowInserter(
            WriteContext context, TableDef table, List<ColumnDef> given, List<SqlType> types) {
        context.tables().lockRows(table);
        this.context = context;
        this.table = table;
        this.uniqueKeys = context.rules(table).uniqueKeys();
        this.pipeline = WritePipeline.forInsert(context, table, given, types);
        this.placer = pipeline.placer();
        List<Expr> calls = context.rules(table).withRoutines();
        this.single =
                !calls.isEmpty() && RowByRow.isNeededFor(calls, context)
                        ? new Batch[] {new Batch(types.size()), new Batch(table.width())}
                        : null;
        this.triggers = TriggerCollector.ofInserts(context, table);
        StatementTriggers.begin(context, table, TriggerRule.Event.INSERT, new BitSet());
    }

    /** Starts another statement that inserts the same columns. */
    public void restart() {
        context.tables().lockRows(table);
        placer.positions().clear();
        count = 0;
        skipped = 0;
    }

    public long count() {
        return count;
    }

    public WritePipeline pipeline() {
        return pipeline;
    }

    /**
     * Stores a batch or throws its first error. Returns the rows as stored, good until the next
     * call.
     */
    public Batch insert(Batch input) {
        if (single == null || input.size() < 2) {
            return pipeline.write(input, new Violations(context, count + skipped), this);
        }
        single[1].resize(0);
        for (int row = 0; row < input.size(); row++) {
            single[0] = single[0].width() == input.width() ? single[0] : new Batch(input.width());
            Batch stored = insert(single[0].resize(0).append(input, row, 1, context.arena()));
            single[1].append(stored, 0, stored.size(), context.arena());
        }
        return single[1];
    }

    /**
     * Runs {@code source}, which calls {@link #insert} for each batch and looks up no key of the
     * table meanwhile. A long source then has its keys checked many batches at a time, so the error
     * of a duplicate may come from a later call of {@link #insert}, or from this one.
     *
     * @param lateChecks runs the checks that this call makes itself, and may reword their errors
     */
    public void stream(Runnable source, Consumer<Runnable> lateChecks) {
        streaming = true;
        try {
            source.run();
        } catch (SqlException e) {
            // The rows before a bad one may hold a duplicate, whose error comes first.
            if (e.state().code().startsWith("2")) {
                lateChecks.accept(this::checkKeys);
            }
            throw e;
        } finally {
            streaming = false;
        }
        lateChecks.accept(this::checkKeys);
    }

    /**
     * Goes on with rows that the caller has just stored. Their keys are checked on the statement's
     * result.
     */
    public void checkAtEnd(Batch stored) {
        if (triggers != null) {
            triggers.inserted(stored, -1);
        }
        placer.probeParents(stored);
        placer.queueSuspects();
    }

    /** The rows before a bad one are stored all the same: one of them may be a duplicate. */
    @Override
    public Batch admit(Batch rows, Violations found) {
        rows.resize(found.firstIndex(rows.size()));
        BeforeTriggers before = pipeline.beforeInsert();
        if (before == null || before.skipped().isEmpty()) {
            return rows;
        }
        Batch others = withoutSkipped(rows);
        placer.positions().keepOnly(before.kept(rows.size()), rows.size());
        skipped += rows.size() - others.size();
        return others;
    }

    /** Leaves out of the rows that were last prepared those that a trigger has skipped. */
    public Batch withoutSkipped(Batch rows) {
        BeforeTriggers before = pipeline.beforeInsert();
        if (before == null || before.skipped().isEmpty()) {
            return rows;
        }
        if (kept == null) {
            kept = new Batch(table.width());
        }
        int[] indexes = before.kept(rows.size());
        return kept.gather(rows, indexes, indexes.length, context.arena());
    }

    /** See {@link BeforeTriggers#needsSingleRows}. */
    public boolean needsSingleRows() {
        BeforeTriggers before = pipeline.beforeInsert();
        return before != null && before.needsSingleRows();
    }

    @Override
    public boolean buffersKeys() {
        // A routine would not find the rows whose keys are buffered. Once some are, all must be
        // until they are entered.
        return streaming
                && count >= SMALL_ROWS
                && single == null
                && (placer.hasBufferedKeys() || !context.hasCalledRoutine());
    }

    @Override
    public void settle(Batch stored, Violations found) {
        if (triggers != null) {
            triggers.inserted(stored, skipped == 0 ? count : -1);
        }
        if (!buffersKeys() || placer.isFull() || context.hasCalledRoutine()) {
            checkKeys();
        }
        found.throwFirst();
        count += stored.size();
    }

    /**
     * Throws the error of the first duplicate. Deferrable keys and parents wait for the end of the
     * statement.
     */
    private void checkKeys() {
        placer.flush();
        UniqueEnforcer broken = null;
        InputPositions.Place first = null;
        for (int key = 0; key < uniqueKeys.size(); key++) {
            UniqueEnforcer rule = uniqueKeys.get(key);
            RoaringBitmap suspects = placer.suspects(key);
            if (suspects.isEmpty() || rule.timing() != ConstraintDef.Timing.NOT_DEFERRABLE) {
                continue;
            }
            RoaringBitmap duplicates = rule.violators(suspects, context.tables());
            suspects.clear();
            InputPositions.Place place =
                    duplicates.isEmpty() ? null : placer.positions().earliest(duplicates);
            if (place != null && (first == null || place.position() < first.position())) {
                first = place;
                broken = rule;
            }
        }
        if (broken != null && first != null) {
            throw broken.explainStored(first.row(), first.position(), context.tables());
        }
        placer.queueSuspects();
    }
}
