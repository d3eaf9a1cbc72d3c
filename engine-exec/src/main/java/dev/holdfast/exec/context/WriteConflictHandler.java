package dev.holdfast.exec.context;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.RowLock;
import dev.holdfast.core.table.RowLocks;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.txn.WriteConflict;

/**
 * What one run of a statement does about rows that others have. It waits for them. If one has then
 * changed, the run is stale: it goes on only to lock the rest of its rows, so that the next run
 * finds them as it left them and a large statement is not starved by small ones.
 */
public final class WriteConflictHandler {
    private final Transaction transaction;
    private final boolean fixedSnapshot;
    private boolean stale;

    WriteConflictHandler(Transaction transaction, boolean fixedSnapshot) {
        this.transaction = transaction;
        this.fixedSnapshot = fixedSnapshot;
    }

    /**
     * Runs a change of rows that the statement's snapshot found. Returns false if the run is stale.
     *
     * @param lock the least that the change needs
     * @param change does nothing if it throws {@link WriteConflict}
     */
    public boolean write(Table table, int[] rows, int count, RowLock lock, Runnable change) {
        if (!stale && succeeds(change)) {
            return true;
        }
        RowLocks.lockWaiting(table, transaction, rows, count, lock);
        while (!stale) {
            try {
                change.run();
                return true;
            } catch (WriteConflict conflict) {
                requireRecoverable(conflict);
                stale = conflict.isCommitted();
                // An update has turned out to move a row whose key others share.
                if (!stale) {
                    transaction.await(conflict.blocker());
                }
            }
        }
        return false;
    }

    /** Runs a change without waiting, and returns whether it met no conflict. */
    public boolean succeeds(Runnable change) {
        try {
            change.run();
            return true;
        } catch (WriteConflict conflict) {
            requireRecoverable(conflict);
            return false;
        }
    }

    /** Notes that a row which the statement needs has changed since its snapshot. */
    public void markStale() {
        if (fixedSnapshot) {
            throw concurrentUpdate();
        }
        stale = true;
    }

    public boolean isStale() {
        return stale;
    }

    /** Starts the statement over if this run is stale. */
    public void requireFresh() {
        if (stale) {
            throw new StaleSnapshot();
        }
    }

    /**
     * Whether the transaction reads one snapshot throughout, so that starting over would not help.
     */
    public boolean hasFixedSnapshot() {
        return fixedSnapshot;
    }

    public void requireRecoverable(WriteConflict conflict) {
        if (fixedSnapshot && conflict.isCommitted()) {
            throw concurrentUpdate();
        }
    }

    public static SqlException concurrentUpdate() {
        return SqlState.SERIALIZATION_FAILURE
                .error("could not serialize access due to concurrent update")
                .withDetail("Another transaction changed the row after this one took its snapshot.")
                .withHint("Run the transaction again.");
    }
}
