package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.NumericNaN;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueOrder;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.eval.Interpreter;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;

/**
 * {@code generate_series}. {@code successor} adds the step, in column 1, to a value in column 0.
 */
public record Series(Expr first, Expr last, Expr step, Expr successor) implements Generator {
    @Override
    public String name() {
        return "generate_series";
    }

    @Override
    public SqlType type() {
        return first.type().unbounded();
    }

    @Override
    public List<Expr> arguments() {
        return List.of(first, last, step);
    }

    @Override
    public Generator with(List<Expr> arguments) {
        return new Series(arguments.get(0), arguments.get(1), arguments.get(2), successor);
    }

    @Override
    public Filler start(QueryContext context) {
        Object from = Interpreter.valueOf(first, context);
        Object to = Interpreter.valueOf(last, context);
        Object by = Interpreter.valueOf(step, context);
        if (from == null || to == null || by == null) {
            return (into, room) -> 0;
        }
        if (NumericNaN.is(from) || NumericNaN.is(to) || NumericNaN.is(by)) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "the start, stop and step of a series cannot be NaN");
        }
        int direction =
                by instanceof Interval
                        ? Integer.signum(
                                ValueOrder.compare(SqlType.INTERVAL, by, new Interval(0, 0, 0)))
                        : by instanceof BigDecimal number
                                ? number.signum()
                                : Long.signum(((Number) by).longValue());
        if (direction == 0) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("step size cannot equal zero");
        }
        return type().kind().isInteger()
                ? counting(
                        ((Number) from).longValue(),
                        ((Number) to).longValue(),
                        ((Number) by).longValue())
                : stepping(from, to, by, direction, context);
    }

    private static Filler counting(long from, long to, long by) {
        return new Filler() {
            private long next = from;
            private boolean overflowed;

            @Override
            public int fill(Vector into, int room) {
                int size = 0;
                while (size < room && !overflowed && (by > 0 ? next <= to : next >= to)) {
                    into.reserve(size + 1).setLong(size++, next);
                    overflowed = (next + by > next) != (by > 0);
                    next += by;
                }
                return size;
            }
        };
    }

    private Filler stepping(
            Object from, Object to, Object by, int direction, QueryContext context) {
        Batch operands =
                Batch.of(
                        1,
                        context.arena().vector(type()),
                        context.arena().vector(step.type().unbounded()));
        operands.column(0).set(0, from);
        operands.column(1).set(0, by);
        Interpreter interpreter = new Interpreter(context, operands);
        return (into, room) -> {
            int size = 0;
            while (size < room
                    && Integer.signum(
                                    ValueOrder.compare(
                                            type(),
                                            Objects.requireNonNull(operands.column(0).get(0)),
                                            to))
                            != direction) {
                into.reserve(size + 1).copyRow(operands.column(0), 0, size++);
                operands.column(0).set(0, interpreter.evaluate(successor, 0));
            }
            return size;
        };
    }
}
