package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.RoutineReference;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.eval.Evaluator;
import dev.holdfast.exec.expr.eval.Inliner;
import dev.holdfast.exec.expr.function.EvalContext;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Gives the rows of another plan one at a time. A volatile routine sees the rows that its statement
 * has written so far, so a statement that calls one must write each row before it computes the
 * next.
 */
public record RowByRow(Plan input) implements UnaryPlan {
    /** The volatile functions that change nothing, and ask nothing of a statement. */
    private static final Set<String> WITHOUT_EFFECT =
            Set.of("clock_timestamp", "random", "gen_random_uuid");

    /** Whether an expression calls a volatile routine that runs statements, or may. */
    public static boolean isNeededFor(Expr expr, EvalContext context) {
        return Evaluator.callsRoutine(expr)
                && new Inliner(expr, context::routineExpression)
                        .result()
                        .contains(
                                node ->
                                        RoutineReference.isCall(node)
                                                && ((Expr.Call) node).function().volatility()
                                                        == SqlFunction.Volatility.VOLATILE);
    }

    public static boolean isNeededFor(List<Expr> values, EvalContext context) {
        for (Expr value : values) {
            if (isNeededFor(value, context)) {
                return true;
            }
        }
        return false;
    }

    /** The same rows, each computed only when it is asked for, if that can show. */
    public static Plan ifNeeded(Plan plan, EvalContext context) {
        if (plan instanceof Project project && isNeededFor(project.values(), context)) {
            return new Project(new RowByRow(project.input()), project.values());
        }
        return plan instanceof Values values
                        && values.rows().size() > 1
                        && isNeededFor(values.expressions(), context)
                ? new RowByRow(values)
                : plan;
    }

    /**
     * For a reader that stops early: tests the terms that write or lock last, and only on the rows
     * that it gets to. Null if there are no such terms.
     *
     * @param source gives the rows that pass the other terms
     */
    static @Nullable Plan filtering(Expr condition, Function<Expr, Plan> source) {
        if (!condition.isVolatile()) {
            return null;
        }
        List<Expr> rest = new ArrayList<>(Exprs.conjuncts(condition));
        List<Expr> acting = Exprs.take(rest, term -> term.contains(RowByRow::hasEffect));
        return acting.isEmpty()
                ? null
                : new Filter(new RowByRow(source.apply(Exprs.and(rest))), Exprs.and(acting));
    }

    /** Whether it is a call that may change something, or use its statement. */
    public static boolean hasEffect(Expr node) {
        return node instanceof Expr.Call call
                && call.function().volatility() == SqlFunction.Volatility.VOLATILE
                && !WITHOUT_EFFECT.contains(call.function().name());
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        if (input instanceof Values values) {
            Batch batch = values.newBatch(context);
            Iterator<List<Expr>> rows = values.rows().iterator();
            return () ->
                    rows.hasNext()
                            ? new Values(values.types(), List.of(rows.next()))
                                    .firstRow(batch, context)
                            : null;
        }
        return new SingleRows(input.open(context, needed), context.arena());
    }
}
