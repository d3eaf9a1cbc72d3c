package dev.holdfast.spark.input;

import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.load.reject.CheckedBatch;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Some rows of a split, laid out by column id, and good until the next are read.
 *
 * @param lines by index; they count within the split
 * @param checked null for rows that the schema has stored
 */
@SuppressWarnings("ArrayRecordComponent") // Batches are never compared.
public record SplitBatch(Batch rows, int[] lines, @Nullable CheckedBatch checked) {
    /** The indexes of the rows that no trigger has skipped, and whose lines pass a test. */
    public int[] indexes(IntPredicate line) {
        int[] indexes = new int[rows.size()];
        int count = 0;
        for (int index = 0; index < indexes.length; index++) {
            if (line.test(lines[index])
                    && (checked == null || !checked.skipped().contains(index))) {
                indexes[count++] = index;
            }
        }
        return Arrays.copyOf(indexes, count);
    }
}
