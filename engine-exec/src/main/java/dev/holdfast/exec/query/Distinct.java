package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.context.QueryContext;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** Keeps the first row of another plan for each value of some columns. */
public record Distinct(Plan input, List<Integer> keys) implements Plan {
    public static Distinct wholeRows(Plan input) {
        return new Distinct(input, IntStream.range(0, input.types().size()).boxed().toList());
    }

    @Override
    public List<SqlType> types() {
        return input.types();
    }

    @Override
    public List<Plan> inputs() {
        return List.of(input);
    }

    @Override
    public Plan where(Expr condition) {
        return !condition.isVolatile() && condition.columns().stream().allMatch(keys::contains)
                ? new Distinct(input.where(condition), keys)
                : Plan.super.where(condition);
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        BitSet read = (BitSet) needed.clone();
        keys.forEach(read::set);
        return new Deduplicator(input.types(), keys, context.arena())
                .over(input.open(context, read));
    }
}
