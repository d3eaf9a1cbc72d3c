package dev.holdfast.core.txn;

import org.jspecify.annotations.Nullable;

/**
 * The transactions that are in the way, each with how far it had come when that was seen. A waiter
 * needs all of them gone, and looks again when any of them moves.
 *
 * @param command the command of {@code transaction} that did what is in the way
 */
public record Blocker(Transaction transaction, int progress, int command, @Nullable Blocker next) {
    /** The command of a lock that no statement's undoing is known to free. */
    static final int NO_COMMAND = -1;

    /** These and the others. A transaction that is in both keeps this one's entry. */
    public Blocker and(Blocker others) {
        Blocker all = this;
        for (Blocker link = others; link != null; link = link.next) {
            if (!all.includes(link.transaction)) {
                all = new Blocker(link.transaction, link.progress, link.command, all);
            }
        }
        return all;
    }

    boolean stillBlocks() {
        for (Blocker link = this; link != null; link = link.next) {
            if (link.transaction.ended || link.transaction.progress.get() != link.progress) {
                return false;
            }
        }
        return true;
    }

    boolean overlaps(Blocker others) {
        for (Blocker link = others; link != null; link = link.next) {
            if (includes(link.transaction)) {
                return true;
            }
        }
        return false;
    }

    private boolean includes(Transaction wanted) {
        for (Blocker link = this; link != null; link = link.next) {
            if (link.transaction == wanted) {
                return true;
            }
        }
        return false;
    }
}
