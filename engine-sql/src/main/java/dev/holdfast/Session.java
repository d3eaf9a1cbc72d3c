package dev.holdfast;

import java.util.function.Consumer;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.jspecify.annotations.Nullable;

/**
 * A connection to a database. Each call commits by itself unless {@code BEGIN} has opened a
 * transaction. Calls from several threads take turns.
 *
 * <p>Parameters are written {@code $1}, {@code $2} and so on. A value is null, a {@code String}, a
 * {@code Boolean}, a boxed number, a {@code BigDecimal}, a {@code byte[]}, a {@code UUID}, a {@code
 * java.time} value, or an array or a collection of these. A {@code String} takes the type of its
 * place, as a quoted literal does.
 *
 * <p>A call that fails throws {@link HoldfastException}, or {@link ViolationException} if a row was
 * refused, and leaves nothing of its work.
 */
public interface Session extends AutoCloseable {
    /**
     * Runs a statement, or several that semicolons separate. Several are one transaction, unless
     * they begin and end their own.
     *
     * @param sql the text
     * @param parameters the values of {@code $1}, {@code $2} and so on
     * @return the number of rows that the last statement changed
     */
    long execute(String sql, @Nullable Object... parameters);

    /**
     * Runs a query, or a change with {@code RETURNING}.
     *
     * @param sql the text of one statement
     * @param parameters the values of {@code $1}, {@code $2} and so on
     * @return its rows, which the caller closes; no rows and no columns for a statement that
     *     returns none
     */
    QueryResult query(String sql, @Nullable Object... parameters);

    /**
     * As {@link #query(String, Object...)}, with batches in the caller's allocator, to whose other
     * vectors they can then be transferred.
     *
     * @param allocator where the batches are allocated
     * @param sql the text of one statement
     * @param parameters the values of {@code $1}, {@code $2} and so on
     * @return its rows, which the caller closes
     */
    QueryResult query(BufferAllocator allocator, String sql, @Nullable Object... parameters);

    /**
     * Inserts a batch as one statement. Each vector goes to the column of its name, and other
     * columns take their defaults. The rows are copied: the batch stays the caller's.
     *
     * @param table the table's name as SQL writes it, such as {@code sales."Order"}
     * @param rows the batch
     * @return the number of rows stored
     */
    long append(String table, VectorSchemaRoot rows);

    /**
     * Inserts all the batches of a reader as one statement, and leaves the reader open.
     *
     * @param table the table's name as SQL writes it
     * @param rows the batches, which may use dictionaries
     * @return the number of rows stored
     * @see #append(String, VectorSchemaRoot)
     */
    long append(String table, ArrowReader rows);

    /**
     * Inserts the rows of a batch that satisfy every constraint, and reports the others. Of rows
     * that share a key, the first that is otherwise good stays.
     *
     * @param table the table's name as SQL writes it
     * @param rows the batch
     * @param rejected hears of each rule that each rejected row breaks, in the order of the rows,
     *     before the commit. It must not use the database. If it throws, nothing is stored.
     * @return the number of rows stored
     */
    long append(String table, VectorSchemaRoot rows, Consumer<ViolationException> rejected);

    /**
     * Inserts the good rows of all the batches of a reader as one statement, and reports the
     * others.
     *
     * @param table the table's name as SQL writes it
     * @param rows the batches, which may use dictionaries
     * @param rejected hears of each rule that each rejected row breaks
     * @return the number of rows stored
     * @see #append(String, VectorSchemaRoot, Consumer)
     */
    long append(String table, ArrowReader rows, Consumer<ViolationException> rejected);

    /** {@return the constraints of the database, to read and change through this session} */
    Constraints constraints();

    /**
     * Makes the running statement fail with SQLSTATE 57014. It is meant for another thread, and
     * does not wait.
     */
    void cancel();

    /** Rolls back an open transaction and ends the session. Closing twice does nothing. */
    @Override
    void close();
}
