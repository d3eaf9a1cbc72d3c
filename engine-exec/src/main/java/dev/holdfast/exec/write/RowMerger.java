package dev.holdfast.exec.write;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.RowLock;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.enforce.Violations;
import dev.holdfast.exec.query.Projector;
import dev.holdfast.exec.query.Scan;
import dev.holdfast.exec.run.Execution;
import java.util.ArrayList;
import java.util.Arrays;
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
    private final Execution execution;
    private final Returning.@Nullable Collector returned;
    private final List<ClauseWriter> writers = new ArrayList<>();
    private final RoaringBitmap affected = new RoaringBitmap();
    private final Batch part;
    private long count;

    RowMerger(Merge merge, Returning.@Nullable Collector returned, Execution execution) {
        this.merge = merge;
        this.execution = execution;
        this.returned = returned;
        this.part = new Batch(merge.joined().types().size());
        merge.clauses().forEach(clause -> writers.add(writerFor(clause)));
    }

    long count() {
        return count;
    }

    /** {@code choices} has the number of each row's clause, or -1. */
    void merge(Batch batch, Vector choices) {
        Vector ids = batch.column(Scan.rowId(merge.table()).position());
        int[] rowIds = new int[batch.size()];
        int[] acted =
                IntStream.range(0, batch.size()).filter(i -> choices.getInt(i) >= 0).toArray();
        for (int i : acted) {
            rowIds[i] = ids.getInt(i);
            if (!ids.isNull(i) && !affected.checkedAdd(rowIds[i])) {
                throw SqlState.CARDINALITY_VIOLATION
                        .error("MERGE command cannot affect row a second time")
                        .withHint("Make sure that no target row matches more than one source row.");
            }
        }
        for (int clause = 0; clause < writers.size(); clause++) {
            int chosen = clause;
            apply(
                    clause,
                    batch,
                    Arrays.stream(acted).filter(i -> choices.getInt(i) == chosen).toArray(),
                    rowIds);
        }
        count += acted.length;
        if (returned != null && acted.length > 0 && !execution.contention().isStale()) {
            returned.add(
                    part.gather(batch, acted, acted.length, execution.arena()),
                    RowUpdater.pick(rowIds, acted),
                    i ->
                            Objects.requireNonNull(
                                    merge.clauses().get(choices.getInt(acted[i])).action()));
        }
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
                                                    execution.arena()),
                                            own);
                    for (int i = 0; i < positions.length; i++) {
                        rowIds[positions[i]] = written[i];
                    }
                };
        if (merge.clauses().get(clause).action() != RowAction.INSERT) {
            execution
                    .contention()
                    .write(
                            execution.storedForWriting(merge.table()),
                            own,
                            own.length,
                            RowLock.NO_KEY_UPDATE,
                            change);
        } else if (!execution.contention().isStale()) {
            change.run();
        }
    }

    private ClauseWriter writerFor(Merge.Clause clause) {
        if (clause.action() == RowAction.UPDATE) {
            RowUpdater updater = new RowUpdater(execution, merge.table(), clause.values());
            return (rows, rowIds) -> updater.update(execution.snapshot(), rowIds, rows);
        } else if (clause.action() == RowAction.DELETE) {
            RowDeleter deleter = new RowDeleter(execution, merge.table());
            return (rows, rowIds) -> {
                deleter.delete(execution.snapshot(), rowIds, rows.size());
                return rowIds;
            };
        }
        return clause.action() == RowAction.INSERT
                ? inserter(clause.values())
                : (rows, rowIds) -> rowIds;
    }

    /** Keys are judged on the statement's result, since another clause may free one. */
    private ClauseWriter inserter(Assignments values) {
        RowInserter inserter =
                new RowInserter(
                        execution,
                        merge.table(),
                        values.columns(),
                        values.values().stream().map(Expr::type).toList());
        Projector projector = new Projector(values.values(), execution);
        return (rows, rowIds) -> {
            Violations found = new Violations(execution, -1);
            Batch whole = inserter.assemble(projector.project(rows), found);
            found.throwFirst();
            inserter.placer().store(whole);
            inserter.placer().checkNew(whole, null);
            return inserter.placer().rowIds();
        };
    }
}
