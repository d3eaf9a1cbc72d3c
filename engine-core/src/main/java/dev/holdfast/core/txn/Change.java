package dev.holdfast.core.txn;

/** One step of a transaction. Exactly one of the two methods is called, once. */
public interface Change {
    /** Takes the step back. Later steps have been undone already. */
    void undo();

    /** Drops what only older snapshots needed, now that all of them see the step. */
    void retire();

    /** About how many rows {@link #retire} takes out of their indexes. */
    default int rowsToPurge() {
        return 0;
    }

    /** A step in memory, which leaves nothing to retire. */
    static Change undoneBy(Runnable undo) {
        return new Change() {
            @Override
            public void undo() {
                undo.run();
            }

            @Override
            public void retire() {}
        };
    }
}
