package dev.holdfast.core.index;

import dev.holdfast.core.memory.Memory;

/**
 * The layout of one page of an {@link IntervalTree}: a count, then entries in the order of (hash,
 * low, row).
 *
 * <p>A leaf's entry is a row and its interval. An inner entry's key is no greater than any below
 * it, except that the first entry's key means nothing. Its reach is the greatest (hash, high) below
 * it.
 */
enum TreeNode {
    LEAF(24),
    INNER(32);

    /**
     * Where a node has 1 if its entries are known to ascend in reach too, as disjoint intervals do.
     */
    private static final int ASCENDING = 4;

    private static final int HEADER = 8;
    private static final int ROW = 4;
    private static final int LOW = 8;
    private static final int HIGH = 16;
    private static final int REACH_HASH = 24;
    private static final int CHILD = 28;

    final int width;

    TreeNode(int width) {
        this.width = width;
    }

    static TreeNode at(int level) {
        return level == 0 ? LEAF : INNER;
    }

    static int count(long node) {
        return Memory.getInt(node);
    }

    static void setCount(long node, int count) {
        Memory.putInt(node, count);
    }

    static int hash(long entry) {
        return Memory.getInt(entry);
    }

    static int row(long entry) {
        return Memory.getInt(entry + ROW);
    }

    static long low(long entry) {
        return Memory.getLong(entry + LOW);
    }

    static long high(long entry) {
        return Memory.getLong(entry + HIGH);
    }

    static int child(long entry) {
        return Memory.getInt(entry + CHILD);
    }

    static void setKey(long entry, int hash, long low, int row) {
        Memory.putInt(entry, hash);
        Memory.putInt(entry + ROW, row);
        Memory.putLong(entry + LOW, low);
    }

    static void setHigh(long entry, long high) {
        Memory.putLong(entry + HIGH, high);
    }

    static void setReach(long entry, int hash, long high) {
        Memory.putInt(entry + REACH_HASH, hash);
        setHigh(entry, high);
    }

    static void setChild(long entry, int child) {
        Memory.putInt(entry + CHILD, child);
    }

    static boolean startsAfter(long entry, int hash, long point) {
        return hash(entry) != hash ? hash(entry) > hash : low(entry) > point;
    }

    int capacity(int pageBytes) {
        return (pageBytes - HEADER) / width;
    }

    long entry(long node, int index) {
        return node + HEADER + (long) index * width;
    }

    boolean reaches(long entry, int hash, long point) {
        return reachHash(entry) != hash ? reachHash(entry) > hash : high(entry) >= point;
    }

    /** The first entry from {@code from} on that reaches the point, or the count. */
    int firstReaching(long node, int from, int hash, long point) {
        int count = count(node);
        int index = from;
        // A leaf is seldom in the CPU's cache, and a pass in order overlaps its misses.
        if (this == INNER && Memory.getInt(node + ASCENDING) != 0) {
            for (int end = count; index < end; ) {
                int middle = (index + end) >>> 1;
                if (reaches(entry(node, middle), hash, point)) {
                    end = middle;
                } else {
                    index = middle + 1;
                }
            }
            return index;
        }
        while (index < count && !reaches(entry(node, index), hash, point)) {
            index++;
        }
        return index;
    }

    /** The last entry whose key is no greater than this one; in a leaf, -1 if there is none. */
    int floor(long node, int hash, long low, int row) {
        int from = this == LEAF ? 0 : 1;
        for (int end = count(node); from < end; ) {
            int middle = (from + end) >>> 1;
            long entry = entry(node, middle);
            if (startsAfter(entry, hash, low)
                    || (hash(entry) == hash && low(entry) == low && row(entry) > row)) {
                end = middle;
            } else {
                from = middle + 1;
            }
        }
        return from - 1;
    }

    /** Makes room for an entry, and returns its address. */
    long open(long node, int index) {
        long entry = entry(node, index);
        Memory.move(entry, entry + width, (long) (count(node) - index) * width);
        setCount(node, count(node) + 1);
        return entry;
    }

    void close(long node, int index) {
        long entry = entry(node, index);
        setCount(node, count(node) - 1);
        Memory.move(entry + width, entry, (long) (count(node) - index) * width);
    }

    /** Gives the parent's entry the reach of this node, which is not empty. */
    void reportReach(long node, long parentEntry) {
        long furthest = entry(node, count(node) - 1);
        for (int index = count(node) - 2; index >= 0; index--) {
            if (!reaches(furthest, reachHash(entry(node, index)), high(entry(node, index)))) {
                furthest = entry(node, index);
            }
        }
        setReach(parentEntry, reachHash(furthest), high(furthest));
    }

    /** Must follow a change of one entry's reach. */
    void updateAscendingAround(long node, int index) {
        if (!ascendsAt(node, index) || !ascendsAt(node, index + 1)) {
            Memory.putInt(node + ASCENDING, 0);
        }
    }

    /** Must follow any other change. */
    void updateAscending(long node) {
        int index = 1;
        while (index < count(node) && ascendsAt(node, index)) {
            index++;
        }
        Memory.putInt(node + ASCENDING, index >= count(node) ? 1 : 0);
    }

    private boolean ascendsAt(long node, int index) {
        return index == 0
                || index == count(node)
                || reaches(
                        entry(node, index),
                        reachHash(entry(node, index - 1)),
                        high(entry(node, index - 1)));
    }

    int reachHash(long entry) {
        return this == LEAF ? hash(entry) : Memory.getInt(entry + REACH_HASH);
    }
}
