package dev.holdfast.exec.expr.compile;

import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.function.EvalContext;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs numeric arithmetic on longs although the types allow results that no long holds, since real
 * values seldom come near. A batch in which one does overflow is computed again, exactly.
 */
final class OverflowRetryKernel extends Kernel {
    /** Thrown by generated code. */
    static final class Overflow extends RuntimeException {
        Overflow() {
            super(null, null, false, false);
        }
    }

    private final Kernel optimistic;
    private final Supplier<Kernel> compileExact;

    /** Written racily: at worst, it is compiled twice. */
    private @Nullable Kernel exact;

    OverflowRetryKernel(Kernel optimistic, Supplier<Kernel> compileExact) {
        super(optimistic.constants);
        this.optimistic = optimistic;
        this.compileExact = compileExact;
    }

    @Override
    public void run(Batch input, Vector output, EvalContext context) {
        try {
            optimistic.run(input, output, context);
        } catch (Overflow overflow) {
            Kernel known = exact == null ? compileExact.get() : exact;
            exact = known;
            known.run(input, output.reserve(input.size()), context);
        }
    }
}
