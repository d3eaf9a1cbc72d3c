package dev.holdfast.core.page;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.BufferPool;
import dev.holdfast.core.memory.HeapShare;
import dev.holdfast.core.memory.NativeBuffer;
import dev.holdfast.core.memory.WorkingMemory;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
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
public final class PageCache implements WorkingMemory, AutoCloseable {
    /** The share of the budget that may lie idle in the buffer pool. */
    private static final int IDLE_SHARE = 8;

    private static final int READING_SHARE = 16;

    /**
     * The share of the budget that a thread may borrow while the cold pages are under another's
     * latch.
     */
    private static final int BORROWED_SHARE = 16;

    private final @Nullable DataFile dataFile;
    private final @Nullable WriteBehind writeBehind;
    private final long grantedBudget;

    /** Less than was granted, once the system has refused memory. */
    private volatile long budget;

    private volatile long usable;
    private final BufferPool buffers;
    private final BufferAllocator allocator;
    private final AtomicLong usedBytes = new AtomicLong();
    private final AtomicLong workingBytes = new AtomicLong();
    private final ThreadLocal<Boolean> budgetIgnored = ThreadLocal.withInitial(() -> false);

    private final AtomicLong dirtyBytes = new AtomicLong();
    private final HeapShare versionHeap = new HeapShare();
    private final List<Page> resident = new ArrayList<>();
    private int hand;

    /** The cache's time: the bytes of all pages that have come in so far. */
    private final AtomicLong admittedBytes = new AtomicLong();

    private Consumer<Throwable> onFailure = failure -> {};
    private volatile @Nullable SqlException writeFailure;

    /** Without a data file nothing can be evicted. */
    public PageCache(@Nullable DataFile dataFile, long budget) {
        this.dataFile = dataFile;
        this.writeBehind =
                dataFile == null
                        ? null
                        : new WriteBehind(dataFile, failure -> onFailure.accept(failure));
        this.grantedBudget = budget;
        this.budget = budget;
        this.usable = budget - budget / IDLE_SHARE;
        this.buffers = new BufferPool(budget / IDLE_SHARE);
        this.allocator = new RootAllocator(new VectorAccounting(), Long.MAX_VALUE);
    }

    /**
     * Sets the listener for a change that could not have its page and so stopped halfway. Called
     * before any page exists.
     */
    public void reportFailuresTo(Consumer<Throwable> listener) {
        onFailure = listener;
    }

    @Override
    public BufferAllocator allocator() {
        return allocator;
    }

    @Override
    public NativeBuffer lend(int bytes) {
        requireWorkingRoom(BufferPool.capacityFor(bytes));
        NativeBuffer lent = take(bytes);
        workingBytes.addAndGet(lent.capacity());
        return lent;
    }

    @Override
    public void takeBack(NativeBuffer lent) {
        workingBytes.addAndGet(-lent.capacity());
        give(lent);
    }

