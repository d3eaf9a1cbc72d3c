package dev.holdfast.exec.load.partition;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import java.util.Arrays;

/**
 * The parents of one partition. A slot has an entry's head, and then the place of its words and its
 * tail. Of parents with one hash it keeps the first, since they are all contested.
 */
final class ParentTable extends HashSlots {
    private static final int WIDTH = 2;

    private long[] words = new long[KeyPartitions.MAX_WORDS];
    private int wordCount;

    ParentTable() {
        super(WIDTH);
    }

    @Override
    void reset(long entries) {
        super.reset(entries);
        wordCount = 0;
    }

    void add(long from, long to) {
        for (long entry = from; entry < to; entry = KeyPartitions.after(entry)) {
            long head = Memory.getLong(entry);
            int tail = Memory.getInt(entry + KeyPartitions.HEAD_BYTES);
            int slot = find(head, tail);
            if (slots[slot] == 0) {
                slots[slot] = head;
                slots[slot + 1] = (long) wordCount << Integer.SIZE | Integer.toUnsignedLong(tail);
                keepWords(entry + KeyPartitions.EXACT_BYTES, KeyPartitions.wordsOf(tail));
                if (--room == 0) {
                    grow();
                }
            }
        }
    }

    /**
     * Adds to {@code contested} each child that has no parent with exactly its key, or has a
     * contested one.
     */
    void findUnsure(long from, long to, LineSet contestedParents, LineSet contested) {
        for (long entry = from; entry < to; entry = KeyPartitions.after(entry)) {
            long head = Memory.getLong(entry);
            int tail = Memory.getInt(entry + KeyPartitions.HEAD_BYTES);
            int slot = find(head, tail);
            long parent = slots[slot];
            if (parent == 0
                    || !hasWords(slots[slot + 1], tail, entry + KeyPartitions.EXACT_BYTES)
                    || contestedParents.contains((int) parent)) {
                contested.add((int) head);
            }
        }
    }

    /** Adds to {@code parents} the row that has the hash of each of some children. */
    void findParents(long from, long to, LineSet children, LineSet parents) {
        for (long entry = from; entry < to; entry = KeyPartitions.after(entry)) {
            long head = Memory.getLong(entry);
            if (children.contains((int) head)) {
                long parent = slots[find(head, Memory.getInt(entry + KeyPartitions.HEAD_BYTES))];
                if (parent != 0) {
                    parents.add((int) parent);
                }
            }
        }
    }

    /** The slot that has the whole hash, or else an empty one. */
    private int find(long head, int tail) {
        int hash = KeyPartitions.hashOf(head);
        int slot = hash * WIDTH & mask;
        while (slots[slot] != 0
                && (KeyPartitions.hashOf(slots[slot]) != hash
                        || ((int) slots[slot + 1] ^ tail) >>> Byte.SIZE != 0)) {
            slot = (slot + WIDTH) & mask;
        }
        return slot;
    }

    private void keepWords(long address, int count) {
        if (wordCount + count > words.length) {
            words = Arrays.copyOf(words, Math.multiplyExact(2, words.length));
        }
        for (int i = 0; i < count; i++) {
            words[wordCount++] = Bits.word(address, i);
        }
    }

    private boolean hasWords(long placeAndTail, int tail, long address) {
        boolean same = (int) placeAndTail == tail;
        for (int i = 0; same && i < KeyPartitions.wordsOf(tail); i++) {
            same = words[(int) (placeAndTail >>> Integer.SIZE) + i] == Bits.word(address, i);
        }
        return same;
    }
}
