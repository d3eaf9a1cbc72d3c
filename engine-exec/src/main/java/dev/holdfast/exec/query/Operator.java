package dev.holdfast.exec.query;

import dev.holdfast.core.vector.Batch;
import org.jspecify.annotations.Nullable;

/** A stream of batches. */
public interface Operator {
    /** The next batch, never empty and good until the next call; null at the end and ever after. */
    @Nullable Batch next();
}
