package dev.holdfast;

import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.ipc.ArrowReader;

/**
 * The rows of a query, computed a batch at a time from the snapshot in which the query began. It is
 * an {@link ArrowReader} that throws no checked exception.
 *
 * <p>The batches are copies that belong to this result. The one that is loaded stays readable after
 * its session or database has closed, until the result is closed.
 */
public abstract class QueryResult extends ArrowReader {
    /**
     * For the engine's use.
     *
     * @param allocator where the batches are allocated
     */
    protected QueryResult(BufferAllocator allocator) {
        super(allocator);
    }

    /** {@return the root that holds each batch in turn; it has the schema before any is loaded} */
    @Override
    public abstract VectorSchemaRoot getVectorSchemaRoot();

    /**
     * Replaces the rows in the root with the next batch.
     *
     * @return false if there are no more rows
     * @throws HoldfastException if the query fails, or if its transaction was rolled back or its
     *     session closed
     */
    @Override
    public abstract boolean loadNextBatch();

    /** Frees the batch and lets go of the snapshot. */
    @Override
    public abstract void close();
}
