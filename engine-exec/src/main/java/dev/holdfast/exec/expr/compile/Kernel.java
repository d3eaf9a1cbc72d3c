package dev.holdfast.exec.expr.compile;

import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.function.EvalContext;

/** A compiled expression. It has no state. */
public abstract class Kernel {
    /** The objects that the code refers to, which a class file cannot hold. */
    final Object[] constants;

    Kernel(Object[] constants) {
        this.constants = constants;
    }

    /** Writes one result per input row to {@code output}, which has room for them. */
    public abstract void run(Batch input, Vector output, EvalContext context);
}
