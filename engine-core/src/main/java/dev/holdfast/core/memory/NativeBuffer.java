package dev.holdfast.core.memory;

import java.util.logging.Level;
import java.util.logging.Logger;
import net.openhft.chronicle.bytes.BytesStore;
import net.openhft.chronicle.core.io.BackgroundResourceReleaser;

/** A piece of off-heap memory, uninitialised, held by a Chronicle native store. */
public final class NativeBuffer {
    /**
     * Chronicle warns here that it cannot clean mapped buffers, which we never use. The field keeps
     * the logger, and so its level, from being collected.
     */
    private static final Logger CLEANER_LOG =
            Logger.getLogger(
                    "net.openhft.chronicle.core.internal.cleaner.ReflectionBasedByteBufferCleanerService");

    static {
        CLEANER_LOG.setLevel(Level.OFF);
    }

    private final BytesStore<?, Void> store;
    private final long address;
    private final int capacity;

    NativeBuffer(int capacity) {
        this.store = BytesStore.lazyNativeBytesStoreWithFixedCapacity(capacity);
        this.address = store.addressForWrite(0);
        this.capacity = capacity;
    }

    public long address() {
        return address;
    }

    public int capacity() {
        return capacity;
    }

    void free() {
        store.releaseLast();
    }

    /** Chronicle frees large buffers on a thread of its own. This returns when it has caught up. */
    static void awaitFreed() {
        BackgroundResourceReleaser.releasePendingResources();
    }
}
