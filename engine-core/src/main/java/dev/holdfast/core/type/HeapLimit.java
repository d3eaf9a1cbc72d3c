package dev.holdfast.core.type;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;

/**
 * Keeps the work on one value from filling the heap, where running out could fail any thread at any
 * point. Whatever builds objects in proportion to a value counts them first, and asks here.
 */
public final class HeapLimit {
    /** About how much heap a boxed part of a value takes beside its bytes. */
    private static final int OBJECT_BYTES = 48;

    private static final long HEAP = Runtime.getRuntime().maxMemory();

    /** Less than this is taken without a look at the heap. */
    private static final long SMALL = Math.max(HEAP / 128, 1 << 18);

    private static final int OBJECTS_BETWEEN_CHECKS = 1 << 12;

    private HeapLimit() {}

    /**
     * Refuses a value that is about to be taken apart into this many objects, which hold {@code
     * bytes} between them.
     */
    public static void requireObjects(long objects, long bytes) {
        long needed = objects * OBJECT_BYTES + bytes;
        if (needed > HEAP / 3) {
            throw tooLarge(
                    objects == 0
                            ? "A text of " + bytes + " bytes"
                            : "A value of " + objects + " parts",
                    "a third");
        }
        if (needed > SMALL) {
            requireFree(needed);
        }
    }

    /** Whether that many objects are too few to be worth counting exactly. */
    public static boolean isSmall(long objects) {
        return objects * OBJECT_BYTES <= SMALL;
    }

    /**
     * Called with the count so far by a loop that makes objects. Other threads may have taken the
     * room that it was granted, and its statement may have been stopped.
     */
    public static void built(int objects) {
        if ((objects + 1) % OBJECTS_BETWEEN_CHECKS == 0) {
            Cancellation.check();
            if (!isSmall(objects)) {
                requireFree(0);
            }
        }
    }

    /** One value may take a sixteenth of the heap, since working on it makes a few copies. */
    static void requireValue(long bytes) {
        if (bytes > HEAP / 16) {
            throw tooLarge("A value of " + bytes + " bytes", "a sixteenth");
        }
        if (bytes > SMALL) {
            requireFree(2 * bytes);
        }
    }

    /**
     * Leaves an eighth of the heap to other threads. What counts as used may be garbage, so a
     * refusal waits for a collection, as the JDK's own limit on direct buffers does. More is asked
     * after one, so that they cannot follow closely.
     */
    private static void requireFree(long bytes) {
        if (free() < bytes + HEAP / 8) {
            System.gc();
            if (free() < bytes + HEAP / 6) {
                throw outOfMemory("The JVM's heap has too little room left for a large value.");
            }
        }
    }

    private static long free() {
        Runtime runtime = Runtime.getRuntime();
        return HEAP - runtime.totalMemory() + runtime.freeMemory();
    }

    private static SqlException tooLarge(String what, String share) {
        return outOfMemory(what + " needs more than " + share + " of the JVM's heap.");
    }

    private static SqlException outOfMemory(String detail) {
        return SqlState.OUT_OF_MEMORY
                .error("out of memory")
                .withDetail(detail)
                .withHint("Give the JVM a larger heap.")
                .blamingValue();
    }
}
