package dev.holdfast.exec.load.partition;

import dev.holdfast.core.memory.Memory;

/** Finds the rows of a partition that may share a key, by 40 bits of its hash. */
final class SharedHashes extends HashSlots {
    SharedHashes() {
        super(1);
    }

    void add(long from, long to, boolean exact, LineSet sharing) {
        for (long entry = from;
                entry < to;
                entry = exact ? KeyPartitions.after(entry) : entry + KeyPartitions.HEAD_BYTES) {
            long head = Memory.getLong(entry);
            int hash = KeyPartitions.hashOf(head);
            int slot = hash & mask;
            long other = slots[slot];
            while (other != 0 && KeyPartitions.hashOf(other) != hash) {
                slot = (slot + 1) & mask;
                other = slots[slot];
            }
            if (other != 0) {
                sharing.add((int) other);
                sharing.add((int) head);
            } else {
                slots[slot] = head;
                if (--room == 0) {
                    grow();
                }
            }
        }
    }
}
