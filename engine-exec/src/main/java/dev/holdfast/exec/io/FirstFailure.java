package dev.holdfast.exec.io;

import org.jspecify.annotations.Nullable;

/**
 * Of the failures in the parts of a file that are read at once, keeps that of the earliest part.
 * Parts are begun in order, so it is the one that a single thread would have met.
 */
public final class FirstFailure {
    private volatile @Nullable Throwable failure;
    private long part = Long.MAX_VALUE;

    /** {@code thrown} is unchecked. */
    public synchronized void add(long failedPart, Throwable thrown) {
        if (failedPart < part) {
            part = failedPart;
            failure = thrown;
        }
    }

    public boolean exists() {
        return failure != null;
    }

    public void throwIfAny() {
        if (failure instanceof Error error) {
            throw error;
        } else if (failure instanceof RuntimeException exception) {
            throw exception;
        }
    }
}
