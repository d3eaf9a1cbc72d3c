package dev.holdfast;

import java.util.Map;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.jspecify.annotations.Nullable;

/**
 * The function of a constraint trigger, which {@link Database#registerTrigger} gives its name. It
 * runs on the thread of the statement or commit that fires it, so several sessions may be in it at
 * once.
 */
@FunctionalInterface
public interface Trigger {
    /**
     * Judges some rows that were inserted, updated or deleted. Each batch has all the table's
     * columns, as they were at the change. Its schema's metadata has the names of the {@code table}
     * and of the {@code trigger}. The session and the batches are good only on this thread, until
     * the call returns.
     *
     * @param session works in the transaction that changed the rows. It cannot end that transaction
     *     or change definitions.
     * @param oldRows the rows before an update or a delete; null for an insert
     * @param newRows the rows after an insert or an update, which pair off with {@code oldRows};
     *     null for a delete
     * @return why each refused row is refused, by its index in the batch; empty to accept them all
     * @throws Exception to fail the statement or the commit. A {@link HoldfastException} of the
     *     session keeps its SQLSTATE, and any other exception becomes the cause of one with 38000.
     */
    Map<Integer, String> fire(
            Session session, @Nullable VectorSchemaRoot oldRows, @Nullable VectorSchemaRoot newRows)
            throws Exception;
}
