package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.eval.Evaluator;
import dev.holdfast.exec.expr.eval.RowOrderEvaluator;
import java.util.ArrayList;
import java.util.List;

/** Evaluates a list of expressions over batches, into vectors that it reuses. */
public final class Projector {
    private final QueryContext context;
    private final List<Evaluator> evaluators = new ArrayList<>();
    private final List<Vector> spares = new ArrayList<>();
    private final Batch output;
    private final RowOrderEvaluator rowOrdered;

    public Projector(List<Expr> values, QueryContext context) {
        this.context = context;
        this.output = new Batch(values.size());
        this.rowOrdered = RowOrderEvaluator.among(values, context.arena());
        for (Expr value : values) {
            evaluators.add(Evaluator.of(value));
            spares.add(context.arena().vector(value.type()));
        }
    }

    public Batch project(Batch input) {
        rowOrdered.run(input, context);
        for (int i = 0; i < evaluators.size(); i++) {
            output.put(
                    i,
                    rowOrdered.has(i)
                            ? rowOrdered.result(i)
                            : evaluators.get(i).evaluate(input, spares.get(i), context));
        }
        return output.resize(input.size());
    }
}
