package dev.holdfast.exec.expr.function;

/** The sequences of a database, by OID, as one session sees them. */
public interface Sequences {
    long next(int oid);

    long current(int oid);

    /** The value that this session last took from any sequence. */
    long last();

    void set(int oid, long value, boolean handedOut);
}
