package dev.holdfast.exec.query.join;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.exec.query.Distinct;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Filter;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.Scan;
import dev.holdfast.exec.query.Sort;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A subquery as a plan that is not correlated, its output columns over that plan, and the
 * correlated terms that were taken out of it.
 */
record Decorrelated(Plan plan, List<Expr> outputs, List<Expr> lifted) {
    /** Null if the correlation lies too deep. The result may differ in order and in duplicates. */
    static @Nullable Decorrelated of(Plan plan) {
        if (!plan.isCorrelated()) {
            return new Decorrelated(plan, Exprs.columnsOf(plan.types()), List.of());
        }
        if (plan instanceof Scan scan) {
            return lift(of(new Scan(scan.table(), Expr.Constant.TRUE)), scan.condition());
        }
        if (plan instanceof Filter filter) {
            return lift(of(filter.input()), filter.condition());
        }
        if (plan instanceof FromClause from) {
            Plan bare = new FromClause(from.root(), from.types(), Expr.Constant.TRUE);
            return bare.isCorrelated() ? null : lift(of(bare), from.condition());
        }
        if (plan instanceof Project project) {
            Decorrelated input = of(project.input());
            return input == null
                    ? null
                    : new Decorrelated(
                            input.plan,
                            project.values().stream()
                                    .map(value -> Exprs.substitute(value, input.outputs))
                                    .toList(),
                            input.lifted);
        }
        if (plan instanceof Distinct distinct
                && distinct.keys().size() == distinct.types().size()) {
            return of(distinct.input());
        }
        return plan instanceof Sort sort ? of(sort.input()) : null;
    }

    private static @Nullable Decorrelated lift(@Nullable Decorrelated input, Expr condition) {
        if (input == null) {
            return null;
        }
        List<Expr> local =
                new ArrayList<>(Exprs.conjuncts(Exprs.substitute(condition, input.outputs)));
        List<Expr> lifted = new ArrayList<>(input.lifted);
        lifted.addAll(Exprs.take(local, Exprs::isCorrelated));
        return new Decorrelated(
                local.isEmpty() ? input.plan : input.plan.where(Exprs.and(local)),
                input.outputs,
                lifted);
    }
}
