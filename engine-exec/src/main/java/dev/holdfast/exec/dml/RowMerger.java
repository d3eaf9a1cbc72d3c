package dev.holdfast.exec.dml;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.RowLock;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Projector;
import dev.holdfast.exec.query.RowByRow;
import dev.holdfast.exec.query.Scan;
import dev.holdfast.exec.query.SingleRows;
import dev.holdfast.exec.write.Assignments;
import dev.holdfast.exec.write.BeforeTriggers;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.exec.write.RowAction;
import dev.holdfast.exec.write.RowDeleter;
import dev.holdfast.exec.write.RowInserter;
import dev.holdfast.exec.write.RowPlacer;
import dev.holdfast.exec.write.RowUpdater;
import dev.holdfast.exec.write.StatementTriggers;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** Applies the clauses of a MERGE, each to its share of a batch. */
final class RowMerger {
    /** Writes rows, given their ids if they have any, and returns their ids afterwards. */
    private interface ClauseWriter {
        int[] write(Batch rows, int[] rowIds);
    }

    private final Merge merge;
    private final WriteContext context;
    private final Returning.@Nullable Collector returned;
    private final List<ClauseWriter> writers = new ArrayList<>();
    private final RoaringBitmap affected;
    private final Batch part;

    /**
     * Whether the order of rows shows across clauses, as when two of them draw from one sequence.
     */
    private final boolean keepsOrder;

    private long count;

    /**
     * Whether there are row triggers or volatile routines, which must see the rows one by one and
     * in their order.
     */
    private final boolean rowByRow;

    /** Whether a trigger has skipped the last row. */
    private boolean skipped;

    RowMerger(Merge merge, Returning.@Nullable Collector returned, WriteContext context) {
        this.merge = merge;
        this.affected =
                Objects.requireNonNullElseGet(
                        context.writtenRows(merge.table()), RoaringBitmap::new);
        this.context = context;
        this.returned = returned;
        this.part = new Batch(merge.joined().types().size());
        this.rowByRow =
                TriggerDef.within(context.catalog(), merge.table())
                                .anyMatch(trigger -> trigger.forEachRow() && !trigger.callsJava())
                        || RowByRow.isNeededFor(
                                context.rules(merge.table()).withRoutines(), context)
                        || merge.clauses().stream()
                                .anyMatch(
                                        clause ->
                                                RowByRow.isNeededFor(
                                                        clause.values().values(), context));
        // Statement triggers fire in this order, whatever that of the clauses.
        for (RowAction action : RowAction.values()) {
            BitSet assigned = new BitSet();
            List<Merge.Clause> own =
                    merge.clauses().stream().filter(clause -> clause.action() == action).toList();
            own.forEach(
                    clause ->
                            clause.values().columns().forEach(column -> assigned.set(column.id())));
            if (!own.isEmpty()) {
                StatementTriggers.begin(
                        context, merge.table(), TriggerRule.Event.valueOf(action.name()), assigned);
            }
        }
        merge.clauses().forEach(clause -> writers.add(writerFor(clause)));
        this.keepsOrder = merge.clauses().stream().filter(this::isVolatile).count() > 1;
    }

    Operator paced(Operator rows) {
        return rowByRow ? new SingleRows(rows, context.arena()) : rows;
    }

    long count() {
        return count;
    }

    /**
     * Writes a batch, or throws the error of its earliest bad row.
     *
     * @param choices has the number of each row's clause, or -1
     * @param found has the rows whose clause could not be chosen
     */
    void merge(Batch batch, Vector choices, Violations found) {
        int[] acted = acting(batch, choices, found);
        int[] rowIds = rowIds(batch);
        Transaction.Savepoint start = context.transaction().savepoint();
        try {
            if (keepsOrder) {
                applyInOrder(batch, choices, acted, rowIds, acted.length);
            } else {
                applyByClause(batch, choices, acted, rowIds);
            }
        } catch (SqlException e) {
            if (!rowByRow && e.state().code().matches("2[23]...")) {
                // An earlier row may be bad too, under a clause whose turn had not come.
                context.transaction().rollbackTo(start);
                applyInOrder(batch, choices, acted, rowIds(batch), 1);
            }
            throw e;
        }
        found.throwFirst();
        if (skipped) {
            skipped = false;
            return;
        }
        count += acted.length;
        if (context.writtenRows(merge.table()) != null && !context.tables().conflicts().isStale()) {
            affected.add(RowUpdater.pick(rowIds, acted));
        }
        if (returned != null && acted.length > 0 && !context.tables().conflicts().isStale()) {
            returned.add(
                    part.gather(batch, acted, acted.length, context.arena()),
                    RowUpdater.pick(rowIds, acted),
                    i ->
                            Objects.requireNonNull(
                                    merge.clauses().get(choices.getInt(acted[i])).action()));
        }
    }

