package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.table.TableScan;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.TransactionManager;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.rule.OffendingRow;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.ToIntFunction;
import org.roaringbitmap.RoaringBitmap;

/** The rows of a table as one snapshot sees them. */
record StoredRows(DdlContext context, TableDef table, Snapshot snapshot) {
    /** Sees every commit so far and all of the statement's own writes, until the statement ends. */
    static StoredRows now(DdlContext context, TableDef table) {
        TransactionManager transactions = context.store().transactions();
        context.transaction().nextCommand();
        Snapshot snapshot = transactions.hold(context.transaction());
        context.arena().onClose(() -> transactions.release(snapshot));
        return new StoredRows(context, table, snapshot);
    }

    Table stored() {
        return context.tables().stored(table);
    }

    /** Calls {@code action} with each batch of the chosen columns, and its rows' ids. */
    void scan(List<Integer> columns, BiConsumer<Batch, int[]> action) {
        read(new TableScan(stored(), snapshot, List.of())::next, columns, action);
    }

    /** As {@link #scan}, over those of the chosen rows that the snapshot sees. */
    void visit(RoaringBitmap chosen, List<Integer> columns, BiConsumer<Batch, int[]> action) {
        var batches = chosen.getBatchIterator();
        read(
                rows -> {
                    int count = 0;
                    while (count == 0 && batches.hasNext()) {
                        count = stored().keepVisible(snapshot, rows, batches.nextBatch(rows));
                    }
                    return count;
                },
                columns,
                action);
    }

    RoaringBitmap ids() {
        RoaringBitmap ids = new RoaringBitmap();
        scan(
                List.of(),
                (batch, rows) -> {
                    int last = rows[batch.size() - 1];
                    if (last - rows[0] == batch.size() - 1) {
                        ids.add((long) rows[0], last + 1L);
                    } else {
                        ids.addN(rows, 0, batch.size());
                    }
                });
        return ids;
    }

    OffendingRow row(int id, List<Integer> columns) {
        return new OffendingRow(
                stored().read(
                                snapshot,
                                new int[] {id},
                                1,
                                stored().newBatch(columns::contains, context.arena())),
                0,
                -1,
                context);
    }

    private void read(
            ToIntFunction<int[]> source, List<Integer> columns, BiConsumer<Batch, int[]> action) {
        try (Arena arena = context.newArena()) {
            Batch batch = stored().newBatch(columns::contains, arena);
            int[] rows = new int[Batch.DEFAULT_ROWS];
            for (int count = source.applyAsInt(rows); count > 0; count = source.applyAsInt(rows)) {
                context.checkInterrupts();
                action.accept(stored().read(snapshot, rows, count, batch), rows);
            }
        }
    }
}
