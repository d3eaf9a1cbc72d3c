package dev.holdfast.core.error;

import org.jspecify.annotations.Nullable;

/**
 * Lets code that is handed nothing but values see the cancel and the timeout of the statement that
 * its thread runs.
 */
public final class Cancellation {
    /** What can stop a statement. */
    public interface Source {
        /** Throws if the statement is to stop. */
        void check();
    }

    /** Work on a value of at most this many bytes is over too soon to be worth a check. */
    private static final int SHORT_VALUE = 512;

    private static final int STEPS_BETWEEN_CHECKS = 1 << 16;

    private static final ThreadLocal<@Nullable Source> CURRENT = new ThreadLocal<>();

    private Cancellation() {}

    /**
     * Makes a statement the one that this thread runs. Returns what to {@link #restore} afterwards.
     */
    public static @Nullable Source enter(Source statement) {
        Source outer = CURRENT.get();
        CURRENT.set(statement);
        return outer;
    }

    public static void restore(@Nullable Source outer) {
        CURRENT.set(outer);
    }

    /**
     * Checks the statement that this thread runs, if any. Whatever a change of pages or a rollback
     * calls, such as a type's hash and order, must not use it.
     */
    public static void check() {
        Source current = CURRENT.get();
        if (current != null) {
            current.check();
        }
    }

    /** As {@link #check}, before work that is in proportion to {@code size}. */
    public static void checkIfLong(int size) {
        if (size > SHORT_VALUE) {
            check();
        }
    }

    /**
     * For a loop that counts its steps, of a few nanoseconds each: {@code steps = checkAfter(steps
     * + more)}.
     */
    public static int checkAfter(int steps) {
        if (steps < STEPS_BETWEEN_CHECKS) {
            return steps;
        }
        check();
        return 0;
    }
}