    @Override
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
        try {
            return new Page(this, latch, length);
        } catch (RuntimeException | Error e) {
            failMidChange(e);
            throw e;
        }
    }

    /**
     * Evicts until {@code bytes} more fit, or says why they cannot. A writer asks for 0 before it
     * adds pages. Where none can be evicted it is stopped early, which leaves room to read and
     * delete rows.
     */
    public void requireRoom(long bytes) {
        if (mustEvictFor(bytes)) {
            evictFor(bytes);
        }
    }

    /**
     * Room for a statement's own buffers. Pages that cannot be written, as on a full disk, stop
     * writers only: the buffers then come on top of them.
     */
    private void requireWorkingRoom(long bytes) {
        if (mustEvictFor(bytes)) {
            evictQuietly(bytes);
        }
    }

    /** Throws if no eviction could make the room. */
    private boolean mustEvictFor(long bytes) {
        long reserve = bytes == 0 && dataFile == null ? usable / READING_SHARE : 0;
        if (usedBytes.get() + bytes + reserve <= usable) {
            return false;
        }
        if (budgetIgnored.get()) {
            evictQuietly(bytes);
            return false;
        }
        // Pages that are pinned now, or under another thread's latch, go when their batch has
        // ended.
        if (dataFile == null || workingBytes.get() + bytes > usable) {
            throw noRoom();
        }
        return true;
    }

    /** The account of this database's row versions, which live in the heap. */
    public HeapShare versionHeap() {
        return versionHeap;
    }

    /** Runs work that must not fail for lack of room, such as an undo. */
    public void ignoringBudget(Runnable work) {
        boolean before = budgetIgnored.get();
        budgetIgnored.set(true);
        try {
            work.run();
        } finally {
            budgetIgnored.set(before);
        }
    }

    /** Waits for the writes in the background, and starts no more. */
    public void stopWriting() {
        if (writeBehind != null) {
            writeBehind.close();
        }
    }

    @Override
    public void close() {
        stopWriting();
        for (Page page : List.copyOf(resident)) {
            page.unload();
        }
        buffers.close();
        allocator.close();
    }

    DataFile dataFile() {
        return Objects.requireNonNull(dataFile, "the database is in memory");
    }

    boolean hasFile() {
        return dataFile != null;
    }

    WriteBehind writeBehind() {
        return Objects.requireNonNull(writeBehind, "the database is in memory");
    }

    NativeBuffer addResident(Page page, int bytes) {
        NativeBuffer buffer = take(bytes);
        admittedBytes.addAndGet(bytes);
        synchronized (this) {
            page.residentIndex = resident.size();
            resident.add(page);
        }
        return buffer;
    }

    void removeResident(Page page, NativeBuffer buffer) {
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
        evictQuietly(bytes);
        NativeBuffer buffer;
        try {
            buffer = buffers.take(bytes);
        } catch (SqlException refused) {
            shrinkBudget();
            evictQuietly(bytes);
            buffer = buffers.take(bytes);
        }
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

    /**
     * Runs a change that cannot be undone from its middle. If the JVM's heap or stack runs out
     * there, the store takes no more writes. The caller holds the latch, so that this is known
     * before anyone sees the pages.
     */
    public void changing(Runnable change) {
        try {
            change.run();
        } catch (VirtualMachineError e) {
            failMidChange(e);
            throw e;
        }
    }

    void failMidChange(Throwable failure) {
        onFailure.accept(failure);
    }

    void noteWriteFailure(SqlException failure) {
        writeFailure = failure;
    }

    /** Why a page could not be written for somebody who had no way to report it. */
    SqlException writeFailure() {
        return Objects.requireNonNull(writeFailure);
    }

    /**
     * Makes about what the system has given the budget, so that from now on the budget stops a
     * statement between two batches, where it can be undone.
     */
    private void shrinkBudget() {
        buffers.releaseUnused();
        long used = usedBytes.get();
        long margin = BufferPool.RESERVE_BYTES / 4;
        long affordable =
                dataFile == null
                        ? used + Math.min(margin, used / READING_SHARE)
                        : used - used / IDLE_SHARE;
        usable = Math.min(usable, Math.max(affordable, margin));
        budget = Math.min(budget, usable + margin);
    }

    private SqlException noRoom() {
        SqlException error = SqlState.OUT_OF_MEMORY.error("out of memory");
        return budget == grantedBudget
                ? error.withDetail(
                                "The statement needs more than the memory budget of "
                                        + (budget < 1 << 20
                                                ? (budget >> 10) + " kB."
                                                : (budget >> 20) + " MB."))
                        .withHint("Open the database with a larger memory budget.")
                : error.withDetail(
                                "The system gave only "
                                        + (usable >> 20)
                                        + " MB of the memory budget of "
                                        + (grantedBudget >> 20)
                                        + " MB.")
                        .withHint("Let the process have more memory.");
    }

    private void evictQuietly(long bytes) {
        try {
            evictFor(bytes);
        } catch (SqlException e) {
            noteWriteFailure(e);
        }
    }

    /**
     * Evicts what it can. A failed write is thrown only if the pages that need none do not make the
     * room.
     */
    private void evictFor(long bytes) {
        if (dataFile == null) {
            return;
        }
        // A thread that can reach only its own few pages would otherwise evict them at every fault.
        long borrowed = budget / BORROWED_SHARE;
        boolean blocked = sweep(usable - bytes, 1, borrowed / 2);
        sweep(usable - bytes + (blocked ? borrowed : 0), 2, 0);
    }

    /**
     * Evicts pages that have been unused for {@code age} until {@code target} is met, or some turns
     * of the clock find none. Returns whether a latch was in the way.
     */
    private boolean sweep(long target, int turns, long age) {
        SqlException failure = null;
        boolean blocked = false;
        for (int misses = 0; usedBytes.get() > target; ) {
            Page page = nextOnClock(misses++ / turns);
            if (page == null && failure != null && age == 0) {
                throw failure;
            } else if (page == null) {
                break;
            }
            if (!page.latch.tryHold()) {
                blocked = true;
                continue;
            }
            try (Latch held = page.latch) {
                long now = admittedBytes.get();
                misses = page.tryEvict(failure == null, now, now - age) ? 0 : misses;
            } catch (SqlException e) {
                failure = e;
            }
        }
        return blocked;
    }

    private synchronized @Nullable Page nextOnClock(int passed) {
        if (passed >= resident.size()) {
            return null;
        }
        hand = (hand + 1) % resident.size();
        return resident.get(hand);
    }

    private final class VectorAccounting implements AllocationListener {
        @Override
        public void onPreAllocation(long size) {
            requireWorkingRoom(size);
        }

        @Override
        public void onAllocation(long size) {
            usedBytes.addAndGet(size);
            workingBytes.addAndGet(size);
        }

        @Override
        public void onRelease(long size) {
            usedBytes.addAndGet(-size);
            workingBytes.addAndGet(-size);
        }
    }
}
