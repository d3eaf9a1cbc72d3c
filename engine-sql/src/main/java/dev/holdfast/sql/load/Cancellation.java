package dev.holdfast.sql.load;

import dev.holdfast.sql.session.SqlSession;

/** How a check or a load is stopped from outside. */
public interface Cancellation {
    /** Names the session whose statement is to be cancelled. */
    void watch(SqlSession session);

    /** Throws if the run is to stop. */
    void check();

    /** Comes just before the commit, which is then left to finish. */
    default void beginCommit() {
        check();
    }
}
