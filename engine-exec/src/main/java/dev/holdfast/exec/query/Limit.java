package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.eval.Interpreter;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Skips {@code offset} rows of another plan and gives at most {@code count}. NULL means no bound.
 */
public record Limit(Plan input, Expr offset, Expr count) implements UnaryPlan {

    @Override
    public List<Expr> expressions() {
        return List.of(offset, count);
    }

    @Override
    public double estimate(QueryContext context) {
        return Math.min(
                input.estimate(context),
                count instanceof Expr.Constant constant && constant.value() instanceof Long rows
                        ? (double) Math.max(1, rows)
                        : Double.MAX_VALUE);
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        ExplainNode node = explainer.node("Limit", inputs());
        node.detail("Offset", node.texts(unlessNull(offset)));
        return node.detail("Rows", node.texts(unlessNull(count)));
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        long skip = bound(offset, 0, SqlState.INVALID_ROW_COUNT_IN_OFFSET, "OFFSET", context);
        long take =
                bound(count, Long.MAX_VALUE, SqlState.INVALID_ROW_COUNT_IN_LIMIT, "LIMIT", context);
        if (take == 0) {
            return () -> null;
        }
        return window(
                input.openFirst(context, needed, skip + take < 0 ? Long.MAX_VALUE : skip + take),
                skip,
                take,
                types().size(),
                context);
    }

    static Operator window(Operator source, long skip, long take, int width, QueryContext context) {
        Batch part = new Batch(width);
        return new Operator() {
            private long toSkip = skip;
            private long toTake = take;

            @Override
            public @Nullable Batch next() {
                for (Batch batch = toTake > 0 ? source.next() : null;
                        batch != null;
                        batch = source.next()) {
                    int from = (int) Math.min(toSkip, batch.size());
                    int rows = (int) Math.min(toTake, batch.size() - from);
                    toSkip -= from;
                    toTake -= rows;
                    if (rows > 0) {
                        return rows == batch.size()
                                ? batch
                                : part.resize(0).append(batch, from, rows, context.arena());
                    }
                }
                return null;
            }
        };
    }

    static long bound(Expr expr, long ifNull, SqlState state, String clause, QueryContext context) {
        long value = Interpreter.valueOf(expr, context) instanceof Long given ? given : ifNull;
        if (value < 0) {
            throw state.error(clause + " must not be negative");
        }
        return value;
    }

    static List<Expr> unlessNull(Expr value) {
        boolean isNull = value instanceof Expr.Constant constant && constant.value() == null;
        return isNull ? List.of() : List.of(value);
    }
}
