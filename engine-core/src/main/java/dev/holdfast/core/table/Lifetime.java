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

    public boolean isCreatedBy(Transaction transaction) {
        return creator == transaction;
    }

    public void handOver(Transaction from, Transaction to) {
        if (creator == from) {
            creator = to;
        }
    }

    /** Whether a durable commit has dropped it. */
    public boolean isDropped() {
        Transaction dropped = dropper;
        return dropped != null && dropped.isLogged();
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
        return (created == null || created == transaction || created.isLogged()) && !isDropped();
    }

    public boolean isDurable() {
        Transaction created = creator;
        return (created == null || created.isLogged()) && !isDropped();
    }
}
