package dev.holdfast.exec.io;

import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One batch of a {@link RowReader}. */
public interface InputBatch {
    /** A value with a fault is NULL here. */
    Batch values();

    /**
     * The line on which a row starts, or its number where there are no lines; from 1, and always
     * rising.
     */
    long line(int index);

    /** Within a row, a fault of the whole row comes first, and the others by column. */
    List<RowFault> faults();

    /** A row as its source had it. */
    List<@Nullable String> fields(int index);

    /** Copies the fields of every row to {@code arena}, where they outlast the batch. */
    KeptFields keepFields(Arena arena);

    /**
     * The rows that give no value for a column, under {@link ReadContext#marksOmittedValues}; null
     * if there are none.
     */
    default @Nullable BitSet omitted(int column) {
        return null;
    }
}
