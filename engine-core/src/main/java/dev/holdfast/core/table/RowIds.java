package dev.holdfast.core.table;

/** The arithmetic of row ids. They are never negative, so a table has at most 2^31 slots. */
public final class RowIds {
    static final int SLOT_BITS = 14;
    public static final int BLOCK_SLOTS = 1 << SLOT_BITS;
    static final int MAX_BLOCKS = 1 << (Integer.SIZE - 1 - SLOT_BITS);

    private RowIds() {}

    static int of(int block, int slot) {
        return block << SLOT_BITS | slot;
    }

    static int block(int row) {
        return row >>> SLOT_BITS;
    }

    static int slot(int row) {
        return row & (BLOCK_SLOTS - 1);
    }

    /** Which 64 slots of its block the row is among. */
    static int group(int row) {
        return slot(row) >>> 6;
    }

    /** The end of the consecutive rows of one block that start at {@code rows[from]}. */
    static int runEnd(int[] rows, int from, int count) {
        int first = rows[from];
        int limit = Math.min(count, from + BLOCK_SLOTS - slot(first));
        int end = from + 1;
        while (end < limit && rows[end] == first + end - from) {
            end++;
        }
        return end;
    }

    /** The end of the ascending rows of one group that start at {@code rows[from]}. */
    static int groupEnd(int[] rows, int from, int count) {
        int last = rows[from] | 63;
        int end = from + 1;
        while (end < count && rows[end] > rows[end - 1] && rows[end] <= last) {
            end++;
        }
        return end;
    }

    static long mask(int[] rows, int from, int to) {
        if (to - from == Long.SIZE) {
            return -1L;
        }
        long mask = 0;
        for (int i = from; i < to; i++) {
            mask |= 1L << rows[i];
        }
        return mask;
    }
}
