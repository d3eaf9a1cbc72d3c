package dev.holdfast.core.txn;

/**
 * An MVCC snapshot: the commits up to {@code stamp}, and the writes of {@code transaction} before
 * {@code command}.
 */
public record Snapshot(Transaction transaction, long stamp, int command) {
    /** Sees every commit and all of its own transaction's writes. It need not be held. */
    public static Snapshot latest(Transaction transaction) {
        return new Snapshot(transaction, Long.MAX_VALUE - 1, Integer.MAX_VALUE);
    }

    public boolean sees(Transaction writer, int writerCommand) {
        return writer == transaction ? writerCommand < command : writer.commitStamp() <= stamp;
    }
}
