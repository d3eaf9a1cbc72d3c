package dev.holdfast.exec.query.join;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.ExplainNode;
import dev.holdfast.exec.query.Explainer;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Projector;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs a subquery for each left row, with arguments from that row, and puts its columns at {@code
 * offset}. An {@code outer} join keeps a row for which it gives nothing.
 */
public record LateralJoin(
        Plan left, Plan right, List<Expr> arguments, int offset, List<SqlType> types, boolean outer)
        implements Plan {
    @Override
    public List<Plan> inputs() {
        return List.of(left, right);
    }

    @Override
    public List<Expr> expressions() {
        return arguments;
    }

    @Override
    public boolean isCorrelated() {
        return left.isCorrelated() || arguments.stream().anyMatch(Exprs::isCorrelated);
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        ExplainNode node =
                explainer.node(outer ? "Lateral Left Join" : "Lateral Join", List.of(left));
        Explainer inner = explainer.inside(node.operands(arguments));
        return node.input(inner.explain(right).shifted(offset));
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        return new LateralJoinOperator(this, context, needed);
    }

    private static final class LateralJoinOperator implements Operator {
        private final LateralJoin join;
        private final QueryContext context;
        private final BitSet leftColumns;
        private final BitSet rightColumns;
        private final Operator source;
        private final Projector arguments;
        private final Batch output;
        private final Batch nulls;

        private Batch left = new Batch(0);
        private Batch values = left;
        private int position = -1;
        private @Nullable QueryContext inner;
        private Operator rows = () -> null;
        private boolean matched = true;
        private Batch right = left;
        private int taken;

        LateralJoinOperator(LateralJoin join, QueryContext context, BitSet needed) {
            List<SqlType> rightTypes = join.right.types();
            this.join = join;
            this.context = context;
            this.rightColumns = needed.get(join.offset, join.offset + rightTypes.size());
            this.leftColumns = (BitSet) needed.clone();
            leftColumns.clear(join.offset, join.offset + rightTypes.size());
            this.source =
                    join.left.open(context, Exprs.union(leftColumns, Exprs.read(join.arguments)));
            this.arguments = new Projector(join.arguments, context);
            this.output = new Batch(join.types.size());
            this.nulls = new Batch(rightTypes.size()).resize(1);
            needed.stream()
                    .forEach(
                            column ->
                                    output.put(
                                            column,
                                            context.arena().vector(join.types.get(column))));
            rightColumns.stream()
                    .forEach(
                            column -> {
                                nulls.put(column, context.arena().vector(rightTypes.get(column)));
                                nulls.column(column).setNull(0);
                            });
            context.arena().onClose(this::closeInner);
        }

        @Override
        public @Nullable Batch next() {
            output.resize(0);
            while (output.size() < Batch.DEFAULT_ROWS && (taken < right.size() || refill())) {
                int count = Math.min(right.size() - taken, Batch.DEFAULT_ROWS - output.size());
                append(count);
                taken += count;
            }
            return output.size() == 0 ? null : output;
        }

        /** Finds the next right rows, of this left row or a later one. */
        private boolean refill() {
            do {
                Batch batch = rows.next();
                if (batch != null || (join.outer && !matched)) {
                    matched = true;
                    right = batch != null ? batch : nulls;
                    taken = 0;
                    return true;
                }
                // The batch belongs to the run that is about to end.
                right = nulls;
                taken = nulls.size();
            } while (advance());
            return false;
        }

        private boolean advance() {
            context.checkInterrupts();
            rows = () -> null;
            closeInner();
            if (position + 1 == left.size()) {
                Batch batch = source.next();
                // The source may reuse the last batch, even in a call that finds no more rows.
                left = batch == null ? new Batch(0) : batch;
                position = -1;
                if (batch == null) {
                    return false;
                }
                values = arguments.project(batch);
            }
            position++;
            List<@Nullable Object> given = new ArrayList<>();
            for (int i = 0; i < values.width(); i++) {
                given.add(values.column(i).get(position));
            }
            inner = context.forSubquery(given);
            rows = join.right.open(inner, rightColumns);
            matched = false;
            return true;
        }

        private void append(int count) {
            int at = output.size();
            for (int column = leftColumns.nextSetBit(0);
                    column >= 0;
                    column = leftColumns.nextSetBit(column + 1)) {
                Vector target = output.column(column).reserve(at + count);
                for (int i = 0; i < count; i++) {
                    target.copyRow(left.column(column), position, at + i);
                }
            }
            for (int column = rightColumns.nextSetBit(0);
                    column >= 0;
                    column = rightColumns.nextSetBit(column + 1)) {
                output.column(join.offset + column).copyRun(right.column(column), taken, at, count);
            }
            output.resize(at + count);
        }

        private void closeInner() {
            if (inner != null) {
                inner.close();
                inner = null;
            }
        }
    }
}
