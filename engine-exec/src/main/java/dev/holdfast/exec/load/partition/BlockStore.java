package dev.holdfast.exec.load.partition;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.VectorPool;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The blocks that hold keys: off the heap up to a budget, and in a temporary file beyond it. Memory
 * is used again, since its first touch is slow. Any thread may call it.
 *
 * <p>A full block is known by a reference, which is its address, or else the complement of its
 * place in the file.
 */
public final class BlockStore implements AutoCloseable {
    private static final int SMALLEST_BLOCK = 256;
    private static final int LARGEST_BLOCK = 8 << 10;
    private static final int BLOCKS_PER_SLAB = 256;

    /**
     * Blocks fill at one pace. A power of two apart, they would compete for the same few lines of
     * the cache.
     */
    private static final int STAGGER = 64;

    /** The blocks that are being filled may take one part in this many of the budget. */
    private static final int OPEN_SHARE = 4;

    final int blockBytes;
    private final Arena arena;
    private final long budget;
    private long[] free = new long[BLOCKS_PER_SLAB];
    private int freeCount;
    private long slab;
    private int leftInSlab;
    private long fullBytes;
    private @Nullable SpillFile file;

    /** {@code writers} is how many {@link KeyWriter}s there are at most at one time. */
    public BlockStore(VectorPool memory, long budget, int writers) {
        long share = budget / OPEN_SHARE / KeyPartitions.COUNT / Math.max(1, writers);
        this.blockBytes =
                (int)
                        Math.max(
                                SMALLEST_BLOCK,
                                Math.min(LARGEST_BLOCK, Long.highestOneBit(share)) - STAGGER);
        this.arena = memory.arena();
        this.budget =
                budget
                        - Math.min(
                                budget / OPEN_SHARE,
                                (long) blockBytes * KeyPartitions.COUNT * writers);
    }

    /** The address of an empty block. */
    synchronized long take() {
        if (freeCount > 0) {
            return free[--freeCount];
        }
        if (leftInSlab == 0) {
            slab = arena.bytes(BLOCKS_PER_SLAB * blockBytes);
            leftInSlab = BLOCKS_PER_SLAB;
        }
        return slab + (long) (BLOCKS_PER_SLAB - leftInSlab--) * blockBytes;
    }

    /** Takes over a block that has {@code length} bytes, and returns its reference. */
    synchronized long keep(long address, int length) {
        if (fullBytes + blockBytes <= budget) {
            fullBytes += blockBytes;
            return address;
        }
        if (file == null) {
            file = new SpillFile();
        }
        long place = file.append(address, length);
        recycle(address);
        return ~place;
    }

    /** The address of a block's bytes, which may be that of {@code spare}, a direct buffer. */
    long read(long reference, int length, ByteBuffer spare) {
        if (reference >= 0) {
            return reference;
        }
        Objects.requireNonNull(file).read(~reference, spare.clear().limit(length));
        return Memory.addressOf(spare);
    }

    synchronized void release(long reference) {
        if (reference >= 0) {
            fullBytes -= blockBytes;
            recycle(reference);
        }
    }

    @Override
    public synchronized void close() {
        try (arena) {
            if (file != null) {
                file.close();
            }
        }
    }

    private void recycle(long address) {
        if (freeCount == free.length) {
            free = Arrays.copyOf(free, 2 * freeCount);
        }
        free[freeCount++] = address;
    }
}
