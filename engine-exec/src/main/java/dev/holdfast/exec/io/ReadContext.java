package dev.holdfast.exec.io;

import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.VectorPool;
import dev.holdfast.exec.expr.function.EvalContext;

/** What a reader may ask of its statement: memory, the session's settings, and whether to stop. */
public interface ReadContext extends EvalContext {
    /** Owns what lasts as long as the statement and its result. */
    Arena arena();

    VectorPool vectors();

    /** Throws if the statement was cancelled. Called once per batch. */
    void checkInterrupts();

    /**
     * Whether a value that a row omits is left NULL and marked in {@link InputBatch#omitted}, where
     * it would take its default.
     */
    default boolean marksOmittedValues() {
        return false;
    }
}
