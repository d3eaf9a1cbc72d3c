package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * As {@link Limit}, but it also gives the following rows whose {@code keys} equal those of its
 * last. Its input is sorted by them.
 */
public record LimitWithTies(Plan input, Expr offset, Expr count, List<Integer> keys)
        implements UnaryPlan {
    @Override
    public List<Expr> expressions() {
        return List.of(offset, count);
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        ExplainNode node = explainer.node("Limit With Ties", inputs());
        node.detail("Offset", node.texts(Limit.unlessNull(offset)));
        return node.detail("Rows", node.texts(Limit.unlessNull(count)));
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        long skip = Limit.bound(offset, 0, SqlState.INVALID_ROW_COUNT_IN_OFFSET, "OFFSET", context);
        long take =
                Limit.bound(
                        count,
                        Long.MAX_VALUE,
                        SqlState.INVALID_ROW_COUNT_IN_LIMIT,
                        "LIMIT",
                        context);
        if (take == 0) {
            return () -> null;
        }
        BitSet read = (BitSet) needed.clone();
        keys.forEach(read::set);
        int width = types().size();
        Operator source =
                Limit.window(input.open(context, read), skip, Long.MAX_VALUE, width, context);
        return new Operator() {
            private final Batch last = new Batch(width);
            private final Batch part = new Batch(width);
            private long toTake = take;
            private boolean ended;

            @Override
            public @Nullable Batch next() {
                Batch batch = ended ? null : source.next();
                if (batch == null) {
                    return null;
                }
                int end = (int) Math.min(toTake, batch.size());
                toTake -= end;
                if (toTake == 0 && end > 0) {
                    last.append(batch, end - 1, 1, context.arena());
                }
                while (end < batch.size() && ties(batch, end, last)) {
                    end++;
                }
                ended = end < batch.size();
                return !ended
                        ? batch
                        : end == 0 ? null : part.append(batch, 0, end, context.arena());
            }
        };
    }

    private boolean ties(Batch batch, int row, Batch last) {
        for (int key : keys) {
            Vector value = batch.column(key);
            Vector wanted = last.column(key);
            if (value.isNull(row) != wanted.isNull(0)
                    || (!value.isNull(row) && Keys.compare(value, row, wanted, 0) != 0)) {
                return false;
            }
        }
        return true;
    }
}
