package dev.holdfast;

import java.nio.file.Path;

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
     * Writes a consistent copy of the database while writers go on. It has every transaction that
     * committed before the call, and is durable when the call returns. To restore it, open it.
     *
     * @param target a directory that is empty or does not exist yet
     */
    void backup(Path target);

    /**
     * Stops running statements, rolls back open transactions, closes every session and releases the
     * directory. Closing twice does nothing.
     */
    @Override
    void close();
}
