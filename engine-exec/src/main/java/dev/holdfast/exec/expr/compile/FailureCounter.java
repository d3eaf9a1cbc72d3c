package dev.holdfast.exec.expr.compile;

import dev.holdfast.core.vector.Batch;

/**
 * A compiled {@link Clause}. It counts the rows for which the clause is false, taking whatever lies
 * under a NULL for a value.
 */
abstract class FailureCounter {
    /** A batch has fewer rows than this, so that their offsets fit in an int. */
    static final int MAX_ROWS = 1 << 27;

    /** Counts among the first {@code size} rows, of which there is an even number. */
    abstract long countFirst(Batch rows, int size);

    /**
     * Counts among the rows whose bits are set in {@code chosen}, where bit 0 is row {@code first}.
     */
    abstract long countChosen(Batch rows, int first, long chosen);
}
