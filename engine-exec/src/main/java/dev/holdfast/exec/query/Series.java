package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.eval.Interpreter;
import dev.holdfast.exec.run.Execution;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code generate_series} over integers of one type. */
public record Series(Expr start, Expr stop, Expr step) implements Plan {
    @Override
    public List<SqlType> types() {
        return List.of(start.type());
    }

    @Override
    public Operator open(Execution execution, BitSet needed) {
        if (!(Interpreter.valueOf(start, execution) instanceof Number first
                && Interpreter.valueOf(stop, execution) instanceof Number last
                && Interpreter.valueOf(step, execution) instanceof Number by)) {
            return () -> null;
        }
        if (by.longValue() == 0) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("step size cannot equal zero");
        }
        return new Counting(
                execution,
                execution.arena().vector(start.type()),
                first.longValue(),
                last.longValue(),
                by.longValue());
    }

    private static final class Counting implements Operator {
        private final Execution execution;
        private final Vector values;
        private final long last;
        private final long step;
        private long next;
        private boolean overflowed;

        Counting(Execution execution, Vector values, long first, long last, long step) {
            this.execution = execution;
            this.values = values.reserve(Batch.DEFAULT_ROWS);
            this.next = first;
            this.last = last;
            this.step = step;
        }

        @Override
        public @Nullable Batch next() {
            execution.checkInterrupts();
            int size = 0;
            while (size < Batch.DEFAULT_ROWS
                    && !overflowed
                    && (step > 0 ? next <= last : next >= last)) {
                values.setLong(size++, next);
                overflowed = (next + step > next) != (step > 0);
                next += step;
            }
            return size == 0 ? null : Batch.of(size, values);
        }
    }
}
