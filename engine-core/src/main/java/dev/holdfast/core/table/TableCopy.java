package dev.holdfast.core.table;

import dev.holdfast.core.page.Latch;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.txn.TransactionManager;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import java.util.List;

/**
 * Packs the rows of a table into another, which so has no free slots, no overwritten bytes and
 * indexes of the right size.
 */
public final class TableCopy {
    private static final int BATCH_ROWS = 4096;

    private TableCopy() {}

    /**
     * Whether it is at rest, which means that every snapshot sees the same rows: no write is
     * unfinished, and none is too new for some reader.
     */
    public static boolean isAtRest(Table table) {
        try (Latch held = table.latch().hold()) {
            return table.blocks().stream().allMatch(block -> block.versions.isEmpty());
        }
    }

    /**
     * Fills a new table from one that is at rest and has no writers. The copied rows have no marks,
     * so every snapshot sees them, and no log frame would hold them.
     */
    public static void fill(
            Table target,
            Table source,
            long seed,
            Transaction transaction,
            TransactionManager transactions) {
        target.rewrittenBy(source.rewriter());
        for (StoredColumn column : source.columns()) {
            if (column.lifetime().existsFor(transaction)) {
                target.add(new StoredColumn(column.id(), column.type(), column.missing()));
            }
        }
        try (Arena arena = source.vectors().arena()) {
            Batch batch = target.newBatch(column -> true, arena);
            int[] rows = new int[BATCH_ROWS];
            int[] copies = new int[BATCH_ROWS];
            TableScan scan = new TableScan(source, Snapshot.latest(transaction), List.of());
            for (int count = scan.next(rows); count > 0; count = scan.next(rows)) {
                transaction.interrupts().check();
                Transaction unseen = transactions.begin(transaction.interrupts());
                target.writer().insert(unseen, source.read(null, rows, count, batch), copies);
                unseen.changes().forEach(Change::retire);
            }
        }
        for (Index index : source.indexes()) {
            if (index.lifetime().existsFor(transaction)) {
                target.addIndex(index.id(), index.key(), seed).build(transaction.interrupts());
            }
        }
    }
}
