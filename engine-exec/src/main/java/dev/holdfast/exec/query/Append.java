package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of several plans of the same types, one after another. */
public record Append(List<SqlType> types, List<Plan> inputs) implements Plan {
    @Override
    public Plan where(Expr condition) {
        return new Append(types, inputs.stream().map(input -> input.where(condition)).toList());
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        Batch output = new Batch(types.size());
        return new Operator() {
            private int opened;
            private Operator current = () -> null;

            @Override
            public @Nullable Batch next() {
                Batch batch = current.next();
                while (batch == null && opened < inputs.size()) {
                    current = inputs.get(opened++).open(context, needed);
                    batch = current.next();
                }
                if (batch == null) {
                    return null;
                }
                // Readers count on every batch having the same columns.
                for (int column = needed.nextSetBit(0);
                        column >= 0;
                        column = needed.nextSetBit(column + 1)) {
                    output.put(column, batch.column(column));
                }
                return output.resize(batch.size());
            }
        };
    }
}
