package dev.holdfast.exec.query.join;

import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.query.HashedRows;

/**
 * The rows of a join's right side that have the keys of a batch. A cursor walks those of one key.
 */
interface Matches {
    int END = HashedRows.END;

    void start(Vector[] keys, int count);

    /**
     * A cursor on the first match, or {@link #END}. Positions are asked for in order, and each ends
     * the cursor before it.
     */
    int first(int position);

    int after(int cursor);

    int row(int cursor);

    /** Reads rows into the vectors that {@code into} has at {@code columns}. */
    void fetch(int[] rows, int count, int[] columns, Batch into);

    /**
     * The number of rows, for a join that keeps those without a match. They are numbered from 0.
     */
    int size();
}
