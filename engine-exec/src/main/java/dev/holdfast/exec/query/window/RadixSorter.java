package dev.holdfast.exec.query.window;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.parallel.Tasks;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import java.util.ArrayList;
import java.util.List;

/**
 * A stable sort of row numbers by their packed keys. Each row becomes a pair of longs: the first
 * two words of its keys, with its number below them. The pairs go straight to buckets that fit the
 * cache, which several threads then sort. Only rows that tie get their further words.
 */
final class RadixSorter {
    static final int MAX_ROWS = 1 << KeyPacker.ROW_BITS;
    static final int ROW_MASK = MAX_ROWS - 1;

    /** The bit of a result that says that some key differs from that of the row before. */
    static final int STARTS_PEERS = KeyPacker.ROW_BITS;

    /** The same for the keys of PARTITION BY. */
    static final int STARTS_PARTITION = STARTS_PEERS + 1;

    private static final int ROWS_PER_BUCKET = 1 << 12;
    private static final int MAX_BUCKET_BITS = 10;
    private static final int ROWS_PER_THREAD = 1 << 15;

    private final KeyPacker keys;
    private final int size;
    private final QueryContext context;
    private final Arena arena;
    private final long pairs;
    private final long results;

    /** Brings down the bits of a first word that choose its bucket. */
    private final int bucketShift;

    /** Where each bucket starts, and then the end of the last. */
    private final int[] starts;

    /** {@code results} has room for an int for each row. Other buffers come from {@code arena}. */
    RadixSorter(KeyPacker keys, int size, long results, QueryContext context, Arena arena) {
        this.keys = keys;
        this.size = size;
        this.context = context;
        this.arena = arena;
        this.pairs = newPairs(size);
        this.results = results;
        int bits =
                Math.min(
                        MAX_BUCKET_BITS,
                        Integer.SIZE - Integer.numberOfLeadingZeros(size / ROWS_PER_BUCKET));
        this.bucketShift = KeyPacker.WORD_BITS - bits;
        this.starts = new int[(1 << bits) + 1];
    }

    /** Leaves the row numbers in order, each with its two flags. */
    void sort() {
        fillBuckets();
        int threads = Math.min(Tasks.threads(), size / ROWS_PER_THREAD + 1);
        List<Runnable> shares = new ArrayList<>();
        for (int bucket = 0; starts[bucket] < size; ) {
            int first = bucket;
            int longest = 0;
            long end = Math.min(size, (long) size * (shares.size() + 1) / threads);
            do {
                longest = Math.max(longest, starts[bucket + 1] - starts[bucket]);
            } while (starts[++bucket] < end);
            shares.add(new Share(first, bucket, longest));
        }
        Tasks.runAll(shares);
    }

    private void fillBuckets() {
        Chunk chunk = new Chunk(size);
        for (int from = 0; from < size; from += chunk.count) {
            context.checkInterrupts();
            chunk.number(from, size);
            keys.pack(0, bucketShift, chunk.rows, chunk.count, chunk.highs);
            count(chunk);
        }
        PairSorter.countsToStarts(starts, starts.length);
        int[] next = starts.clone();
        for (int from = 0; from < size; from += chunk.count) {
            context.checkInterrupts();
            chunk.number(from, size);
            chunk.pack(0);
            scatter(chunk, next);
        }
    }

    private void count(Chunk chunk) {
        for (int i = 0; i < chunk.count; i++) {
            starts[(int) (chunk.highs[i] >>> bucketShift)]++;
        }
    }

    private void scatter(Chunk chunk, int[] next) {
        for (int i = 0; i < chunk.count; i++) {
            long high = chunk.highs[i];
            PairSorter.put(
                    pair(next[(int) (high >>> bucketShift)]++),
                    high,
                    chunk.lows[i] | chunk.rows[i]);
        }
    }

