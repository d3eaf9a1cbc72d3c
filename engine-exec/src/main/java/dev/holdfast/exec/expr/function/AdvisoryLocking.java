package dev.holdfast.exec.expr.function;

/** The advisory locks of a database, as one session sees them. */
public interface AdvisoryLocking {
    /** One bigint and a pair of integers never name the same lock. */
    record Key(long value, boolean pair) {}

    /** Returns whether it has the lock, which it always has if it {@code waits}. */
    boolean lock(Key key, boolean shared, boolean untilCommit, boolean waits);

    /**
     * Lets go once of a lock that the session holds beyond its transaction, and returns whether
     * there was one.
     */
    boolean unlock(Key key, boolean shared);

    void unlockAll();
}
