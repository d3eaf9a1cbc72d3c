package dev.holdfast.core.table;

/** Arrays that one thread reuses from one index operation to the next. */
final class IndexScratch {
    long[] wideHashes = {};
    int[] hashes = {};

    /**
     * The positions in the batch of the keys that have an entry, and the rows that go with them.
     */
    int[] positions = {};

    int[] rows = {};

    void reserve(int count) {
        if (count > hashes.length) {
            wideHashes = new long[count];
            hashes = new int[count];
            positions = new int[count];
            rows = new int[count];
        }
    }
}
