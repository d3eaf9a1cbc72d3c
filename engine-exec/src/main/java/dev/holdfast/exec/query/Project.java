package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.run.Execution;
import java.util.BitSet;
import java.util.List;

/** Computes expressions over the rows of another plan. */
public record Project(Plan input, List<Expr> values) implements Plan {
    @Override
    public List<SqlType> types() {
        return values.stream().map(Expr::type).toList();
    }

    @Override
    public Operator open(Execution execution, BitSet needed) {
        BitSet read = new BitSet();
        values.forEach(value -> read.or(value.columns()));
        Operator source = input.open(execution, read);
        Projector projector = new Projector(values, execution);
        return () -> {
            Batch batch = source.next();
            return batch == null ? null : projector.project(batch);
        };
    }
}
