package dev.holdfast.core.page;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.BufferPool;
import dev.holdfast.core.memory.NativeBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.apache.arrow.memory.AllocationListener;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.jspecify.annotations.Nullable;

/**
 * Keeps pages and vectors within one memory budget, evicting pages by the clock algorithm.
 *
 * <p>Reading a page never fails for lack of room, since an undo may depend on it. The budget may so
 * be exceeded by what one batch pins, and {@link #requireRoom} then stops the next batch.
 */
public final class PageCache implements AutoCloseable {
    /** The share of the budget that may lie idle in the buffer pool. */
    private static final int IDLE_SHARE = 8;

    private final @Nullable DataFile dataFile;
    private final long budget;
    private final long usable;
    private final BufferPool buffers;
    private final BufferAllocator allocator;
    private final AtomicLong usedBytes = new AtomicLong();
    private final AtomicLong dirtyBytes = new AtomicLong();
    private final List<Page> resident = new ArrayList<>();
    private int hand;
    private volatile @Nullable SqlException writeFailure;

    /** Without a data file nothing can be evicted. */
    public PageCache(@Nullable DataFile dataFile, long budget) {
        this.dataFile = dataFile;
        this.budget = budget;
        this.usable = budget - budget / IDLE_SHARE;
        this.buffers = new BufferPool(budget / IDLE_SHARE);
        this.allocator = new RootAllocator(new VectorAccounting(), Long.MAX_VALUE);
    }

    /** The allocator whose vectors count against the budget. */
    public BufferAllocator allocator() {
        return allocator;
    }

    public long budget() {
        return budget;
    }

    public long usedBytes() {
        return usedBytes.get();
    }

    /** What a checkpoint would have to write now. */
    public long dirtyBytes() {
        return dirtyBytes.get();
    }

    /** A pinned page with unspecified contents. The caller holds {@code latch}. */
    public Page allocate(Latch latch, int length) {
        return new Page(this, latch, length);
    }

    /** Evicts until {@code bytes} more fit, or says why they cannot. */
    public void requireRoom(long bytes) {
        for (int attempt = 0; !evictFor(bytes); attempt++) {
            // Pages under another thread's latch come free when its batch ends.
            if (dataFile == null || attempt == 200) {
                throw SqlState.OUT_OF_MEMORY
                        .error("out of memory")
                        .withDetail(
                                "The statement needs more than the memory budget of "
                                        + (budget >> 20)
                                        + " MB.")
                        .withHint("Open the database with a larger memory budget.");
            }
            LockSupport.parkNanos(1_000_000);
        }
    }

    @Override
    public void close() {
        for (Page page : List.copyOf(resident)) {
            page.unload();
        }
        buffers.close();
        allocator.close();
    }

    DataFile dataFile() {
        return Objects.requireNonNull(dataFile, "the database is in memory");
    }

    NativeBuffer admit(Page page, int bytes) {
        NativeBuffer buffer = take(bytes);
        synchronized (this) {
            page.residentIndex = resident.size();
            resident.add(page);
        }
        return buffer;
    }

    void dismiss(Page page, NativeBuffer buffer) {
        synchronized (this) {
            Page last = resident.remove(resident.size() - 1);
            if (last != page) {
                last.residentIndex = page.residentIndex;
                resident.set(last.residentIndex, last);
            }
        }
        give(buffer);
    }

    NativeBuffer take(int bytes) {
        try {
            evictFor(bytes);
        } catch (SqlException e) {
            noteWriteFailure(e);
        }
        NativeBuffer buffer = buffers.take(bytes);
        usedBytes.addAndGet(buffer.capacity());
        return buffer;
    }

    void give(NativeBuffer buffer) {
        usedBytes.addAndGet(-buffer.capacity());
        buffers.give(buffer);
    }

    void addDirtyBytes(long bytes) {
        dirtyBytes.addAndGet(bytes);
    }

    void noteWriteFailure(SqlException failure) {
        writeFailure = failure;
    }

    /** Why a page could not be written for somebody who had no way to report it. */
    SqlException writeFailure() {
        return Objects.requireNonNull(writeFailure);
    }

    private boolean evictFor(long bytes) {
        // Two turns of the clock: the first may only note which pages were used.
        for (int misses = 0; usedBytes.get() + bytes > usable; ) {
            Page page;
            synchronized (this) {
                if (dataFile == null || misses >= 2 * resident.size()) {
                    return false;
                }
                hand = (hand + 1) % resident.size();
                page = resident.get(hand);
            }
            misses++;
            if (page.latch.tryHold()) {
                try (Latch held = page.latch) {
                    misses = page.tryEvict() ? 0 : misses;
                }
            }
        }
        return true;
    }

    private final class VectorAccounting implements AllocationListener {
        @Override
        public void onPreAllocation(long size) {
            requireRoom(size);
        }

        @Override
        public void onAllocation(long size) {
            usedBytes.addAndGet(size);
        }

        @Override
        public void onRelease(long size) {
            usedBytes.addAndGet(-size);
        }
    }
}
