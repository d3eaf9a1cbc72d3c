package dev.holdfast.core.txn;

/** A transaction that is in the way, and how far it had come when that was seen. */
public record Blocker(Transaction transaction, int progress) {
    boolean stillBlocks() {
        return !transaction.ended && transaction.progress.get() == progress;
    }
}
