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
                                statement ->
                                        new Kept(
                                                input.openAll(statement),
                                                statement.arena(),
                                                new ArrayList<>()));
        return new Operator() {
            private int taken;

            @Override
            public @Nullable Batch next() {
                context.checkInterrupts();
                return kept.reaches(taken) ? kept.batches.get(taken++) : null;
            }
        };
    }

    private record Kept(Operator source, Arena arena, List<Batch> batches) {
        boolean reaches(int index) {
            Batch batch = index < batches.size() ? null : source.next();
            if (batch != null) {
                batches.add(new Batch(batch.width()).append(batch, 0, batch.size(), arena));
            }
            return index < batches.size();
        }
    }
}
