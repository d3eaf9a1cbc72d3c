package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A way to compute rows. */
public interface Plan extends ColumnOrigin.Source {
    /** The types of its columns. */
    List<SqlType> types();

    /** Starts computing. Columns that are not {@code needed} may be absent from the batches. */
    Operator open(QueryContext context, BitSet needed);

    default Operator openAll(QueryContext context) {
        BitSet all = new BitSet();
        all.set(0, types().size());
        return open(context, all);
    }

    /** As {@link #open}, for a reader that takes at most {@code rows} rows. */
    default Operator openFirst(QueryContext context, BitSet needed, long rows) {
        return open(context, needed);
    }

    /** An empty batch with a vector for each of its columns. */
    default Batch newBatch(QueryContext context) {
        return Batch.of(0, types().stream().map(context.arena()::vector).toArray(Vector[]::new));
    }

    /** Its rows for which a condition is true, tested as early as it can be. */
    default Plan where(Expr condition) {
        return Exprs.filtered(this, condition);
    }

    /**
     * A plan with at least the leading rows of this one, in their order. No condition may be put on
     * it.
     */
    default Plan leading(Leading leading) {
        return this;
    }

    /** The plans that it reads. */
    default List<Plan> inputs() {
        return List.of();
    }

    /** The expressions that it evaluates itself. */
    default List<Expr> expressions() {
        return List.of();
    }

    /** Null unless the column shows a column of a table as it is. */
    @Override
    default @Nullable ColumnOrigin origin(int position) {
        return null;
    }

    /** Describes how the statement would run it, without reading a row. */
    default ExplainNode explain(Explainer explainer) {
        return explainer.node(getClass().getSimpleName(), inputs());
    }

    /** A guess at the number of its rows. */
    default double estimate(QueryContext context) {
        double sum = 0;
        for (Plan input : inputs()) {
            sum += input.estimate(context);
        }
        return Math.max(1, sum);
    }

    /** Whether computing it may change something, or give other rows the next time. */
    default boolean isVolatile() {
        return expressions().stream().anyMatch(Expr::isVolatile)
                || inputs().stream().anyMatch(Plan::isVolatile);
    }

    /** Whether it reads the arguments of the subquery that it is part of. */
    default boolean isCorrelated() {
        return expressions().stream().anyMatch(Exprs::isCorrelated)
                || inputs().stream().anyMatch(Plan::isCorrelated);
    }
}
