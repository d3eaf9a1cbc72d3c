package dev.holdfast.core.memory;

import dev.holdfast.core.error.SqlState;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Keeps row versions from filling the heap, where running out could fail any thread at any point.
 */
public final class HeapShare {
    private static final long LIMIT = Runtime.getRuntime().maxMemory() / 3 * 2;

    private final AtomicLong bytes = new AtomicLong();

    public void add(long more) {
        bytes.addAndGet(more);
    }

    public void requireRoom() {
        if (bytes.get() > LIMIT) {
            throw SqlState.OUT_OF_MEMORY
                    .error("out of memory")
                    .withDetail("The versions of rows fill two thirds of the JVM's heap.")
                    .withHint(
                            "Commit more often, change more rows with each statement, end long readers, or give the JVM a larger heap.");
        }
    }
}
