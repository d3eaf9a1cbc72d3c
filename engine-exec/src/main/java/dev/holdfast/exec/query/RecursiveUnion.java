package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.eval.Interpreter;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of {@code seed}, then those that {@code step} makes of them, and so on until a round
 * gives none. It computes only as far as it is read, and keeps only the last two rounds, unless it
 * must remember every row to be {@code distinct}.
 *
 * @param arguments those of the step, whose first gives way to {@link WorkTable#RUN}
 */
public record RecursiveUnion(
        Plan seed, Plan step, List<Expr> arguments, WorkTable work, boolean distinct)
        implements Plan {
    private static final double ASSUMED_ROUNDS = 10;

    @Override
    public List<SqlType> types() {
        return work.types();
    }

    @Override
    public List<Plan> inputs() {
        return List.of(seed, step);
    }

    @Override
    public List<Expr> expressions() {
        return arguments;
    }

    @Override
    public boolean isCorrelated() {
        return seed.isCorrelated() || arguments.stream().anyMatch(Exprs::isCorrelated);
    }

    @Override
    public double estimate(QueryContext context) {
        return seed.estimate(context) * ASSUMED_ROUNDS;
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        ExplainNode node =
                explainer.node(
                        (distinct ? "Recursive Union " : "Recursive Union All ")
                                + work.quotedName(),
                        List.of(seed));
        return work.named(node.input(explainer.inside(node.operands(arguments)).explain(step)));
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        return new Rounds(this, context);
    }

    private static final class Rounds implements Operator {
        private final RecursiveUnion union;
        private final QueryContext context;
        private final WorkTable.Runs runs;
        private final long run;
        private final List<@Nullable Object> arguments = new ArrayList<>();
        private final @Nullable Deduplicator seen;

        /** Owns the operators of the present round and {@link #produced}. */
        private QueryContext round;

        /** Owns the rows that the present round reads. */
        private @Nullable QueryContext previous;

        private Operator rows;
        private Buffered produced;

        Rounds(RecursiveUnion union, QueryContext context) {
            this.union = union;
            this.context = context;
            this.runs = union.work.runs(context);
            this.run = runs.started++;
            union.arguments.forEach(
                    argument -> arguments.add(Interpreter.valueOf(argument, context)));
            arguments.set(0, run);
            List<SqlType> types = union.types();
            this.seen =
                    union.distinct
                            ? new Deduplicator(
                                    types,
                                    IntStream.range(0, types.size()).boxed().toList(),
                                    context.arena())
                            : null;
            this.rows = union.seed.openAll(context);
            this.round = context.forSubquery(arguments);
            this.produced = new Buffered(round.arena());
            context.arena().onClose(this::close);
        }

        @Override
        public @Nullable Batch next() {
            while (true) {
                context.checkInterrupts();
                Batch batch = rows.next();
                if (batch != null) {
                    Batch fresh = seen == null ? batch : seen.keepNew(batch);
                    if (fresh.size() > 0) {
                        produced.add(fresh);
                        return fresh;
                    }
                } else if (!startRound()) {
                    return null;
                }
            }
        }

        private boolean startRound() {
            List<Batch> work = new ArrayList<>();
            double size = 0;
            for (Batch batch = produced.next(); batch != null; batch = produced.next()) {
                work.add(batch);
                size += batch.size();
            }
            rows = () -> null;
            if (work.isEmpty()) {
                return false;
            }
            runs.rows.put(run, work);
            runs.latestSize = size;
            closePrevious();
            previous = round;
            round = context.forSubquery(arguments);
            produced = new Buffered(round.arena());
            rows = union.step.openAll(round);
            return true;
        }

        private void closePrevious() {
            if (previous != null) {
                previous.close();
                previous = null;
            }
        }

        private void close() {
            runs.rows.remove(run);
            round.close();
            closePrevious();
        }
    }
}
