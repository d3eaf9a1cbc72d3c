package dev.holdfast.exec.action;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.core.table.RowLock;
import dev.holdfast.core.table.RowLocks;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.enforce.ChildProbe;
import dev.holdfast.exec.enforce.RowChunks;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.write.Assignments;
import dev.holdfast.exec.write.RowAssembler;
import dev.holdfast.exec.write.RowDeleter;
import dev.holdfast.exec.write.RowUpdater;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** CASCADE, SET NULL or SET DEFAULT of one foreign key, for the length of one statement. */
final class ChildAction {
    private final Execution execution;
    private final Catalog.Reference reference;
    private final Generations generations;
    private final Table parents;
    private final Table children;
    private final ChildProbe probe;
    private final RowChunks departed;
    private final RowDeleter deleter;
    private final @Nullable RowUpdater updater;

    /** For ON UPDATE CASCADE the new keys, and else no columns. */
    private final Batch newKeys;

    private final boolean followsKeys;
    private final int[] rows = new int[Batch.DEFAULT_ROWS];
    private final int[] successors;

    /** Each child's row id above the position of its parent. */
    private long[] found = new long[16];

    private int foundCount;

    ChildAction(Departures first, Generations generations, Execution execution) {
        this.execution = execution;
        this.reference = first.reference;
        this.generations = generations;
        Rule.ForeignKey key = reference.key();
        boolean cascade = first.action().kind() == Rule.ActionKind.CASCADE;
        this.followsKeys = cascade && !first.deleted;
        this.deleter = new RowDeleter(execution, reference.child());
        this.updater =
                cascade && first.deleted
                        ? null
                        : new RowUpdater(execution, reference.child(), assignments(first));
        this.parents = execution.storedForWriting(first.parent);
        this.children = execution.storedForWriting(reference.child());
        this.probe = new ChildProbe(reference, execution, execution.arena());
        this.departed =
                new RowChunks(
                        first.parent,
                        key.parentColumns(),
                        Batch.DEFAULT_ROWS,
                        execution,
                        execution.arena());
        this.newKeys =
                parents.newBatch(
                        column -> followsKeys && key.parentColumns().contains(column),
                        execution.arena());
        this.successors = new int[followsKeys ? rows.length : 0];
    }

    /**
     * It acts on the latest children instead of starting the statement over. The parents thus stay
     * marked, and no stream of new children can starve it.
     */
    void apply(Departures departures) {
        // Where keys shift, a child's new key may be the old key of a parent that is yet to come.
        RoaringBitmap done = new RoaringBitmap();
        departed.forEachDeparted(
                departures.rows,
                keys -> {
                    boolean finished;
                    do {
                        Snapshot view = execution.writingView();
                        finished =
                                findChildren(keys, done) && changeChildren(view, departures, done);
                    } while (!finished);
                });
    }

    /** Returns false if it had to wait, and must look again. */
    private boolean findChildren(Batch keys, RoaringBitmap done) {
        foundCount = 0;
        Map<Integer, Blocker> open =
                probe.find(
                        keys,
                        (position, child) -> {
                            if (!done.contains(child)) {
                                if (foundCount == found.length) {
                                    found = Arrays.copyOf(found, 2 * foundCount);
                                }
                                found[foundCount++] = (long) child << Integer.SIZE | position;
                            }
                            return false;
                        });
        open.values().stream()
                .reduce(Blocker::and)
                .ifPresent(execution.transaction()::awaitOrYield);
        return open.isEmpty();
    }

    /** Returns false if another transaction came between. */
    private boolean changeChildren(Snapshot view, Departures departures, RoaringBitmap done) {
        Arrays.sort(found, 0, foundCount);
        for (int from = 0; from < foundCount; from += rows.length) {
            int count = Math.min(rows.length, foundCount - from);
            for (int i = 0; i < count; i++) {
                rows[i] = (int) (found[from + i] >>> Integer.SIZE);
                if (followsKeys) {
                    successors[i] = departures.successorOf(departed.rows()[(int) found[from + i]]);
                }
            }
            if (!execution.contention().succeeds(() -> change(view, count, done))) {
                RowLocks.lockWaiting(
                        children, execution.transaction(), rows, count, RowLock.UPDATE);
                return false;
            }
        }
        return true;
    }

    private void change(Snapshot view, int count, RoaringBitmap done) {
        if (updater == null) {
            deleter.delete(view, rows, count);
            return;
        }
        int[] updated =
                updater.update(
                        view,
                        rows,
                        followsKeys
                                ? parents.read(null, successors, count, newKeys)
                                : newKeys.resize(count));
        done.addN(updated, 0, count);
        for (int i = 0; followsKeys && i < count; i++) {
            generations.noteMove(rows[i], updated[i], reference);
        }
    }

    private static Assignments assignments(Departures departures) {
        Rule.ForeignKey key = departures.reference.key();
        Rule.Action action = departures.action();
        List<ColumnDef> columns =
                (action.kind() == Rule.ActionKind.CASCADE ? key.columns() : action.columns())
                        .stream().distinct().map(departures.reference.child()::column).toList();
        return new Assignments(
                columns,
                columns.stream()
                        .<Expr>map(
                                column ->
                                        switch (action.kind()) {
                                            case CASCADE ->
                                                    departures
                                                            .parent
                                                            .column(
                                                                    key.parentColumns()
                                                                            .get(
                                                                                    key.columns()
                                                                                            .indexOf(
                                                                                                    column
                                                                                                            .id())))
                                                            .reference();
                                            case SET_DEFAULT -> RowAssembler.defaultOf(column);
                                            default -> new Expr.Constant(column.type(), null);
                                        })
                        .toList());
    }
}
