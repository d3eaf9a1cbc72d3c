package dev.holdfast.core.table;

import dev.holdfast.core.index.IndexEntries;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** Compares an index with the rows of its table, which no one is writing. */
public final class IndexAudit {
    private static final int BATCH_ROWS = 4096;
    private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;

    private final Index index;
    private final Table table;

    /** The rows that must have an entry. */
    private final RoaringBitmap keyed = new RoaringBitmap();

    /** Deleted rows, which have an entry until they are purged. */
    private final RoaringBitmap dead = new RoaringBitmap();

    /**
     * The sum over the rows' hashes less that over the entries'. It needs no order, so each side is
     * read in its own.
     */
    private long balance;

    private long entriesWithoutRow;

    private IndexAudit(Index index) {
        this.index = index;
        this.table = index.table();
    }

    /** Says how the index differs from the rows, or returns null if it does not. */
    public static @Nullable String findFault(Index index, Transaction transaction) {
        IndexAudit audit = new IndexAudit(index);
        audit.readRows(transaction);
        return audit.readEntries();
    }

    private void readRows(Transaction transaction) {
        try (Latch held = table.latch().hold()) {
            dead.or(table.occupiedRows());
        }
        try (Arena arena = table.vectors().arena()) {
            Vector[] key = index.newKeyVectors(arena);
            IndexEntries entries = new IndexEntries();
            int[] rows = new int[BATCH_ROWS];
            TableScan scan = new TableScan(table, Snapshot.latest(transaction), List.of());
            for (int count = scan.next(rows); count > 0; count = scan.next(rows)) {
                transaction.interrupts().check();
                try (Latch held = table.latch().hold()) {
                    index.readKeys(rows, count, key);
                }
                RoaringBitmap live = new RoaringBitmap();
                live.addN(rows, 0, count);
                dead.andNot(live);
                index.encoder.encode(key, rows, count, entries);
                keyed.addN(entries.rows, 0, entries.size);
                for (int i = 0; i < entries.size; i++) {
                    long low = entries.lows.length > 0 ? entries.lows[i] : 0;
                    long high = entries.highs.length > 0 ? entries.highs[i] : 0;
                    balance += fingerprint(entries.hashes[i], low, high, entries.rows[i]);
                }
            }
        }
    }

    private @Nullable String readEntries() {
        try (Latch held = index.latch.hold()) {
            index.structure.forEachReachable(this::matchToRow);
        }
        if (!keyed.isEmpty() || entriesWithoutRow > 0) {
            return "Rows without an entry: "
                    + keyed.getLongCardinality()
                    + ". Entries without a row: "
                    + entriesWithoutRow
                    + ".";
        }
        return balance == 0 ? null : "Some row's entry is under another key than the row has.";
    }

    private boolean matchToRow(int hash, long low, long high, int row) {
        if (keyed.checkedRemove(row)) {
            balance -= fingerprint(hash, low, high, row);
            return true;
        }
        boolean known = dead.checkedRemove(row);
        entriesWithoutRow += known ? 0 : 1;
        return known;
    }

    private static long fingerprint(int hash, long low, long high, int row) {
        long entry = (long) hash << Integer.SIZE | row;
        long mixed = ((entry * MULTIPLIER + low) * MULTIPLIER + high) * MULTIPLIER;
        return (mixed ^ mixed >>> Integer.SIZE) * MULTIPLIER;
    }
}
