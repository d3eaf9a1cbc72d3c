package dev.holdfast.exec.context;

import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.store.Counter;
import dev.holdfast.core.txn.LockMode;
import dev.holdfast.exec.expr.function.Sequences;
import org.jspecify.annotations.Nullable;

/** Takes values from sequences for one statement. */
record SessionSequences(TableAccess tables, SessionState session) implements Sequences {
    @Override
    public Position position(int oid) {
        Counter counter = counter(lock(oid));
        synchronized (counter) {
            return new Position(counter.value(), counter.isHandedOut());
        }
    }

    @Override
    public long next(int oid) {
        tables.requireWritable("nextval()");
        SequenceDef sequence = lock(oid);
        Counter counter = counter(sequence);
        long value;
        synchronized (counter) {
            value = counter.isHandedOut() ? after(counter.value(), sequence) : counter.value();
            counter.set(tables.transaction(), value, true);
        }
        session.sequenceValues.put(oid, value);
        session.lastSequence = oid;
        return value;
    }

    @Override
    public long current(int oid) {
        return taken(
                oid,
                "currval of sequence \"" + sequence(oid, tables.catalog().find(oid)).name() + "\"");
    }

    @Override
    public long last() {
        return taken(session.lastSequence, "lastval");
    }

    @Override
    public void set(int oid, long value, boolean handedOut) {
        tables.requireWritable("setval()");
        SequenceDef sequence = lock(oid);
        SequenceDef.Range range = sequence.range();
        if (value < range.min() || value > range.max()) {
            throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error(
                    "setval: value "
                            + value
                            + " is out of bounds for sequence \""
                            + sequence.name()
                            + "\" ("
                            + range.min()
                            + ".."
                            + range.max()
                            + ")");
        }
        counter(sequence).set(tables.transaction(), value, handedOut);
        if (handedOut) {
            session.sequenceValues.put(oid, value);
        }
    }

    /** The last value that anyone has taken, or null. */
    @Nullable Long lastGiven(int oid) {
        Counter counter = counter(lock(oid));
        synchronized (counter) {
            return counter.isHandedOut() ? Long.valueOf(counter.value()) : null;
        }
    }

    private long taken(int oid, String what) {
        Long value = session.sequenceValues.get(oid);
        if (value == null) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(
                    what + " is not yet defined in this session");
        }
        return value;
    }

    static long after(long value, SequenceDef sequence) {
        SequenceDef.Range range = sequence.range();
        boolean rising = range.increment() > 0;
        long next = value + range.increment();
        if ((next > value) == rising && next >= range.min() && next <= range.max()) {
            return next;
        }
        if (!range.cycle()) {
            throw SqlState.SEQUENCE_LIMIT_EXCEEDED.error(
                    "nextval: reached "
                            + (rising ? "maximum" : "minimum")
                            + " value of sequence \""
                            + sequence.name()
                            + "\" ("
                            + (rising ? range.max() : range.min())
                            + ")");
        }
        return rising ? range.min() : range.max();
    }

    /**
     * Keeps the sequence as it is until the transaction ends, and returns it. ALTER copies the
     * counter to a new one, so nothing may be drawn from the old one after that. The statement may
     * have been bound before such a change, and so goes by the newest definition and not by its own
     * catalog.
     */
    SequenceDef lock(int oid) {
        tables.transaction().lock(oid, LockMode.SHARED);
        return sequence(oid, tables.owner.overlay().find(oid, tables.owner.committed().get()));
    }

    private static SequenceDef sequence(int oid, @Nullable Definition found) {
        if (found instanceof SequenceDef sequence) {
            return sequence;
        }
        throw SqlState.UNDEFINED_TABLE.error("there is no sequence with OID " + oid);
    }

    Counter counter(SequenceDef sequence) {
        return tables.owner.store().structures().counter(sequence.storeId());
    }
}
