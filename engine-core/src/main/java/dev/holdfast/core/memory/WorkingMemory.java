package dev.holdfast.core.memory;

import org.apache.arrow.memory.BufferAllocator;

/**
 * Memory that statements work in. It counts against a budget and cannot be evicted, so asking for
 * it may fail with 53200.
 */
public interface WorkingMemory {
    long budget();

    /** For vectors. */
    BufferAllocator allocator();

    /** A buffer with unspecified contents, if possible one that has been used before. */
    NativeBuffer lend(int bytes);

    void takeBack(NativeBuffer lent);
}
