package dev.holdfast.core.store;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.table.Lifetime;
import dev.holdfast.core.txn.Transaction;

/** A number that no rollback takes back. A commit makes the counters that it used durable. */
public final class Counter {
    private final int id;
    private final Lifetime lifetime = new Lifetime();
    private long value;
    private boolean handedOut;

    Counter(int id) {
        this.id = id;
    }

    public int id() {
        return id;
    }

    /** To read and then set in one step, synchronize on the counter. */
    public synchronized long value() {
        return value;
    }

    /** Whether {@link #value} has been used, or is the next to be. */
    public synchronized boolean isHandedOut() {
        return handedOut;
    }

    public synchronized void set(Transaction transaction, long value, boolean handedOut) {
        transaction.useCounter(id);
        this.value = value;
        this.handedOut = handedOut;
    }

    Lifetime lifetime() {
        return lifetime;
    }

    synchronized void writeTo(ByteWriter out) {
        out.writeLong(value);
        out.writeBoolean(handedOut);
    }

    synchronized void readFrom(ByteReader in) {
        value = in.readLong();
        handedOut = in.readBoolean();
    }
}
