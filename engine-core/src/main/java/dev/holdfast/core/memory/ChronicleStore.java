package dev.holdfast.core.memory;

import net.openhft.chronicle.bytes.BytesStore;
import net.openhft.chronicle.core.OS;
import net.openhft.chronicle.core.io.BackgroundResourceReleaser;

/** A Chronicle native store. Making the first one starts Chronicle. */
final class ChronicleStore {
    static {
        ChronicleSetup.start();
    }

    private final BytesStore<?, Void> store;

    ChronicleStore(int capacity) {
        this.store = BytesStore.lazyNativeBytesStoreWithFixedCapacity(capacity);
    }

    long address() {
        return store.addressForWrite(0);
    }

    void free() {
        store.releaseLast();
    }

    static long allocatedBytes() {
        return OS.memory().nativeMemoryUsed();
    }

    /**
     * Where the program has started Chronicle itself, that frees large buffers on a thread of its
     * own. This returns when it has caught up.
     */
    static void awaitFreed() {
        BackgroundResourceReleaser.releasePendingResources();
    }
}
