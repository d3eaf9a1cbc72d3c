package dev.holdfast.exec.expr.rule;

import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;

/** A rule that a row obeys or breaks by itself. It needs a batch and no store. */
public interface RowEnforcer extends Enforcer {
    /**
     * Adds the batch's offending rows to {@code found}. {@code spare} is a boolean vector to work
     * in.
     */
    void check(Batch rows, Vector spare, Violations found);
}
