package dev.holdfast.core.table;

import dev.holdfast.core.page.Latch;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.txn.WriteConflict;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** Row locks that are taken one row after another, or that outlast the undoing of a statement. */
public final class RowLocks {
    private RowLocks() {}

    /**
     * Locks rows in order, whatever commits have done to them, and waits for each that is held.
     * Those that turn out to be deleted are left alone. The caller holds a snapshot that keeps them
     * from being purged.
     */
    public static void lockWaiting(
            Table table, Transaction transaction, int[] rows, int count, RowLock lock) {
        lockWaiting(table, transaction, rows, count, lock, transaction::await);
    }

    /** As above, with another way to wait. */
    public static void lockWaiting(
            Table table,
            Transaction transaction,
            int[] rows,
            int count,
            RowLock lock,
            Consumer<Blocker> wait) {
        int[] free = new int[count];
        int[] row = new int[1];
        for (int from = 0; from < count; ) {
            Blocker blocker = null;
            try (Latch held = table.latch().hold()) {
                Snapshot now =
                        new Snapshot(transaction, transaction.newestCommit(), Integer.MAX_VALUE);
                int taken = 0;
                while (from < count && blocker == null) {
                    row[0] = rows[from];
                    if (table.keepVisible(now, row, 1) == 1) {
                        blocker = holders(table, now, row[0], lock);
                        free[taken] = row[0];
                        taken += blocker == null ? 1 : 0;
                    }
                    from += blocker == null ? 1 : 0;
                }
                if (taken > 0) {
                    table.writer().lock(now, free, taken, lock);
                }
            }
            if (blocker != null) {
                wait.accept(blocker);
            }
        }
    }

    /**
     * Takes back what the transaction has done since a savepoint, but lets go of no table and of no
     * row that was there before.
     */
    public static void undoKeepingLocks(Transaction transaction, Transaction.Savepoint savepoint) {
        Map<Table, Touched> tables = new LinkedHashMap<>();
        List<Change> changes = transaction.changes();
        for (Change change : changes.subList(savepoint.changes(), changes.size())) {
            if (change instanceof RowChange rows) {
                rows.addRowsTo(tables.computeIfAbsent(rows.table, table -> new Touched()).by(rows));
            }
        }
        int undone = changes.size();
        tables.forEach(
                (table, touched) ->
                        touched.held.forEach(
                                (lock, rows) ->
                                        lockOwn(
                                                table,
                                                transaction,
                                                RoaringBitmap.andNot(rows, touched.inserted),
                                                lock)));
        transaction.undoBetween(savepoint.changes(), undone);
    }

    private static final class Touched {
        final RoaringBitmap inserted = new RoaringBitmap();
        final Map<RowLock, RoaringBitmap> held = new EnumMap<>(RowLock.class);

        RoaringBitmap by(RowChange change) {
            return change.kind == RowChange.Kind.INSERT
                    ? inserted
                    : held.computeIfAbsent(change.lock, lock -> new RoaringBitmap());
        }
    }

    private static void lockOwn(
            Table table, Transaction transaction, RoaringBitmap rows, RowLock lock) {
        int[] chunk = new int[Math.min(RowIds.BLOCK_SLOTS, rows.getCardinality())];
        for (var chunks = rows.getBatchIterator(); chunks.hasNext(); ) {
            table.writer()
                    .lockAnew(Snapshot.latest(transaction), chunk, chunks.nextBatch(chunk), lock);
        }
    }

    private static @Nullable Blocker holders(Table table, Snapshot now, int row, RowLock lock) {
        WriteConflict conflict =
                table.block(RowIds.block(row))
                        .versions
                        .conflict(RowIds.group(row), 1L << row, now, lock);
        return conflict == null ? null : conflict.blocker();
    }
}