    /**
     * The rows that have a clause, up to the first that is bad already or whose target has been met
     * before.
     */
    private int[] acting(Batch batch, Vector choices, Violations found) {
        Vector ids = batch.column(Scan.rowId(merge.table()).position());
        int[] acted =
                IntStream.range(0, found.firstIndex(batch.size()))
                        .filter(i -> choices.getInt(i) >= 0)
                        .toArray();
        for (int n = 0; n < acted.length; n++) {
            if (!ids.isNull(acted[n]) && !affected.checkedAdd(ids.getInt(acted[n]))) {
                found.add(
                        acted[n],
                        SqlState.CARDINALITY_VIOLATION
                                .error("MERGE command cannot affect row a second time")
                                .withHint(
                                        "Make sure that no target row matches more than one source row."));
                return Arrays.copyOf(acted, n);
            }
        }
        return acted;
    }

    private int[] rowIds(Batch batch) {
        int[] rowIds = new int[batch.size()];
        Arrays.setAll(rowIds, batch.column(Scan.rowId(merge.table()).position())::getInt);
        return rowIds;
    }

    private void applyByClause(Batch batch, Vector choices, int[] acted, int[] rowIds) {
        for (int clause = 0; clause < writers.size(); clause++) {
            int chosen = clause;
            apply(
                    clause,
                    batch,
                    Arrays.stream(acted).filter(i -> choices.getInt(i) == chosen).toArray(),
                    rowIds);
        }
    }

    /** Takes neighbours that share a clause together, at most {@code longest} at a time. */
    private void applyInOrder(Batch batch, Vector choices, int[] acted, int[] rowIds, int longest) {
        for (int from = 0, end; from < acted.length; from = end) {
            int clause = choices.getInt(acted[from]);
            end = from + 1;
            while (end < acted.length
                    && end - from < longest
                    && choices.getInt(acted[end]) == clause) {
                end++;
            }
            apply(clause, batch, Arrays.copyOfRange(acted, from, end), rowIds);
        }
    }

    private boolean isVolatile(Merge.Clause clause) {
        return clause.values().values().stream().anyMatch(Expr::isVolatile)
                || (clause.action() == RowAction.INSERT
                        && merge.table().columns().stream()
                                .anyMatch(
                                        column ->
                                                !clause.values().columns().contains(column)
                                                        && RowAssembler.defaultOf(column)
                                                                .isVolatile()));
    }

    private void apply(int clause, Batch batch, int[] positions, int[] rowIds) {
        if (positions.length == 0) {
            return;
        }
        int[] own = RowUpdater.pick(rowIds, positions);
        Runnable change =
                () -> {
                    int[] written =
                            writers.get(clause)
                                    .write(
                                            part.gather(
                                                    batch,
                                                    positions,
                                                    positions.length,
                                                    context.arena()),
                                            own);
                    for (int i = 0; i < positions.length; i++) {
                        rowIds[positions[i]] = written[i];
                    }
                };
        if (merge.clauses().get(clause).action() != RowAction.INSERT) {
            context.tables()
                    .conflicts()
                    .write(
                            context.tables().storedForWriting(merge.table()),
                            own,
                            own.length,
                            RowLock.NO_KEY_UPDATE,
                            change);
        } else if (!context.tables().conflicts().isStale()) {
            change.run();
        }
    }

    private ClauseWriter writerFor(Merge.Clause clause) {
        if (clause.action() == RowAction.UPDATE) {
            RowUpdater updater = new RowUpdater(context, merge.table(), clause.values());
            return (rows, rowIds) -> {
                int[] updated = updater.update(context.tables().snapshot(), rowIds, rows);
                noteSkipped(updater.beforeTriggers());
                return updated;
            };
        } else if (clause.action() == RowAction.DELETE) {
            RowDeleter deleter = new RowDeleter(context, merge.table());
            return (rows, rowIds) -> {
                deleter.delete(context.tables().snapshot(), rowIds, rows.size());
                noteSkipped(deleter.beforeTriggers());
                return rowIds;
            };
        }
        return clause.action() == RowAction.INSERT
                ? inserter(clause.values())
                : (rows, rowIds) -> rowIds;
    }

    /** Keys are checked on the statement's result, since another clause may free one. */
    private ClauseWriter inserter(Assignments values) {
        RowInserter inserter =
                new RowInserter(
                        context,
                        merge.table(),
                        values.columns(),
                        values.values().stream().map(Expr::type).toList());
        RowPlacer placer = inserter.pipeline().placer();
        Projector projector = new Projector(values.values(), context);
        return (rows, rowIds) -> {
            Violations found = new Violations(context, -1);
            Batch whole = inserter.pipeline().prepare(projector.project(rows), found);
            found.throwFirst();
            noteSkipped(inserter.pipeline().beforeInsert());
            if (skipped) {
                return rowIds;
            }
            placer.store(whole);
            inserter.checkAtEnd(whole);
            return placer.rowIds();
        };
    }

    private void noteSkipped(@Nullable BeforeTriggers triggers) {
        skipped = triggers != null && !triggers.skipped().isEmpty();
    }
}
