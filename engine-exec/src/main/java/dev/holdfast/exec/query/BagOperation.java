package dev.holdfast.exec.query;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import java.util.BitSet;
import java.util.List;

/**
 * INTERSECT ALL, or else EXCEPT ALL: each row on the right cancels one equal row on the left, which
 * is then kept, or else dropped.
 */
public record BagOperation(boolean intersect, Plan left, Plan right) implements Plan {
    @Override
    public List<SqlType> types() {
        return left.types();
    }

    @Override
    public List<Plan> inputs() {
        return List.of(left, right);
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        return explainer.node(intersect ? "Intersect" : "Except", inputs());
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        int width = types().size();
        GroupTable rows = new GroupTable(types(), context.arena());
        LongArray counts = new LongArray(context.arena());
        Operator others = right.openAll(context);
        for (Batch batch = others.next(); batch != null; batch = others.next()) {
            int[] groups = rows.add(GroupTable.leading(batch, width), batch.size());
            counts.extend(rows.size());
            for (int row = 0; row < batch.size(); row++) {
                counts.add(groups[row], 1);
            }
        }
        Operator source = left.openAll(context);
        Batch output = new Batch(width);
        return () -> {
            for (Batch batch = source.next(); batch != null; batch = source.next()) {
                int[] groups = rows.find(GroupTable.leading(batch, width), batch.size());
                int count = keep(groups, batch.size(), counts);
                if (count > 0) {
                    return output.gather(batch, groups, count, context.arena());
                }
            }
            return null;
        };
    }

    /** Overwrites {@code groups} with the positions of the rows to keep. */
    private int keep(int[] groups, int size, LongArray counts) {
        int count = 0;
        for (int row = 0; row < size; row++) {
            boolean paired = groups[row] != GroupTable.ABSENT && counts.get(groups[row]) > 0;
            if (paired) {
                counts.add(groups[row], -1);
            }
            if (paired == intersect) {
                groups[count++] = row;
            }
        }
        return count;
    }
}
