package dev.holdfast.durability;

import java.nio.ByteBuffer;

/**
 * A call that changed a simulated disk. Files are known by number, since a name can be deleted and
 * used again.
 */
sealed interface DiskEvent {
    /** A change of the directory; a file of -1 deletes the name. */
    record Link(String name, int file) implements DiskEvent {}

    record SyncDirectory() implements DiskEvent {}

    record Write(int file, int offset, ByteBuffer bytes) implements DiskEvent {}

    record Truncate(int file, int size) implements DiskEvent {}

    /**
     * After a sync that failed, the earlier writes stay readable, but no later sync stores them.
     */
    record Sync(int file, String name, boolean failed) implements DiskEvent {}
}
