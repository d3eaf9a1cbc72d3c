package dev.holdfast.core.index;

import dev.holdfast.core.page.CheckpointReader;
import dev.holdfast.core.page.CheckpointWriter;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * The pages that hold an index's entries. A call takes a whole batch, so the loops over entries are
 * inside each implementation. The caller holds the latch that the structure was made with.
 */
public sealed interface IndexStructure permits HashTable, IntervalTree {
    /** Receives one entry. A structure without intervals gives 0 for both ends. */
    interface EntryVisitor {
        /** Returns false to skip the entries chained behind this one, which may form a cycle. */
        boolean visit(int hash, long low, long high, int row);
    }

    /** Adds entries, and puts the rows that may match an earlier one into {@code suspects}. */
    void add(IndexEntries entries, @Nullable RoaringBitmap suspects);

    /** Removes entries. One that is not there is ignored. */
    void remove(IndexEntries entries);

    /** Visits every entry that a search for it would reach. */
    void forEachReachable(EntryVisitor visitor);

    /** Whether many entries are added faster when an {@link EntryRun} has grouped them by hash. */
    boolean prefersRuns();

    /** By how many leading bits of their hashes the next run should group its entries. */
    default int runGroupBits() {
        return 0;
    }

    /** Says that a run of {@code entries} entries is about to be added. */
    default void expect(int entries) {}

    /** See {@link dev.holdfast.core.page.Page#writeSoon}. */
    default void writeSoon() {}

    /** The length of all its pages. */
    long bytes();

    void save(CheckpointWriter checkpoint);

    void restore(CheckpointReader checkpoint);

    void free();
}
