package dev.holdfast.core.memory;

import net.openhft.chronicle.bytes.BytesStore;
import net.openhft.chronicle.core.io.BackgroundResourceReleaser;

/** A piece of off-heap memory, uninitialised, held by a Chronicle native store. */
public final class NativeBuffer {
    static {
        ChronicleSetup.start();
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

    /**
     * Where the program has started Chronicle itself, that frees large buffers on a thread of its
     * own. This returns when it has caught up.
     */
    static void awaitFreed() {
        BackgroundResourceReleaser.releasePendingResources();
    }
}
