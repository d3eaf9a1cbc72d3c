package dev.holdfast.exec.load.partition;

import dev.holdfast.core.memory.Memory;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The keys that the rows of one table have under one rule. The top 8 bits of a key's hash choose
 * its partition, which is a list of blocks of entries:
 *
 * <pre>
 * head   8 bytes   the next 32 bits of the hash, and the row's line
 * tail   4 bytes   the last 24 bits of the hash, and the number of words; only if keys are exact
 * words  8 each    what it takes, beside the hash, to know the key
 * </pre>
 *
 * An integer needs no words, since no two have the same hash.
 */
public final class KeyPartitions {
    static final int COUNT = 256;
    static final int HEAD_BYTES = Long.BYTES;
    static final int EXACT_BYTES = HEAD_BYTES + Integer.BYTES;
    static final int MAX_WORDS = 0xFF;

    /** Takes the entries between two addresses. */
    interface BlockVisitor {
        void visit(long from, long to);
    }

    private record Block(long reference, int length) {}

    final BlockStore store;
    final boolean exact;
    private final List<List<Block>> blocks = new ArrayList<>();

    /** Keys must be {@code exact} if they are those of parents or of children. */
    public KeyPartitions(BlockStore store, boolean exact) {
        this.store = store;
        this.exact = exact;
        for (int i = 0; i < COUNT; i++) {
            blocks.add(new ArrayList<>(0));
        }
    }

    static int partition(long hash) {
        return (int) (hash >>> 56);
    }

    static long head(long hash, int line) {
        return hash >>> 24 << Integer.SIZE | Integer.toUnsignedLong(line);
    }

    static int tail(long hash, int words) {
        return (int) hash << Byte.SIZE | words;
    }

    static int hashOf(long head) {
        return (int) (head >>> Integer.SIZE);
    }

    static int wordsOf(int tail) {
        return tail & MAX_WORDS;
    }

    /** Where the exact entry at an address ends. */
    static long after(long entry) {
        return entry + EXACT_BYTES + (long) wordsOf(Memory.getInt(entry + HEAD_BYTES)) * Long.BYTES;
    }

    /** Gives up all the keys. */
    public synchronized void clear() {
        for (List<Block> partition : blocks) {
            for (Block block : partition) {
                store.release(block.reference);
            }
            partition.clear();
        }
    }

    synchronized void add(int partition, long address, int length) {
        blocks.get(partition).add(new Block(store.keep(address, length), length));
    }

    /** No fewer than the entries of a partition. */
    long mostEntries(int partition) {
        return bytes(partition) / (exact ? EXACT_BYTES : HEAD_BYTES);
    }

    long bytes(int partition) {
        long bytes = 0;
        for (Block block : blocks.get(partition)) {
            bytes += block.length;
        }
        return bytes;
    }

    void visit(int partition, ByteBuffer spare, BlockVisitor visitor) {
        for (Block block : blocks.get(partition)) {
            long address = store.read(block.reference, block.length, spare);
            visitor.visit(address, address + block.length);
        }
    }
}
