package dev.holdfast.exec.query.join;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.ExplainNode;
import dev.holdfast.exec.query.Explainer;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Scan;
import java.util.BitSet;
import java.util.List;

/**
 * Moves the columns of a plan to their places in another layout, and drops those that fall outside
 * it.
 */
public record ShiftColumns(Plan input, int offset, List<SqlType> types, String alias)
        implements Plan {
    @Override
    public List<Plan> inputs() {
        return List.of(input);
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        ExplainNode node =
                input instanceof Scan scan
                        ? scan.explain(explainer, alias)
                        : explainer.explain(input);
        return node.shifted(offset);
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        return openFirst(context, needed, Long.MAX_VALUE);
    }

    @Override
    public Operator openFirst(QueryContext context, BitSet needed, long rows) {
        BitSet own = needed.get(offset, offset + input.types().size());
        Operator source = input.openFirst(context, own, rows);
        Batch output = new Batch(types.size());
        return () -> {
            Batch batch = source.next();
            if (batch == null) {
                return null;
            }
            for (int column = own.nextSetBit(0); column >= 0; column = own.nextSetBit(column + 1)) {
                output.put(offset + column, batch.column(column));
            }
            return output.resize(batch.size());
        };
    }
}
