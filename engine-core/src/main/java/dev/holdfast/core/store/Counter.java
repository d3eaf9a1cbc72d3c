package dev.holdfast.core.store;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.table.Lifetime;
import dev.holdfast.core.txn.Transaction;
import java.util.Set;

/**
 * A number that no rollback takes back. It is durable with the next commit that uses it or writes
 * anything.
 */
public final class Counter {
    private final int id;
    private final Lifetime lifetime = new Lifetime();
    private final Set<Counter> unlogged;
    private long value;
    private boolean handedOut;

    /** How often it has been set, and how many of those times the log has. */
    private long version;

    private long loggedVersion;

    /** It is in {@code unlogged} while it is ahead of the log. */
    Counter(int id, Set<Counter> unlogged) {
        this.id = id;
        this.unlogged = unlogged;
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
        if (version == loggedVersion) {
            unlogged.add(this);
        }
        version++;
        this.value = value;
        this.handedOut = handedOut;
    }

    Lifetime lifetime() {
        return lifetime;
    }

    /** Returns the version that it has written. */
    synchronized long writeTo(ByteWriter out) {
        out.writeLong(value);
        out.writeBoolean(handedOut);
        return version;
    }

    synchronized void noteLogged(long written) {
        loggedVersion = written;
        if (version == written) {
            unlogged.remove(this);
        }
    }

    synchronized void readFrom(ByteReader in) {
        value = in.readLong();
        handedOut = in.readBoolean();
    }
}
