package dev.holdfast.exec.expr.function;

/** The sequences of a database, by OID, as one session sees them. */
public interface Sequences {
    /** Where a sequence stands: its value, and whether that has been used or is the next to be. */
    record Position(long value, boolean handedOut) {}

    Position position(int oid);

    long next(int oid);

    long current(int oid);

    /** The value that this session last took from any sequence. */
    long last();

    void set(int oid, long value, boolean handedOut);
}
