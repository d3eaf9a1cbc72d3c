package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A plan that is computed once for the statement, however often it is read, and only as far as it
 * is read.
 */
public final class Materialized implements UnaryPlan {
    private static final double ASSUMED_ROWS = 1000;

    private final Plan input;
    private final List<SqlType> types;
    private final boolean isVolatile;

    private final boolean optional;

    /** Counted while the statement is bound. */
    private int readers;

    /** The input is not correlated. If {@code optional}, a lone reader reads it directly. */
    public Materialized(Plan input, boolean optional) {
        this.optional = optional;
        this.input = input;
        this.types = input.types();
        this.isVolatile = input.isVolatile();
    }

    public void addReader() {
        readers++;
    }

    /** Whether its one reader reads its input directly. */
    public boolean isInlined() {
        return optional && readers == 1 && !isVolatile;
    }

    @Override
    public Plan where(Expr condition) {
        return isInlined() ? input.where(condition) : UnaryPlan.super.where(condition);
    }

    @Override
    public Plan input() {
        return input;
    }

    @Override
    public List<SqlType> types() {
        return types;
    }

    // These three stop here: with plans shared at every level, a walk could take exponential time.
    @Override
    public double estimate(QueryContext context) {
        return isInlined() ? input.estimate(context) : ASSUMED_ROWS;
    }

    @Override
    public boolean isVolatile() {
        return isVolatile;
    }

    @Override
    public boolean isCorrelated() {
        return false;
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        return isInlined() ? explainer.explain(input) : explainer.once(this);
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        if (isInlined()) {
            return input.open(context, needed);
        }
        Kept kept =
                context.subqueries()
                        .once(
                                this,
                                Kept.class,
                                statement -> new Kept(input.openAll(statement), statement.arena()));
        return new Operator() {
            private final Batch part = new Batch(types.size());
            private int index;
            private int taken;

            @Override
            public @Nullable Batch next() {
                context.checkInterrupts();
                while (true) {
                    if (index < kept.batches.size() && taken < kept.batches.get(index).size()) {
                        Batch batch = kept.batches.get(index);
                        int from = taken;
                        taken = batch.size();
                        return from == 0 && !kept.mayGrow(index)
                                ? batch
                                : part.resize(0).append(batch, from, taken - from, context.arena());
                    } else if (index + 1 < kept.batches.size()) {
                        index++;
                        taken = 0;
                    } else if (!kept.readMore()) {
                        return null;
                    }
                }
            }
        };
    }

    /** Small batches are joined, since a recursion may give a million of one row each. */
    private static final class Kept {
        private final Operator source;
        private final Arena arena;
        private final List<Batch> batches = new ArrayList<>();
        private boolean ended;

        Kept(Operator source, Arena arena) {
            this.source = source;
            this.arena = arena;
        }

        boolean mayGrow(int index) {
            return !ended
                    && index == batches.size() - 1
                    && batches.get(index).size() < Batch.DEFAULT_ROWS / 2;
        }

        boolean readMore() {
            Batch batch = source.next();
            if (batch == null) {
                ended = true;
                return false;
            }
            int last = batches.size() - 1;
            if (last < 0
                    || !mayGrow(last)
                    || batches.get(last).size() + batch.size() > Batch.DEFAULT_ROWS) {
                batches.add(new Batch(batch.width()));
            }
            batches.get(batches.size() - 1).append(batch, 0, batch.size(), arena);
            return true;
        }
    }
}
