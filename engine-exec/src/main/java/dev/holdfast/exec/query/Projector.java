package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.eval.Evaluator;
import dev.holdfast.exec.eval.Lockstep;
import dev.holdfast.exec.run.Execution;
import java.util.ArrayList;
import java.util.List;

/** Evaluates a list of expressions over batches, into vectors that it reuses. */
public final class Projector {
    private final Execution execution;
    private final List<Evaluator> evaluators = new ArrayList<>();
    private final List<Vector> spares = new ArrayList<>();
    private final Batch output;
    private final Lockstep lockstep;

    public Projector(List<Expr> values, Execution execution) {
        this.execution = execution;
        this.output = new Batch(values.size());
        this.lockstep = Lockstep.among(values, execution.arena());
        for (Expr value : values) {
            evaluators.add(Evaluator.of(value));
            spares.add(execution.arena().vector(value.type()));
        }
    }

    public Batch project(Batch input) {
        lockstep.run(input, execution);
        for (int i = 0; i < evaluators.size(); i++) {
            output.put(
                    i,
                    lockstep.has(i)
                            ? lockstep.result(i)
                            : evaluators.get(i).evaluate(input, spares.get(i), execution));
        }
        return output.resize(input.size());
    }
}
