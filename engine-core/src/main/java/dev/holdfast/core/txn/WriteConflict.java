package dev.holdfast.core.txn;

/**
 * Another transaction holds a row, or has changed it since the snapshot. The statement is undone.
 */
public final class WriteConflict extends RuntimeException {
    private final Blocker blocker;
    private final boolean committed;

    public WriteConflict(Blocker blocker, boolean committed) {
        super(null, null, false, false);
        this.blocker = blocker;
        this.committed = committed;
    }

    public Blocker blocker() {
        return blocker;
    }

    /** Whether the change is final, so that only a newer snapshot can get past it. */
    public boolean isCommitted() {
        return committed;
    }
}
