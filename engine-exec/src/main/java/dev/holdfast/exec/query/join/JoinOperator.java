package dev.holdfast.exec.query.join;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.GroupTable;
import dev.holdfast.exec.query.LongArray;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Projector;
import dev.holdfast.exec.query.Selector;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Runs a join of any kind, in the order of the left rows. Unmatched right rows come last. */
final class JoinOperator implements Operator {
    private static final int UNSTARTED = -2;

    /** A join that needs one match tests this many candidates of a row before it gathers more. */
    private static final int FIRST_CANDIDATES = 8;

    private final JoinKind kind;
    private final QueryContext context;
    private final Operator source;
    private final Matches matches;
    private final Projector keys;
    private final @Nullable Selector residual;
    private final JoinBatchBuilder tested;
    private final JoinBatchBuilder output;
    private final LongArray matchedRight;

    private final RowPairs candidates = new RowPairs();
    private final RowPairs results = new RowPairs();

    private @Nullable Batch left;
    private int position;
    private int cursor = UNSTARTED;

    /** The last left position that found a match. */
    private int matchedLeft;

    private int nextRight;

    JoinOperator(Join join, Operator source, Matches matches, BitSet needed, QueryContext context) {
        Expr condition = Exprs.and(join.keys().rest());
        this.kind = join.kind();
        this.context = context;
        this.source = source;
        this.matches = matches;
        this.keys = new Projector(join.keys().left(), context);
        this.residual = join.keys().rest().isEmpty() ? null : new Selector(condition, context);
        this.tested = new JoinBatchBuilder(join, condition.columns(), matches, context.arena());
        this.output = new JoinBatchBuilder(join, needed, matches, context.arena());
        this.matchedRight =
                new LongArray(context.arena())
                        .extend(kind.keepsRight() ? Bits.words(matches.size()) : 0);
    }

    @Override
    public @Nullable Batch next() {
        for (Batch batch = current(); batch != null; batch = current()) {
            context.checkInterrupts();
            int from = position;
            gatherCandidates(batch.size());
            test(batch);
            collect(from);
            if (results.count > 0) {
                return output.build(batch, results);
            }
        }
        return kind.keepsRight() ? unmatchedRight() : null;
    }

    private @Nullable Batch current() {
        if (left == null || position == left.size()) {
            left = source.next();
            position = 0;
            matchedLeft = -1;
            if (left != null) {
                Batch key = keys.project(left);
                matches.start(GroupTable.leading(key, key.width()), key.size());
            }
        }
        return left;
    }

    /** Advances by at most one batch of candidates and rows that may turn out unmatched. */
    private void gatherCandidates(int size) {
        candidates.count = 0;
        boolean oneIsEnough = !kind.givesPairs();
        int ofThisRow = 0;
        for (int room = Batch.DEFAULT_ROWS; room > 0 && position < size; room--) {
            boolean fresh = cursor == UNSTARTED;
            if (fresh) {
                cursor = matches.first(position);
                ofThisRow = 1;
            }
            if (cursor == Matches.END || (oneIsEnough && matchedLeft == position)) {
                position++;
                cursor = UNSTARTED;
                continue;
            }
            candidates.add(position, matches.row(cursor));
            cursor = oneIsEnough && residual == null ? Matches.END : matches.after(cursor);
            if (cursor == Matches.END) {
                position++;
                cursor = UNSTARTED;
            } else if (oneIsEnough && ofThisRow > 0 && ofThisRow++ == FIRST_CANDIDATES) {
                return;
            }
        }
    }

    private void test(Batch batch) {
        if (residual != null && candidates.count > 0) {
            candidates.count = residual.select(tested.build(batch, candidates));
            int[] passed = residual.positions();
            for (int i = 0; i < candidates.count; i++) {
                candidates.positions[i] = candidates.positions[passed[i]];
                candidates.rows[i] = candidates.rows[passed[i]];
            }
        }
    }

    /**
     * Turns the matches of the left rows since {@code from} into results. The row at {@link
     * #position} is not finished.
     */
    private void collect(int from) {
        results.count = 0;
        boolean keepsUnmatched = kind.keepsLeft() || kind == JoinKind.ANTI;
        for (int at = from, i = 0; at <= position; at++) {
            for (; i < candidates.count && candidates.positions[i] == at; i++) {
                int row = candidates.rows[i];
                if (kind.givesPairs() || (kind == JoinKind.SEMI && matchedLeft != at)) {
                    results.add(at, row);
                }
                if (kind.keepsRight()) {
                    matchedRight.set(row >>> 6, matchedRight.get(row >>> 6) | 1L << row);
                }
                matchedLeft = at;
            }
            if (keepsUnmatched && at < position && matchedLeft != at) {
                results.add(at, JoinBatchBuilder.NO_ROW);
            }
        }
    }

    private @Nullable Batch unmatchedRight() {
        context.checkInterrupts();
        results.count = 0;
        for (; nextRight < matches.size() && results.count < Batch.DEFAULT_ROWS; nextRight++) {
            if ((matchedRight.get(nextRight >>> 6) & 1L << nextRight) == 0) {
                results.add(0, nextRight);
            }
        }
        return results.count == 0 ? null : output.build(null, results);
    }
}
