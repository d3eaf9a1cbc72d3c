package dev.holdfast.core.table;

import dev.holdfast.core.index.IntervalTree;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.page.PageCache;
import dev.holdfast.core.vector.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** The entries of an index whose key has operators. Each method takes the index's latch. */
final class TreeEntries {
    /**
     * Hears of a row that may match the key at {@code position}. Returns true to hear of no more.
     */
    interface Candidates {
        boolean visit(int position, int row);
    }

    final IntervalTree tree;
    final Latch latch;
    private final List<KeyOperator> operators;
    private final long seed;

    TreeEntries(PageCache cache, Latch latch, IndexKey key, long seed) {
        this.tree = new IntervalTree(cache, latch, IntervalTree.PAGE_BYTES);
        this.latch = latch;
        this.operators = key.operators();
        this.seed = seed;
    }

    KeyIntervals intervals(Vector[] keys, int count) {
        return new KeyIntervals(operators, keys, count, seed);
    }

    /** Adds rows, and puts those that may match an earlier one into {@code suspects}, if given. */
    void add(KeyIntervals keys, int[] rows, @Nullable RoaringBitmap suspects) {
        try (Latch held = latch.hold()) {
            for (int i = 0; i < keys.size; i++) {
                int row = rows[keys.positions[i]];
                if (suspects != null
                        && tree.visit(keys.hashes[i], keys.lows[i], keys.highs[i], other -> true)) {
                    suspects.add(row);
                }
                tree.add(keys.hashes[i], keys.lows[i], keys.highs[i], row);
            }
        }
    }

    void remove(KeyIntervals keys, int[] rows) {
        try (Latch held = latch.hold()) {
            for (int i = 0; i < keys.size; i++) {
                tree.remove(keys.hashes[i], keys.lows[i], rows[keys.positions[i]]);
            }
        }
    }

    void visit(KeyIntervals keys, Candidates candidates) {
        try (Latch held = latch.hold()) {
            for (int i = 0; i < keys.size; i++) {
                int position = keys.positions[i];
                tree.visit(
                        keys.hashes[i],
                        keys.lows[i],
                        keys.highs[i],
                        row -> candidates.visit(position, row));
            }
        }
    }
}
