package dev.holdfast.exec.load.partition;

import java.util.Arrays;

/**
 * The open-addressed table for one partition at a time. A slot starts with the head of an entry,
 * which is never 0. It grows with the distinct hashes, so a key that many rows share takes no room.
 */
abstract class HashSlots {
    private static final int FIRST_ENTRIES_LIMIT = 1 << 19;
    private static final int MAX_LONGS = 1 << 30;

    long[] slots = {};

    /** One less than the longs in use. */
    int mask;

    /** How many more slots may be filled. */
    int room;

    private final int width;

    /** {@code width} is the longs in a slot, a power of two. */
    HashSlots(int width) {
        this.width = width;
    }

    /** Empties it for about so many entries. */
    void reset(long entries) {
        int longs =
                4
                        * width
                        * Integer.highestOneBit(
                                (int) Math.min(FIRST_ENTRIES_LIMIT - 1, entries + 1));
        if (slots.length < longs) {
            slots = new long[longs];
        } else {
            Arrays.fill(slots, 0, longs, 0);
        }
        mask = longs - 1;
        room = longs / width / 2;
    }

    final void grow() {
        long[] old = slots;
        int longs = mask + 1;
        if (longs == MAX_LONGS) {
            throw new IllegalStateException("a partition has more hashes than a table has lines");
        }
        slots = new long[2 * longs];
        mask = 2 * longs - 1;
        room = longs / width / 2;
        for (int from = 0; from < longs; from += width) {
            if (old[from] != 0) {
                int slot = KeyPartitions.hashOf(old[from]) * width & mask;
                while (slots[slot] != 0) {
                    slot = (slot + width) & mask;
                }
                System.arraycopy(old, from, slots, slot, width);
            }
        }
    }
}
