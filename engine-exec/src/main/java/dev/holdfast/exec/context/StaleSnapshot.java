package dev.holdfast.exec.context;

/**
 * A row changed after the statement's snapshot. The statement starts over, and keeps its row locks.
 */
public final class StaleSnapshot extends RuntimeException {
    StaleSnapshot() {
        super(null, null, false, false);
    }
}
