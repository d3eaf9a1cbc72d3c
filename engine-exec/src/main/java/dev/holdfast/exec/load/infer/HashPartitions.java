package dev.holdfast.exec.load.infer;

import java.util.Arrays;

/**
 * The hashes of a key in all rows, divided by their top bits so that one part at a time is judged.
 */
final class HashPartitions {
    private static final int BITS = 7;
    private static final int PARTS = 1 << BITS;
    private static final int CHUNK = ChunkStore.CHUNK;

    private final ChunkStore store;
    private final int[] sizes = new int[PARTS];
    private final int[][] chunks = new int[PARTS][0];

    /** Each part's last chunk, which is not full. It grows, so that a small table takes little. */
    private final long[][] tails = new long[PARTS][0];

    private long size;
    private long repeats = -1;

    HashPartitions(ChunkStore store) {
        this.store = store;
    }

    void add(long[] hashes, int count) {
        for (int i = 0; i < count; i++) {
            int part = (int) (hashes[i] >>> (Long.SIZE - BITS));
            int at = sizes[part]++ & (CHUNK - 1);
            if (at == tails[part].length) {
                tails[part] = Arrays.copyOf(tails[part], Math.max(4, 4 * at));
            }
            tails[part][at] = hashes[i];
            if (at == CHUNK - 1) {
                storeTail(part);
            }
        }
        size += count;
    }

    private void storeTail(int part) {
        int number = sizes[part] / CHUNK - 1;
        if (number == chunks[part].length) {
            chunks[part] = Arrays.copyOf(chunks[part], 2 * number + 2);
        }
        chunks[part][number] = store.put(tails[part], 0);
    }

    long size() {
        return size;
    }

    /** The rows whose key an earlier row has. Asked once all are added. */
    long repeats() {
        if (repeats < 0) {
            DistinctHashes seen = new DistinctHashes();
            repeats = 0;
            for (int part = 0; part < PARTS; part++) {
                repeats += sum(part, seen.reset()::addAll);
            }
        }
        return repeats;
    }

    /** The rows whose key {@code parent} lacks. */
    long missingFrom(HashPartitions parent) {
        DistinctHashes keys = new DistinctHashes();
        long missing = 0;
        for (int part = 0; part < PARTS; part++) {
            parent.sum(part, keys.reset()::addAll);
            missing += sum(part, keys::missing);
        }
        return missing;
    }

    private interface Counter {
        int count(long[] hashes, int count);
    }

    private long sum(int part, Counter counter) {
        long[] chunk = new long[CHUNK];
        long sum = counter.count(tails[part], sizes[part] % CHUNK);
        for (int i = 0; i < sizes[part] / CHUNK; i++) {
            store.get(chunks[part][i], chunk);
            sum += counter.count(chunk, CHUNK);
        }
        return sum;
    }
}
