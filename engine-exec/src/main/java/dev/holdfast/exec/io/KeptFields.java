package dev.holdfast.exec.io;

import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The {@link InputBatch#fields} of a batch that its input has moved on from.
 *
 * @param bytes how much memory they take, off the heap
 */
public record KeptFields(IntFunction<List<@Nullable String>> ofRow, long bytes) {
    public static final KeptFields NONE = new KeptFields(index -> List.of(), 0);
}
