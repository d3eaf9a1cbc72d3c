package dev.holdfast.core.table;

import dev.holdfast.core.txn.Transaction;
import org.jspecify.annotations.Nullable;

/** Who created and who dropped a structure, which decides whether a checkpoint includes it. */
public final class Lifetime {
    private volatile @Nullable Transaction creator;
    private volatile @Nullable Transaction dropper;

    public void createdBy(@Nullable Transaction transaction) {
        creator = transaction;
    }

    public void droppedBy(@Nullable Transaction transaction) {
        dropper = transaction;
    }

    /**
     * Whether it is there for a transaction that has its table's lock, counting what that has yet
     * to drop.
     */
    public boolean existsFor(Transaction transaction) {
        Transaction created = creator;
        Transaction dropped = dropper;
        return (created == null || created == transaction || created.isLogged())
                && (dropped == null || !dropped.isLogged());
    }

    public boolean isDurable() {
        Transaction created = creator;
        Transaction dropped = dropper;
        return (created == null || created.isLogged()) && (dropped == null || !dropped.isLogged());
    }
}
