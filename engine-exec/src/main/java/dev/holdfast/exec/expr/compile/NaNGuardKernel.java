package dev.holdfast.exec.expr.compile;

import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.function.EvalContext;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps NaN out of arithmetic on scaled longs, at no cost for each operation: a batch that may hold
 * one is computed on boxed values.
 */
final class NaNGuardKernel extends Kernel {
    private final Kernel onLongs;
    private final int[] columns;
    private final Supplier<Kernel> compileBoxed;

    /** Written racily: at worst, it is compiled twice. */
    private @Nullable Kernel boxed;

    NaNGuardKernel(Kernel onLongs, int[] columns, Supplier<Kernel> compileBoxed) {
        super(onLongs.constants);
        this.onLongs = onLongs;
        this.columns = columns;
        this.compileBoxed = compileBoxed;
    }

    @Override
    public void run(Batch input, Vector output, EvalContext context) {
        for (int column : columns) {
            if (input.column(column).mayHaveNaN(input.size())) {
                Kernel known = boxed == null ? compileBoxed.get() : boxed;
                boxed = known;
                known.run(input, output, context);
                return;
            }
        }
        onLongs.run(input, output, context);
    }
}
