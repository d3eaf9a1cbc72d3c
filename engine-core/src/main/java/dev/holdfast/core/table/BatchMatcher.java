package dev.holdfast.core.table;

import dev.holdfast.core.index.IndexEntries;
import dev.holdfast.core.vector.Vector;
import java.util.Arrays;

/**
 * Says whether a key of one batch matches those of it that were admitted before, under an index's
 * operators.
 */
public final class BatchMatcher {
    private final IndexKey key;
    private final Vector[] keys;
    private final IndexEntries intervals = new IndexEntries();
    private final int[] admitted;
    private int admittedCount;

    public BatchMatcher(Index index, Vector[] keys, int count) {
        this.key = index.key();
        this.keys = keys;
        index.encoder.encode(keys, count, intervals);
        this.admitted = new int[intervals.size];
    }

    /**
     * A batch is small enough for a pass over its intervals to cost about as much as a search of
     * the index.
     */
    public boolean matchesAdmitted(int position) {
        int own = intervalOf(position);
        for (int i = 0; own >= 0 && i < admittedCount; i++) {
            int other = admitted[i];
            if (intervals.hashes[other] == intervals.hashes[own]
                    && Math.max(intervals.lows[other], intervals.lows[own])
                            <= Math.min(intervals.highs[other], intervals.highs[own])
                    && key.matches(keys, position, keys, intervals.positions[other])) {
                return true;
            }
        }
        return false;
    }

    public void admit(int position) {
        int own = intervalOf(position);
        if (own >= 0) {
            admitted[admittedCount++] = own;
        }
    }

    private int intervalOf(int position) {
        return Arrays.binarySearch(intervals.positions, 0, intervals.size, position);
    }
}
