package dev.holdfast.core.index;

import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import org.jspecify.annotations.Nullable;

/**
 * The deletions of some rows, reduced to what a snapshot must see in order to see them all.
 *
 * <p>A committed deletion is final. Uncommitted ones are all of one transaction, which undoes its
 * changes newest first. So while the newest of them stands, they all do. Once it has been undone or
 * retired, nothing is known any more and no snapshot passes.
 *
 * @param stamp the newest commit among them
 * @param uncommitted the newest of those that were not committed when they were found
 */
public record Deletions(long stamp, @Nullable Step uncommitted) {
    static final Deletions NONE = new Deletions(0, null);

    /** A change that deleted rows. */
    public interface Step {
        Transaction transaction();

        /** Its place among its transaction's changes. */
        long sequence();

        /** Whether it has been undone or retired. */
        boolean isFinished();

        boolean isSeenBy(Snapshot snapshot);
    }

    public static Deletions of(Step step) {
        return step.transaction().isCommitted()
                ? new Deletions(step.transaction().commitStamp(), null)
                : new Deletions(0, step);
    }

    boolean areSeenBy(Snapshot snapshot) {
        return stamp <= snapshot.stamp()
                && (uncommitted == null
                        || (!uncommitted.isFinished() && uncommitted.isSeenBy(snapshot)));
    }

    boolean areCommitted() {
        return uncommitted == null || uncommitted.transaction().isCommitted();
    }

    /**
     * Both must be seen by one snapshot. What is still uncommitted is then its own transaction's.
     */
    Deletions and(Deletions other) {
        Step own = areCommitted() ? null : uncommitted;
        Step others = other.areCommitted() ? null : other.uncommitted;
        return new Deletions(
                Math.max(newestCommit(), other.newestCommit()),
                own == null || (others != null && others.sequence() > own.sequence())
                        ? others
                        : own);
    }

    private long newestCommit() {
        return uncommitted != null && areCommitted()
                ? Math.max(stamp, uncommitted.transaction().commitStamp())
                : stamp;
    }
}
