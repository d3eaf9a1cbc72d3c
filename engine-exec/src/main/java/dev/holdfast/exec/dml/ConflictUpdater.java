package dev.holdfast.exec.dml;

import dev.holdfast.core.table.RowLock;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.query.RowByRow;
import dev.holdfast.exec.query.Selector;
import dev.holdfast.exec.write.Assignments;
import dev.holdfast.exec.write.BeforeTriggers;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.exec.write.RowAction;
import dev.holdfast.exec.write.RowUpdater;
import dev.holdfast.exec.write.WriteContext;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** The DO UPDATE of an upsert. It works on the latest version of rows that are locked. */
final class ConflictUpdater {
    private final WriteContext context;
    private final Table stored;
    private final int width;
    private final boolean callsRoutine;
    private final RowUpdater updater;
    private final Selector condition;
    private final Returning.@Nullable Collector returned;
    private final Batch existing;
    private final Batch conflicting;
    private final Batch chosen;

    ConflictUpdater(
            Upsert upsert,
            Assignments set,
            Returning.@Nullable Collector returned,
            WriteContext context) {
        this.context = context;
        this.stored = context.tables().storedForWriting(upsert.table());
        this.width = upsert.table().width();
        this.updater = new RowUpdater(context, upsert.table(), set);
        this.condition = new Selector(upsert.condition(), context);
        this.returned = returned;
        this.callsRoutine = RowByRow.isNeededFor(set.values(), context);
        BitSet read = set.reads();
        read.or(upsert.condition().columns());
        if (upsert.returning() != null) {
            read.or(upsert.returning().sourceReads());
        }
        this.existing =
                stored.newBatch(column -> column < width && read.get(column), context.arena());
        this.conflicting = new Batch(2 * width);
        this.chosen = new Batch(2 * width);
    }

    /**
     * Updates the rows that the first of the {@code proposed} rows have met, and returns how many.
     *
     * @param rowIds for each of them the row that it met or, where {@code isNew}, became
     */
    int update(Batch proposed, int[] rowIds, BitSet isNew, RoaringBitmap affected) {
        if (returned == null && isNew.cardinality() == rowIds.length) {
            return 0;
        }
        Batch pairs = pair(proposed, rowIds);
        int[] met = IntStream.range(0, rowIds.length).filter(i -> !isNew.get(i)).toArray();
        int count =
                met.length == 0
                        ? 0
                        : condition.select(
                                conflicting.gather(pairs, met, met.length, context.arena()));
        int[] positions = RowUpdater.pick(met, Arrays.copyOf(condition.positions(), count));
        BitSet written = (BitSet) isNew.clone();
        if (count > 0) {
            int[] updated =
                    write(
                            RowUpdater.pick(rowIds, positions),
                            chosen.gather(pairs, positions, count, context.arena()));
            BeforeTriggers triggers = updater.beforeTriggers();
            for (int i = 0; i < count; i++) {
                if (triggers != null && triggers.skipped().contains(i)) {
                    continue;
                }
                affected.add(updated[i]);
                // Another part of the statement still finds a moved row under its old id.
                affected.add(rowIds[positions[i]]);
                rowIds[positions[i]] = updated[i];
                written.set(positions[i]);
            }
        }
        if (returned != null && !written.isEmpty()) {
            int[] order = written.stream().toArray();
            returned.add(
                    chosen.gather(pairs, order, order.length, context.arena()),
                    RowUpdater.pick(rowIds, order),
                    i -> isNew.get(order[i]) ? RowAction.INSERT : RowAction.UPDATE);
        }
        return written.cardinality() - isNew.cardinality();
    }

    boolean needsSingleRows() {
        BeforeTriggers triggers = updater.beforeTriggers();
        return callsRoutine || (triggers != null && triggers.needsSingleRows());
    }

    /**
     * A row that turns out to move may have sharers of its key. Starting over for them would hide a
     * deadlock.
     */
    private int[] write(int[] rows, Batch pairs) {
        int[][] updated = {rows};
        context.tables()
                .conflicts()
                .write(
                        stored,
                        rows,
                        rows.length,
                        RowLock.NO_KEY_UPDATE,
                        () -> updated[0] = updater.update(view(), rows, pairs));
        context.tables().conflicts().requireFresh();
        return updated[0];
    }

    /**
     * It lacks what a routine in the SET list will write, so that such a change of the row is
     * noticed.
     */
    private Snapshot view() {
        Snapshot all = context.tables().writingView();
        if (!callsRoutine) {
            return all;
        }
        all.transaction().nextCommand();
        return new Snapshot(all.transaction(), all.stamp(), all.transaction().command());
    }

    private Batch pair(Batch proposed, int[] rowIds) {
        stored.read(null, rowIds, rowIds.length, existing);
        Batch pairs = new Batch(2 * width).resize(rowIds.length);
        for (int column = 0; column < width; column++) {
            pairs.put(column, existing.has(column) ? existing.column(column) : null);
            pairs.put(width + column, proposed.has(column) ? proposed.column(column) : null);
        }
        return pairs;
    }
}
