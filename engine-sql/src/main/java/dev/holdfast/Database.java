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
     * Gives constraint triggers the function that they name in {@code EXECUTE FUNCTION}, in place
     * of any earlier one. It is not stored: register it each time that the database is opened.
     * Until then a write that would fire it fails with SQLSTATE 42883.
     *
     * @param function the name without quotes, and so in lower case unless SQL quotes it
     * @param trigger what to call
     */
    void registerTrigger(String function, Trigger trigger);

    /**
     * Lets PostgreSQL's drivers and tools on this machine connect, until the database is closed. It
     * listens on a free port of the loopback interface. The password is that in the environment
     * variable {@code HOLDFAST_PASSWORD}, or else a random one. These sessions have {@code
     * postgres_exact} on, and may not name files. A second call returns the same URL.
     *
     * @return a {@code jdbc:postgresql:} URL, with a user name and the password
     */
    String listen();

    /**
     * Stops running statements, rolls back open transactions, closes every session and releases the
     * directory. Closing twice does nothing.
     */
    @Override
    void close();
}
