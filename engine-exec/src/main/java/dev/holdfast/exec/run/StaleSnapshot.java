package dev.holdfast.exec.run;

/**
 * A row changed after the statement's snapshot. The statement starts over, and keeps its row locks.
 */
final class StaleSnapshot extends RuntimeException {
    StaleSnapshot() {
        super(null, null, false, false);
    }
}