    /**
     * Writes the results of a run that is sorted by a word and the next. Its first has {@code
     * flags}.
     */
    private void writeResults(int from, int to, int word, int flags) {
        long highMask = keys.partitionMask(word);
        long lowMask = keys.partitionMask(word + 1);
        long high = PairSorter.high(pair(from));
        long low = PairSorter.low(pair(from));
        Memory.putInt(result(from), flags | ((int) low & ROW_MASK));
        for (int index = from + 1; index < to; index++) {
            long highChange = high ^ PairSorter.high(pair(index));
            long lowChange = low ^ PairSorter.low(pair(index));
            high ^= highChange;
            low ^= lowChange;
            Memory.putInt(
                    result(index),
                    flags(
                                    highChange | lowChange >>> KeyPacker.ROW_BITS,
                                    (highChange & highMask) | (lowChange & lowMask))
                            | ((int) low & ROW_MASK));
        }
    }

    /** Each argument is positive if there is such a change, and else zero. */
    private static int flags(long change, long partitionChange) {
        return (int) (-change >>> KeyPacker.WORD_BITS) << STARTS_PEERS
                | (int) (-partitionChange >>> KeyPacker.WORD_BITS) << STARTS_PARTITION;
    }

    private long pair(int index) {
        return PairSorter.address(pairs, index);
    }

    private long result(int index) {
        return results + (long) index * Integer.BYTES;
    }

    private long newPairs(int count) {
        return arena.vector(SqlType.BIGINT).reserve(2 * count).valuesAddress();
    }

    /** Some rows, and two words of their keys. */
    private final class Chunk {
        final int[] rows;
        final long[] highs;
        final long[] lows;
        int count;

        Chunk(int most) {
            rows = new int[Math.min(most, Batch.DEFAULT_ROWS)];
            highs = new long[rows.length];
            lows = new long[rows.length];
        }

        /** Takes as many of these rows as fit. */
        void number(int from, int to) {
            count = Math.min(rows.length, to - from);
            for (int i = 0; i < count; i++) {
                rows[i] = from + i;
            }
        }

        void pack(int word) {
            keys.pack(word, 0, rows, count, highs);
            keys.pack(word + 1, 0, rows, count, lows);
        }
    }

    /** The buckets that one thread sorts. */
    private final class Share implements Runnable {
        private final int firstBucket;
        private final int endBucket;
        private final PairSorter sorter;
        private final Chunk ties;

        Share(int firstBucket, int endBucket, int longest) {
            this.firstBucket = firstBucket;
            this.endBucket = endBucket;
            this.sorter = new PairSorter(pairs, newPairs(longest), context);
            this.ties = new Chunk(keys.words() > 2 ? longest : 0);
        }

        @Override
        public void run() {
            for (int bucket = firstBucket; bucket < endBucket; bucket++) {
                if (starts[bucket] < starts[bucket + 1]) {
                    sortRun(starts[bucket], starts[bucket + 1], 0, firstFlags(bucket));
                }
            }
        }

        /**
         * The row before a bucket may be another thread's, but the numbers of their buckets tell
         * enough.
         */
        private int firstFlags(int bucket) {
            int before = bucket - 1;
            while (before >= 0 && starts[before] == starts[bucket]) {
                before--;
            }
            long change = before < 0 ? 0 : (long) (bucket ^ before) << bucketShift;
            return flags(change, change & keys.partitionMask(0));
        }

        private void sortRun(int from, int to, int word, int flags) {
            sorter.sort(from, to);
            writeResults(from, to, word, flags);
            if (word + 2 < keys.words()) {
                sortTies(from, to, word + 2);
            }
        }

        private void sortTies(int from, int to, int word) {
            for (int start = from, end; start < to; start = end) {
                end = start + 1;
                while (end < to && (Memory.getInt(result(end)) & 1 << STARTS_PEERS) == 0) {
                    end++;
                }
                if (end - start > 1) {
                    repack(start, end, word);
                    sortRun(start, end, word, Memory.getInt(result(start)) & ~ROW_MASK);
                }
            }
        }

        private void repack(int from, int to, int word) {
            for (int start = from; start < to; start += ties.count) {
                ties.count = Math.min(ties.rows.length, to - start);
                for (int i = 0; i < ties.count; i++) {
                    ties.rows[i] = Memory.getInt(result(start + i)) & ROW_MASK;
                }
                ties.pack(word);
                for (int i = 0; i < ties.count; i++) {
                    PairSorter.put(pair(start + i), ties.highs[i], ties.lows[i] | ties.rows[i]);
                }
            }
        }
    }
}
