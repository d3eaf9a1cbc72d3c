package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.exec.expr.rule.Violations;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The one way by which new and updated rows enter a table, a batch at a time:
 *
 * <pre>
 * coerce and fill defaults, lengths → BEFORE triggers → NOT NULL → CHECK → store → claim keys → probe parents
 * </pre>
 *
 * The steps only find the bad rows. What becomes of those is up to a {@link Policy}. An UPDATE, an
 * upsert and a MERGE decide row by row whether to place a new version, so they call {@link
 * #prepare} and the {@link #placer} in turn.
 */
public final class WritePipeline {
    /** What becomes of bad rows: they fail the statement, or they are rejected. */
    public interface Policy {
        /** Returns the rows to store. {@code found} has those that break a rule by themselves. */
        Batch admit(Batch rows, Violations found);

        /** Whether the admitted rows' keys may wait for {@link RowPlacer#flush}. */
        boolean buffersKeys();

        /**
         * Deals with the {@link RowPlacer#suspects} among the rows that were stored, now or after
         * further batches.
         */
        void settle(Batch stored, Violations found);
    }

    private final WriteContext context;
    private final TableDef table;
    private final RowAssembler assembler;
    private @Nullable RowPlacer placer;
    private @Nullable BeforeTriggers beforeInsert;

    WritePipeline(WriteContext context, TableDef table, RowAssembler assembler) {
        this.context = context;
        this.table = table;
        this.assembler = assembler;
    }

    /**
     * The input has one vector of {@code types} for each of {@code given}. The caller has locked
     * the table's rows.
     */
    public static WritePipeline forInsert(
            WriteContext context, TableDef table, List<ColumnDef> given, List<SqlType> types) {
        WritePipeline pipeline =
                new WritePipeline(
                        context,
                        table,
                        RowAssembler.forInsert(
                                table, given, types, context.writeRules(table), context.arena()));
        pipeline.beforeInsert =
                BeforeTriggers.of(context, table, TriggerRule.Event.INSERT, new BitSet());
        return pipeline;
    }

    /** A pipeline for input with other columns, which stores rows through this one's placer. */
    public WritePipeline withInput(List<ColumnDef> given, List<SqlType> types) {
        WritePipeline other = forInsert(context, table, given, types);
        other.placer = placer();
        return other;
    }

    /**
     * Takes a batch through all the steps. Returns the rows as stored, good until the next call.
     */
    public Batch write(Batch input, Violations found, Policy policy) {
        Batch rows = policy.admit(prepare(input, found), found);
        if (rows.size() > 0 || beforeInsert == null) {
            placer().place(rows, policy.buffersKeys());
        }
        policy.settle(rows, found);
        return rows;
    }

    /**
     * Makes the rows, good until the next call, and checks the rules that need no store. The caller
     * leaves out those that {@link #beforeInsert} has skipped.
     */
    public Batch prepare(Batch input, Violations found) {
        return prepare(input, found, beforeInsert, null, null);
    }

    /**
     * The same for an update, of the stored rows {@code rowIds} that have the values {@code
     * oldRows}.
     */
    Batch prepare(
            Batch input,
            Violations found,
            @Nullable BeforeTriggers triggers,
            int @Nullable [] rowIds,
            @Nullable Batch oldRows) {
        context.checkInterrupts();
        assembler.assign(input, found);
        if (triggers == null) {
            return assembler.completeAndCheck(found);
        }
        if (rowIds == null || oldRows == null) {
            triggers.fire(null, assembler.rows(), input.size(), found);
        } else {
            triggers.fireOnStored(rowIds, oldRows, assembler.rows(), found);
        }
        Batch rows = assembler.completeAndCheck(found);
        found.forget(triggers.unwritten());
        return rows;
    }

    public @Nullable BeforeTriggers beforeInsert() {
        return beforeInsert;
    }

    /** It is made at first use, since an update in place needs none. */
    public RowPlacer placer() {
        if (placer == null) {
            placer = new RowPlacer(context, table);
        }
        return placer;
    }
}
