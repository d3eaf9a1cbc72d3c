package dev.holdfast.core.table;

import dev.holdfast.core.index.EntryRun;
import dev.holdfast.core.index.IndexEntries;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * The one way by which rows enter an index: from a statement, an index build or recovery. Those of
 * a large statement can be held back and then added a segment at a time. No look-up is sure to find
 * them before {@link #flush}.
 */
public final class IndexWriter {

    private static final int LARGEST_RUN = 1 << 22;

    /** One run may take this share of the memory budget. */
    private static final int BUDGET_SHARE = 32;

    /**
     * Suspects that all overlap take quadratic time to check, so a tree's are handed over in small
     * batches.
     */
    private static final int MOST_TREE_SUSPECTS = 1 << 10;

    private final Index index;
    private final Arena arena;
    private final IndexEntries entries = new IndexEntries();
    private final RoaringBitmap suspects;
    private final Vector[] batchKey;
    private @Nullable EntryRun run;

    /** Made once, so that adding one row allocates nothing. */
    private final Runnable addEntries;

    /**
     * What can stop an index build. Null if the rows are new, and so cannot be purged meanwhile.
     */
    private final @Nullable Interrupts build;

    public IndexWriter(Index index, Arena arena, RoaringBitmap suspects) {
        this(index, arena, suspects, null);
    }

    IndexWriter(Index index, Arena arena, RoaringBitmap suspects, @Nullable Interrupts build) {
        this.index = index;
        this.arena = arena;
        this.suspects = suspects;
        this.build = build;
        this.batchKey = new Vector[index.key().columns().size()];
        this.addEntries =
                () -> index.structure.add(entries, index.key().repeats() ? null : suspects);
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
        if (!index.structure.prefersRuns()) {
            return suspects.getCardinality() >= MOST_TREE_SUSPECTS;
        }
        return run != null
                && run.size()
                        >= Math.min(
                                LARGEST_RUN,
                                index.table().cache().budget() / BUDGET_SHARE / Long.BYTES);
    }

    /**
     * Adds the rows that are held back. Writers of different indexes may do so on different
     * threads.
     */
    public void flush() {
        if (run != null && run.size() > 0) {
            try (Latch held = index.latch.hold()) {
                int size = run.size();
                index.table().cache().changing(() -> index.structure.expect(size));
            }
            run.drain(entries, this::write);
        }
    }

    /** Takes the added rows whose key may be that of an earlier row; no other row's is. */
    public RoaringBitmap suspects() {
        return suspects;
    }

    void add(Vector[] key, int[] rows, int count, boolean holdBack) {
        index.encoder.encode(key, rows, count, entries);
        if (!holdBack || !index.structure.prefersRuns()) {
            write();
            return;
        }
        if (run == null) {
            run = new EntryRun(arena);
        }
        if (run.size() == 0) {
            int groupBits;
            try (Latch held = index.latch.hold()) {
                groupBits = index.structure.runGroupBits();
            }
            // A statement's run is also added beside those of other indexes. A build's gains only
            // by its groups.
            if (groupBits == 0 && build != null) {
                write();
                return;
            }
            run.start(groupBits);
        }
        run.add(entries);
    }

    private void write() {
        if (build == null) {
            insert();
            return;
        }
        build.check();
        // Under the table's latch, so that no purge comes between the filter and the insert.
        try (Latch held = index.table().latch().hold()) {
            entries.removeRows(index.purgedDuringBuild());
            insert();
        }
    }

    private void insert() {
        index.table().cache().requireRoom(0);
        try (Latch held = index.latch.hold()) {
            if (!index.freed) {
                index.table().cache().changing(addEntries);
            }
        }
    }
}
