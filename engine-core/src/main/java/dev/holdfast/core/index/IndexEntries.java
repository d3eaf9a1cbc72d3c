package dev.holdfast.core.index;

import org.roaringbitmap.RoaringBitmap;

/**
 * A batch of index entries, in parallel arrays that one thread reuses from one batch to the next.
 */
public final class IndexEntries {
    private static final int[] NO_INTS = {};
    private static final long[] NO_LONGS = {};

    public int size;

    /** Where each entry's key is in its batch of keys. A key may have no entry. */
    public int[] positions = NO_INTS;

    public int[] hashes = NO_INTS;
    public int[] rows = NO_INTS;

    /** The ends of each entry's closed interval. They are empty for a hash table. */
    public long[] lows = NO_LONGS;

    public long[] highs = NO_LONGS;

    /** Room for the 64-bit hashes of all the batch's keys, by position. */
    public long[] keyHashes = NO_LONGS;

    /** Makes room for {@code count} entries. The present ones may be lost. */
    public void reserve(int count) {
        if (count > hashes.length) {
            positions = new int[count];
            hashes = new int[count];
            rows = new int[count];
            keyHashes = new long[count];
        }
    }

    /** Drops the entries of some rows, and keeps the others in order. */
    public void removeRows(RoaringBitmap unwanted) {
        int kept = unwanted.isEmpty() ? size : 0;
        for (int i = kept; i < size; i++) {
            positions[kept] = positions[i];
            hashes[kept] = hashes[i];
            rows[kept] = rows[i];
            if (lows.length > 0) {
                lows[kept] = lows[i];
                highs[kept] = highs[i];
            }
            kept += unwanted.contains(rows[i]) ? 0 : 1;
        }
        size = kept;
    }
}
