package dev.holdfast.exec.query.window;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import java.util.Arrays;

/**
 * Sorts runs of distinct pairs of longs that are not negative, off the heap. It distributes a run
 * by the first bits in which its pairs differ, and then each bucket likewise.
 */
final class PairSorter {
    static final int PAIR_BYTES = 2 * Long.BYTES;
    private static final int DIGIT_BITS = 11;
    private static final int FEW_PAIRS = 32;

    private final long pairs;
    private final long spare;
    private final QueryContext context;
    private int[] ends = {};

    /** The start and the end of each run that is yet to be sorted. */
    private int[] runs = new int[16];

    private int pending;
    private int sinceCheck;

    /** {@code spare} has room for the longest run. */
    PairSorter(long pairs, long spare, QueryContext context) {
        this.pairs = pairs;
        this.spare = spare;
        this.context = context;
    }

    static long address(long pairs, int index) {
        return pairs + (long) index * PAIR_BYTES;
    }

    static long high(long pair) {
        return Memory.getLong(pair);
    }

    static long low(long pair) {
        return Memory.getLong(pair + Long.BYTES);
    }

    static void put(long pair, long high, long low) {
        Memory.putLong(pair, high);
        Memory.putLong(pair + Long.BYTES, low);
    }

    void sort(int from, int to) {
        push(from, to);
        while (pending > 0) {
            pending -= 2;
            sortRun(runs[pending], runs[pending + 1]);
        }
    }

    private void sortRun(int from, int to) {
        int size = to - from;
        sinceCheck += size;
        if (sinceCheck >= Batch.DEFAULT_ROWS) {
            sinceCheck = 0;
            context.checkInterrupts();
        }
        long first = address(pairs, from);
        if (size <= FEW_PAIRS) {
            insertEach(first, size);
        } else if (!isSorted(first, size)) {
            finishBuckets(from, distribute(first, size));
        }
    }

    /** Returns the number of buckets, whose ends it leaves in {@link #ends}. */
    private int distribute(long first, int size) {
        int half = 0;
        long differing = differing(first, size);
        if (differing == 0) {
            half = Long.BYTES;
            differing = differing(first + half, size);
        }
        int top = Long.SIZE - Long.numberOfLeadingZeros(differing);
        // A short run is not worth many buckets.
        int bits =
                Math.min(
                        Math.min(DIGIT_BITS, top),
                        Integer.SIZE - Integer.numberOfLeadingZeros(size));
        int buckets = 1 << bits;
        if (ends.length < buckets) {
            ends = new int[buckets];
        }
        Arrays.fill(ends, 0, buckets, 0);
        count(first + half, size, top - bits, buckets - 1, ends);
        countsToStarts(ends, buckets);
        scatter(first, size, half, top - bits, buckets - 1);
        Memory.copy(spare, first, (long) size * PAIR_BYTES);
        return buckets;
    }

    /** Neighbouring small buckets are sorted in one go, and large ones wait their turn. */
    private void finishBuckets(int from, int buckets) {
        int small = 0;
        int start = 0;
        for (int bucket = 0; bucket < buckets; bucket++) {
            int end = ends[bucket];
            if (end - start > FEW_PAIRS) {
                insertEach(address(pairs, from + small), start - small);
                push(from + start, from + end);
                small = end;
            }
            start = end;
        }
        insertEach(address(pairs, from + small), start - small);
    }

    private void push(int from, int to) {
        if (pending == runs.length) {
            runs = Arrays.copyOf(runs, 2 * pending);
        }
        runs[pending++] = from;
        runs[pending++] = to;
    }

    private void scatter(long first, int size, int half, int shift, int mask) {
        int[] next = ends;
        long target = spare;
        for (int i = 0; i < size; i++) {
            long pair = address(first, i);
            int digit = (int) (Memory.getLong(pair + half) >>> shift) & mask;
            put(address(target, next[digit]++), high(pair), low(pair));
        }
    }

    static void countsToStarts(int[] counts, int buckets) {
        for (int bucket = 0, start = 0; bucket < buckets; bucket++) {
            int count = counts[bucket];
            counts[bucket] = start;
            start += count;
        }
    }

    private static void count(long halves, int size, int shift, int mask, int[] counts) {
        for (int i = 0; i < size; i++) {
            counts[(int) (Memory.getLong(address(halves, i)) >>> shift) & mask]++;
        }
    }

    /** The bits of one half that not all pairs share. */
    private static long differing(long halves, int size) {
        long first = Memory.getLong(halves);
        long differing = 0;
        for (int i = 1; i < size; i++) {
            differing |= Memory.getLong(address(halves, i)) ^ first;
        }
        return differing;
    }

    private static boolean isSorted(long first, int size) {
        for (int i = 1; i < size; i++) {
            long pair = address(first, i);
            if (isAbove(pair - PAIR_BYTES, high(pair), low(pair))) {
                return false;
            }
        }
        return true;
    }

    private static void insertEach(long first, int size) {
        for (int i = 1; i < size; i++) {
            long at = address(first, i);
            long high = high(at);
            long low = low(at);
            for (; at > first && isAbove(at - PAIR_BYTES, high, low); at -= PAIR_BYTES) {
                put(at, high(at - PAIR_BYTES), low(at - PAIR_BYTES));
            }
            put(at, high, low);
        }
    }

    /** A subtraction with a borrow, which has no branch to mispredict. */
    private static boolean isAbove(long pair, long high, long low) {
        return high - high(pair) + ((low - low(pair)) >> (Long.SIZE - 1)) < 0;
    }
}
