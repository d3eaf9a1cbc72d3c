package dev.holdfast.core.table;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Up to {@link RowIds#BLOCK_SLOTS} slots, with a chunk per column. Guarded by the table's latch.
 */
final class Block {
    final int number;
    final VersionChains versions = new VersionChains();
    private final Table table;

    /** A slot is occupied from the insert of its row until the purge. */
    long[] occupied = {};

    int occupiedCount;

    /** How many rows were purged since the heaps last gave up the bytes of free slots. */
    int vacatedCount;

    /** By column id. Where there is none, every row has the column's missing value. */
    @Nullable Chunk[] chunks = new Chunk[0];

    Block(Table table, int number) {
        this.table = table;
        this.number = number;
    }

    int capacity() {
        return occupied.length * Long.SIZE;
    }

    long occupiedIn(int group) {
        return group < occupied.length ? occupied[group] : 0;
    }

    boolean hasRoomForBytes() {
        for (Chunk chunk : chunks) {
            if (chunk != null && chunk.heapBytes() >= ByteHeap.FULL_BYTES) {
                return false;
            }
        }
        return true;
    }

    /**
     * A purge leaves the heaps alone. Once that is worth it, this lets a block of wide rows take
     * new ones again.
     */
    void reclaimBytes() {
        if (2 * vacatedCount < occupiedCount || hasRoomForBytes()) {
            return;
        }
        for (Chunk chunk : chunks) {
            if (chunk != null) {
                chunk.releaseBytes(occupied);
            }
        }
        vacatedCount = 0;
    }

    /** The first slot from {@code from} on that is occupied or, if {@code taken} is false, free. */
    int nextSlot(int from, boolean taken, int limit) {
        int slot = from;
        for (; slot < Math.min(limit, capacity()); slot = (slot | 63) + 1) {
            long word = (taken ? occupied[slot >>> 6] : ~occupied[slot >>> 6]) >>> slot;
            if (word != 0) {
                return Math.min(limit, slot + Long.numberOfTrailingZeros(word));
            }
        }
        return taken ? limit : Math.min(limit, slot);
    }

    /** Makes room for slots below {@code end}. The first block starts small and doubles. */
    void reserve(int end) {
        if (end <= capacity()) {
            return;
        }
        int capacity =
                number > 0 && hasRoomForBytes()
                        ? RowIds.BLOCK_SLOTS
                        : Math.max(Long.SIZE, Integer.highestOneBit(2 * end - 1));
        for (Chunk chunk : chunks) {
            if (chunk != null && chunk.capacity() < capacity) {
                chunk.grow(capacity);
            }
        }
        occupied = Arrays.copyOf(occupied, Bits.words(capacity));
    }

    void occupy(int group, long mask) {
        occupied[group] |= mask;
        occupiedCount += Long.bitCount(mask);
    }

    void vacate(int slot) {
        occupied[slot >>> 6] &= ~(1L << slot);
        vacatedCount++;
        if (--occupiedCount == 0) {
            free();
        }
    }

    @Nullable Chunk chunk(StoredColumn column) {
        return column.id() < chunks.length ? chunks[column.id()] : null;
    }

    /** The column's chunk, made if need be. */
    Chunk writable(StoredColumn column) {
        Chunk chunk = chunk(column);
        if (chunk == null) {
            chunk = new Chunk(table, column, capacity());
            if (column.missing() != null && occupiedCount > 0) {
                try (Arena arena = table.vectors().arena()) {
                    Vector missing = arena.vector(column.type());
                    missing.fill(0, capacity(), column.missing());
                    chunk.write(missing, 0, 0, capacity());
                } catch (RuntimeException e) {
                    chunk.free();
                    throw e;
                }
            }
            put(column, chunk);
        }
        return chunk;
    }

    void put(StoredColumn column, Chunk chunk) {
        if (column.id() >= chunks.length) {
            chunks = Arrays.copyOf(chunks, column.id() + 1);
        }
        chunks[column.id()] = chunk;
    }

    /** Reads a run of slots as the snapshot sees them, or as they are now if there is none. */
    void read(
            StoredColumn column,
            int slot,
            int count,
            @Nullable Snapshot snapshot,
            Vector target,
            int to) {
        Chunk chunk = chunk(column);
        if (chunk == null) {
            target.fill(to, count, column.missing());
        } else if (snapshot == null
                || !versions.hasUpdates()
                || !versions.hidesUpdates(slot, count, snapshot)) {
            chunk.read(slot, target, to, count);
        } else {
            for (int i = 0; i < count; i++) {
                table.latch().unpinAll();
                if (!versions.readImage(slot + i, column, snapshot, target, to + i)) {
                    chunk.read(slot + i, target, to + i, 1);
                }
            }
        }
    }

    /** Puts back the before-images of some of a group's slots, which lie from {@code start} on. */
    void restore(StoredColumn column, int group, long mask, Chunk images, int start) {
        int from = start;
        for (long rest = mask; rest != 0; ) {
            int first = Long.numberOfTrailingZeros(rest);
            int run = Long.numberOfTrailingZeros(~(rest >>> first));
            writable(column).copy(images, from, (group << 6) + first, run);
            from += run;
            rest &= ~(Bits.lowMask(run) << first);
        }
    }

    void drop(StoredColumn column) {
        Chunk chunk = chunk(column);
        if (chunk != null) {
            chunk.free();
            chunks[column.id()] = null;
        }
    }

    void writeSoon() {
        for (Chunk chunk : chunks) {
            if (chunk != null) {
                chunk.writeSoon();
            }
        }
    }

    void free() {
        for (Chunk chunk : chunks) {
            if (chunk != null) {
                chunk.free();
            }
        }
        chunks = new Chunk[0];
        occupied = new long[0];
        vacatedCount = 0;
    }
}
