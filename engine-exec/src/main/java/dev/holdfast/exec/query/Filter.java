package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import java.util.BitSet;
import java.util.List;

/** Keeps the rows of another plan for which a condition is true. */
public record Filter(Plan input, Expr condition) implements UnaryPlan {

    @Override
    public ExplainNode explain(Explainer explainer) {
        return explainer.node("Filter", inputs()).condition("Condition", expressions());
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        Operator source = input.open(context, Exprs.union(condition.columns(), needed));
        Selector selector = new Selector(condition, context);
        Batch kept = new Batch(types().size());
        return () -> {
            for (Batch batch = source.next(); batch != null; batch = source.next()) {
                int count = selector.select(batch);
                if (count > 0) {
                    return count == batch.size()
                            ? batch
                            : kept.gather(batch, selector.positions(), count, context.arena());
                }
            }
            return null;
        };
    }

    @Override
    public Operator openFirst(QueryContext context, BitSet needed, long rows) {
        Plan paced =
                rows == Long.MAX_VALUE
                        ? null
                        : RowByRow.filtering(condition, rest -> Exprs.filtered(input, rest));
        return (paced == null ? this : paced).open(context, needed);
    }

    @Override
    public List<Expr> expressions() {
        return List.of(condition);
    }

    @Override
    public Plan where(Expr more) {
        return new Filter(input, Exprs.and(List.of(condition, more)));
    }
}
