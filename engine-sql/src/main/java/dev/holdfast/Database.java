package dev.holdfast;

/**
 * An open database. Any number of threads may use it at once, each through a {@link Session} of its
 * own.
 */
public interface Database extends AutoCloseable {
    /**
     * Starts a session.
     *
     * @return the session, which the caller closes
     */
    Session session();

    /**
     * Stops running statements, rolls back open transactions, closes every session and releases the
     * directory. Closing twice does nothing.
     */
    @Override
    void close();
}
