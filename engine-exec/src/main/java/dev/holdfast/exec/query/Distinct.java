package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.exec.context.QueryContext;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** Keeps the first row of another plan for each value of some columns. */
public record Distinct(Plan input, List<Integer> keys) implements UnaryPlan {
    public static Distinct wholeRows(Plan input) {
        return new Distinct(input, IntStream.range(0, input.types().size()).boxed().toList());
    }

    @Override
    public Plan where(Expr condition) {
        return !condition.isVolatile() && condition.columns().stream().allMatch(keys::contains)
                ? new Distinct(input.where(condition), keys)
                : UnaryPlan.super.where(condition);
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        ExplainNode node = explainer.node("Distinct", inputs());
        return node.detail("Key", keys.stream().map(node::column).toList());
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        BitSet read = (BitSet) needed.clone();
        keys.forEach(read::set);
        return new Deduplicator(input.types(), keys, context.arena())
                .over(input.open(context, read));
    }
}
