package dev.holdfast.core.memory;

import java.util.concurrent.atomic.AtomicLong;
import org.apache.arrow.memory.util.MemoryUtil;
import org.jspecify.annotations.Nullable;

/**
 * A piece of off-heap memory, uninitialised, held by a Chronicle native store. Starting Chronicle
 * takes longer than all the work of a short run, so the first {@link #DIRECT_LIMIT} bytes that a
 * process holds come straight from the system.
 */
public final class NativeBuffer {
    /** It includes the reserve of {@link BufferPool}. */
    public static final int DIRECT_LIMIT = 96 << 20;

    private static final AtomicLong DIRECT_BYTES = new AtomicLong();
    private static volatile boolean chronicleStarted;

    private final @Nullable ChronicleStore store;
    private final long address;
    private final int capacity;
    private boolean freed;

    NativeBuffer(int capacity) {
        this.capacity = capacity;
        if (DIRECT_BYTES.get() + capacity <= DIRECT_LIMIT) {
            this.store = null;
            this.address = MemoryUtil.allocateMemory(capacity);
            DIRECT_BYTES.addAndGet(capacity);
        } else {
            this.store = newStore(capacity);
            this.address = store.address();
        }
    }

    private static ChronicleStore newStore(int capacity) {
        ChronicleStore store = new ChronicleStore(capacity);
        chronicleStarted = true;
        return store;
    }

    /** The bytes of all the process's buffers that have not been freed. */
    public static long allocatedBytes() {
        awaitFreed();
        return DIRECT_BYTES.get() + (chronicleStarted ? ChronicleStore.allocatedBytes() : 0);
    }

    public long address() {
        return address;
    }

    public int capacity() {
        return capacity;
    }

    void free() {
        if (freed) {
            throw new IllegalStateException("the buffer is already freed");
        }
        freed = true;
        if (store != null) {
            store.free();
        } else {
            MemoryUtil.freeMemory(address);
            DIRECT_BYTES.addAndGet(-capacity);
        }
    }

    /** Returns when the system has the memory of every buffer that was freed. */
    static void awaitFreed() {
        if (chronicleStarted) {
            ChronicleStore.awaitFreed();
        }
    }
}
