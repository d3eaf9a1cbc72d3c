package dev.holdfast.exec.query.aggregate;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.GroupTable;
import dev.holdfast.exec.query.Operator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The groups that one list of keys makes, and the state of their aggregates. Without keys there is
 * always one.
 */
final class Groups {
    private final int keyCount;
    private final QueryContext context;
    private final GroupTable table;
    private final List<AggregateInput> aggregates;
    private int[] zeros = {};

    Groups(List<Expr> keys, List<AggregateCall> calls, int inputWidth, QueryContext context) {
        this.keyCount = keys.size();
        this.context = context;
        this.table = new GroupTable(keys.stream().map(Expr::type).toList(), context.arena());
        this.aggregates =
                calls.stream().map(call -> new AggregateInput(call, inputWidth, context)).toList();
    }

    void add(Batch batch, Vector[] keys) {
        zeros = keyCount == 0 && zeros.length < batch.size() ? new int[batch.size()] : zeros;
        int[] groups = keyCount == 0 ? zeros : table.add(keys, batch.size());
        for (AggregateInput aggregate : aggregates) {
            aggregate.add(batch, groups, size());
        }
    }

    /** Gives the keys and then the aggregates of each group, in the vectors of {@code output}. */
    Operator results(Batch output) {
        List<Accumulator> accumulators =
                aggregates.stream().map(aggregate -> aggregate.finish(size())).toList();
        return new Operator() {
            private int done;

            @Override
            public @Nullable Batch next() {
                context.checkInterrupts();
                int count = Math.min(Batch.DEFAULT_ROWS, size() - done);
                if (count == 0) {
                    return null;
                }
                for (int i = 0; i < keyCount; i++) {
                    output.column(i).copyRun(table.keys(i), done, 0, count);
                }
                for (int i = 0; i < accumulators.size(); i++) {
                    Vector into = output.column(keyCount + i).reserve(count);
                    for (int row = 0; row < count; row++) {
                        accumulators.get(i).write(done + row, into, row);
                    }
                }
                done += count;
                return output.resize(count);
            }
        };
    }

    private int size() {
        return keyCount == 0 ? 1 : table.size();
    }
}
