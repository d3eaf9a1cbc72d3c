package dev.holdfast.core.index;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.page.Page;

/** One page of a hash table: open addressing with linear probing, a hash and a row id per slot. */
final class Segment {
    static final int SLOT_BITS = 13;
    static final int MAX_SLOTS = 1 << SLOT_BITS;
    static final int MIN_SLOTS = 32;
    static final long EMPTY = 0;

    /** With this many entries on average, hardly any segment of full size has to split. */
    static final int TARGET_COUNT = MAX_SLOTS * 21 / 32;

    final Page page;

    /** How many leading bits all hashes in here share. */
    int depth;

    int mask;
    int count;

    Segment(Page page, int depth, int count) {
        this.page = page;
        this.depth = depth;
        this.count = count;
        this.mask = page.length() / Long.BYTES - 1;
    }

    static long entry(int hash, int row) {
        return (long) hash << Integer.SIZE | (row + 1L);
    }

    static int hashOf(long entry) {
        return (int) (entry >>> Integer.SIZE);
    }

    static int rowOf(long entry) {
        return (int) entry - 1;
    }

    static long get(long base, int slot) {
        return Memory.getLong(base + ((long) slot << 3));
    }

    static void put(long base, int slot, long entry) {
        Memory.putLong(base + ((long) slot << 3), entry);
    }

    /** Past about 70%, linear probing slows down quickly. */
    boolean isFull() {
        return count * 16 >= (mask + 1) * 11;
    }

    /** Empties the segment and gives it {@code slots} slots. Returns its address. */
    long reset(int slots) {
        long base = page.resize(slots * Long.BYTES, 0);
        Memory.fill(base, page.length(), 0);
        mask = slots - 1;
        count = 0;
        return base;
    }

    void place(long base, long entry) {
        int slot = hashOf(entry) & mask;
        while (get(base, slot) != EMPTY) {
            slot = (slot + 1) & mask;
        }
        put(base, slot, entry);
        count++;
    }

    /** Copies out the entries, those of one hash in the order of probing. Returns their number. */
    int drain(long[] into) {
        long base = page.read();
        int start = 0;
        while (get(base, start) != EMPTY) {
            start++;
        }
        int found = 0;
        for (int i = 1; i <= mask; i++) {
            long entry = get(base, (start + i) & mask);
            into[found] = entry;
            found += entry != EMPTY ? 1 : 0;
        }
        return found;
    }

    /** Empties a slot and shifts later entries back, so that no tombstone is left. */
    void vacate(long base, int slot) {
        int hole = slot;
        for (int at = (slot + 1) & mask; get(base, at) != EMPTY; at = (at + 1) & mask) {
            long entry = get(base, at);
            if (((at - hashOf(entry)) & mask) >= ((at - hole) & mask)) {
                put(base, hole, entry);
                hole = at;
            }
        }
        put(base, hole, EMPTY);
        count--;
    }
}
