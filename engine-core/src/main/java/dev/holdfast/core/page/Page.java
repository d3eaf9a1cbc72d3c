package dev.holdfast.core.page;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.memory.NativeBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Bytes that are in memory, in the data file, or both. Every method needs the owner's latch, and an
 * address is good only while the page is pinned: see {@link Latch}.
 */
public final class Page {
    private final PageCache cache;
    final Latch latch;
    private int length;
    private @Nullable NativeBuffer buffer;
    private long address;
    private long epoch;

    /** The last version given a place in the file. */
    private @Nullable Extent extent;

    /** Whether memory is newer than {@link #extent}. */
    private boolean dirty;

    /** The epoch at which the eviction clock last passed. */
    private long epochAtSweep;

    private long lastFoundUsed;

    /** The page's place among the resident ones. Guarded by the cache. */
    int residentIndex;

    Page(PageCache cache, Latch latch, int length) {
        this.cache = cache;
        this.latch = latch;
        this.length = length;
        this.epoch = latch.epoch;
        adopt(cache.addResident(this, length));
        markDirty();
    }

    Page(PageCache cache, Latch latch, Extent extent) {
        this.cache = cache;
        this.latch = latch;
        this.length = extent.length;
        this.extent = extent;
    }

    public int length() {
        return length;
    }

    /** Pins the page and returns its address. */
    public long read() {
        epoch = latch.epoch;
        return address != 0 ? address : load();
    }

    /** Pins the page for a change and returns its address. */
    public long write() {
        if (dirty) {
            return read();
        }
        long at;
        try {
            at = read();
        } catch (RuntimeException | Error e) {
            cache.failMidChange(e);
            throw e;
        }
        finishCheckpointWrite();
        markDirty();
        return at;
    }

    /** The address if the page is in memory, else 0. Good until the next page is touched. */
    public long peek() {
        return address;
    }

    /**
     * Changes the length, keeping the bytes; new ones are unspecified. If the page must move, it
     * gets room for {@code expected} bytes. Returns the address, as {@link #write} does.
     */
    public long resize(int newLength, int expected) {
        write();
        NativeBuffer old = Objects.requireNonNull(buffer);
        if (newLength > old.capacity()) {
            try {
                adopt(cache.take(Math.max(newLength, expected)));
            } catch (RuntimeException | Error e) {
                cache.failMidChange(e);
                throw e;
            }
            Memory.copy(old.address(), address, length);
            cache.give(old);
        }
        cache.addDirtyBytes(newLength - length);
        length = newLength;
        return address;
    }

    public void free() {
        finishCheckpointWrite();
        markClean();
        unload();
        releaseExtent();
    }

    /** Names the page's present bytes for a checkpoint. They are written before they change. */
    Extent freeze() {
        if (dirty || extent == null) {
            releaseExtent();
            extent = cache.dataFile().allocate(length);
            extent.source = address;
            markClean();
        }
        return extent;
    }

    /**
     * Copies the file's version to an earlier place, if there is one, and says whether there was.
     */
    boolean moveForward() {
        Extent old = extent;
        Extent earlier =
                dirty || old == null || !old.written ? null : cache.dataFile().allocateBefore(old);
        if (old == null || earlier == null) {
            return false;
        }
        Extent unused = earlier;
        try {
            cache.dataFile().copy(old, cache.dataFile(), earlier);
            extent = earlier;
            unused = old;
        } finally {
            cache.dataFile().release(unused);
        }
        return true;
    }

    /**
     * Says that the page is unlikely to change again, so that it may be written in the background.
     */
    public void writeSoon() {
        if (dirty && cache.hasFile()) {
            cache.writeBehind().writeSoon(freeze());
        }
    }

    /**
     * Frees the memory if the page is unpinned, and no call since the cache's time {@code
     * unusedSince} has found it used.
     */
    boolean tryEvict(boolean mayWrite, long now, long unusedSince) {
        boolean used = epoch != epochAtSweep;
        epochAtSweep = epoch;
        lastFoundUsed = used ? now : lastFoundUsed;
        if (address == 0
                || used
                || lastFoundUsed > unusedSince
                || epoch == latch.epoch
                || (!mayWrite && !isStored())) {
            return false;
        }
        flush();
        unload();
        return true;
    }

    /** Makes the file's version current. */
    private void flush() {
        if (dirty) {
            Extent fresh = cache.dataFile().allocate(length);
            try {
                cache.dataFile().write(fresh, address);
            } catch (RuntimeException | Error e) {
                cache.dataFile().release(fresh);
                throw e;
            }
            releaseExtent();
            extent = fresh;
            markClean();
        } else if (extent != null) {
            cache.writeBehind().write(extent);
        }
    }

    void unload() {
        if (buffer != null) {
            cache.removeResident(this, buffer);
            buffer = null;
            address = 0;
        }
    }

    private boolean isStored() {
        return !dirty && extent != null && extent.written;
    }

    private void finishCheckpointWrite() {
        if (extent != null && !extent.written) {
            try {
                cache.writeBehind().write(extent);
            } catch (SqlException e) {
                // The change in hand must not fail halfway. The checkpoint fails instead.
                cache.noteWriteFailure(e);
                extent.abandonWrite();
            }
        }
    }

    private long load() {
        Extent stored = Objects.requireNonNull(extent, "the page was freed");
        adopt(cache.addResident(this, length));
        try {
            cache.dataFile().read(stored, address);
        } catch (RuntimeException | Error e) {
            unload();
            throw e;
        }
        return address;
    }

    private void adopt(NativeBuffer memory) {
        buffer = memory;
        address = memory.address();
    }

    private void releaseExtent() {
        Extent old = extent;
        extent = null;
        if (old != null) {
            cache.dataFile().release(old);
        }
    }

    private void markDirty() {
        dirty = true;
        cache.addDirtyBytes(length);
    }

    private void markClean() {
        if (dirty) {
            dirty = false;
            cache.addDirtyBytes(-length);
        }
    }
}
