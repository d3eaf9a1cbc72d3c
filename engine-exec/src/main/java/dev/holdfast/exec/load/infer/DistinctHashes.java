package dev.holdfast.exec.load.infer;

import java.util.Arrays;

/** A set of hashes, which is emptied and used again. */
final class DistinctHashes {
    private long[] slots = new long[2];
    private int size;
    private boolean hasZero;

    /** Empties it, and keeps its room. */
    DistinctHashes reset() {
        Arrays.fill(slots, 0);
        size = 0;
        hasZero = false;
        return this;
    }

    /** Keeps half of the slots free, even if all of {@code more} are new. */
    private void reserve(int more) {
        if (2L * (size + more) > slots.length) {
            long[] old = slots;
            slots = new long[Integer.highestOneBit(size + more) << 2];
            for (long hash : old) {
                if (hash != 0) {
                    slots[find(hash)] = hash;
                }
            }
        }
    }

    /** Adds the first {@code count}, and returns how many of them were there already. */
    int addAll(long[] hashes, int count) {
        reserve(count);
        int repeats = 0;
        for (int i = 0; i < count; i++) {
            long hash = hashes[i];
            int slot = find(hash);
            repeats += (hash == 0 ? hasZero : slots[slot] != 0) ? 1 : 0;
            hasZero |= hash == 0;
            slots[slot] = hash;
        }
        size += count - repeats;
        return repeats;
    }

    /** How many of the first {@code count} it lacks. */
    int missing(long[] hashes, int count) {
        int missing = 0;
        for (int i = 0; i < count; i++) {
            missing += (hashes[i] == 0 ? hasZero : slots[find(hashes[i])] != 0) ? 0 : 1;
        }
        return missing;
    }

    private int find(long hash) {
        int mask = slots.length - 1;
        int slot = (int) hash & mask;
        while (slots[slot] != 0 && slots[slot] != hash) {
            slot = (slot + 1) & mask;
        }
        return slot;
    }
}
