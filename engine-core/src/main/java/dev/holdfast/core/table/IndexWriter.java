package dev.holdfast.core.table;

import dev.holdfast.core.index.EntryRun;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Adds a stream of new rows to an index. Those of a large statement can be held back and then added
 * a segment at a time. No look-up is sure to find them before {@link #flush}.
 */
public final class IndexWriter {

    /** A hash table with fewer entries stays in the CPU's cache by itself. */
    private static final int CACHED_ENTRIES = 1 << 19;

    private static final int GROUP_BITS = 8;
    private static final int LARGEST_RUN = 1 << 22;

    /** One run may take this share of the memory budget. */
    private static final int BUDGET_SHARE = 32;

    /**
     * Suspects that all overlap take quadratic time to judge, so a tree's are handed over in small
     * lots.
     */
    private static final int MOST_TREE_SUSPECTS = 1 << 10;

    private final Index index;
    private final Arena arena;
    private final IndexScratch scratch = new IndexScratch();
    private final RoaringBitmap suspects;
    private final Vector[] batchKey;
    private @Nullable EntryRun run;

    public IndexWriter(Index index, Arena arena, RoaringBitmap suspects) {
        this.suspects = suspects;
        this.batchKey = new Vector[index.key().columns().size()];
        this.index = index;
        this.arena = arena;
    }

    public Index index() {
        return index;
    }

    /**
     * Takes rows that {@link TableWriter#insert} has just stored. Once some are held back, all must
     * be until the flush.
     */
    public void add(Batch batch, int[] rows, boolean holdBack) {
        for (int i = 0; i < batchKey.length; i++) {
            int column = index.key().columns().get(i);
            // A key column is absent only once it is dropped, and the index with it.
            if (!batch.has(column)) {
                return;
            }
            batchKey[i] = batch.column(column);
        }
        add(batchKey, rows, batch.size(), holdBack);
    }

    /** Whether it holds back as many rows as its share of memory allows, or has enough suspects. */
    public boolean isFull() {
        if (index.ordered != null) {
            return suspects.getCardinality() >= MOST_TREE_SUSPECTS;
        }
        return run != null
                && run.size()
                        >= Math.min(
                                LARGEST_RUN,
                                index.table().cache().budget() / BUDGET_SHARE / Long.BYTES);
    }

    /**
     * Adds the rows that are held back. Feeds of different indexes may do so on different threads.
     */
    public void flush() {
        flush(this::addToIndex);
    }

    /** Takes the added rows whose key may be that of an earlier row; no other row's is. */
    public RoaringBitmap suspects() {
        return suspects;
    }

    void add(Vector[] key, int[] rows, int count, boolean holdBack) {
        if (index.ordered != null) {
            index.addToTree(key, rows, count, index.key().repeats() ? null : suspects);
            return;
        }
        int keyed = index.hashRows(key, rows, count, scratch);
        if (!holdBack) {
            addToIndex(scratch.hashes, scratch.rows, keyed);
            return;
        }
        if (run == null) {
            run = new EntryRun(arena);
        }
        if (run.size() == 0) {
            // Rows under few keys are best left in their order, in which their links lie.
            run.start(
                    index.key().repeats() && index.entryCount() < CACHED_ENTRIES ? 0 : GROUP_BITS);
        }
        run.add(scratch.hashes, scratch.rows, keyed);
    }

    void flush(EntryRun.Sink sink) {
        if (run != null && run.size() > 0) {
            index.expect(index.key().repeats() ? 0 : run.size());
            run.drain(sink);
        }
    }

    void addToIndex(int[] hashes, int[] rows, int count) {
        index.add(hashes, rows, count, index.key().repeats() ? null : suspects);
    }
}
