package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.eval.Evaluator;

/** Finds the rows of batches for which a condition is true. */
public final class Selector {
    private final QueryContext context;
    private final Evaluator condition;
    private final Vector spare;
    private int[] positions = {};

    public Selector(Expr condition, QueryContext context) {
        this.context = context;
        this.condition = Evaluator.of(condition);
        this.spare = context.arena().vector(SqlType.BOOLEAN);
    }

    /** Returns how many rows pass, and leaves their places in {@link #positions}. */
    public int select(Batch batch) {
        if (positions.length < batch.size()) {
            positions = new int[batch.size()];
        }
        return condition.select(batch, spare, context, positions);
    }

    public int[] positions() {
        return positions;
    }
}
