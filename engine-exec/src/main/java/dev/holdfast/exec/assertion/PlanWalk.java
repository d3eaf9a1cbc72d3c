package dev.holdfast.exec.assertion;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.exec.query.Materialized;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Subplan;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Visits every step of a plan, those of its subqueries too. */
public final class PlanWalk {
    private PlanWalk() {}

    /** A WITH query or a subquery that several steps share is visited once. */
    public static void forEach(Plan plan, Consumer<Plan> visitor) {
        visit(plan, Collections.newSetFromMap(new IdentityHashMap<>()), visitor);
    }

    /** The subqueries in some expressions, but not those within their plans. */
    public static List<Expr.Subquery> subqueries(List<Expr> expressions) {
        List<Expr.Subquery> found = new ArrayList<>();
        expressions.forEach(
                expr ->
                        expr.contains(
                                node ->
                                        node instanceof Expr.Subquery subquery
                                                && !found.add(subquery)));
        return found;
    }

    /** Whether some scan serves two places, which might each need other rows of it. */
    static boolean sharesAScan(Plan plan) {
        List<Integer> scans = new ArrayList<>();
        forEach(
                plan,
                step -> {
                    if (step instanceof NumberedScan scan) {
                        scans.add(scan.number());
                    }
                });
        return new HashSet<>(scans).size() < scans.size();
    }

    private static void visit(Plan plan, Set<Object> shared, Consumer<Plan> visitor) {
        if (plan instanceof Materialized && !shared.add(plan)) {
            return;
        }
        visitor.accept(plan);
        plan.inputs().forEach(input -> visit(input, shared, visitor));
        for (Expr.Subquery subquery : subqueries(plan.expressions())) {
            if (shared.add(subquery.body())) {
                visit(((Subplan) subquery.body()).plan(), shared, visitor);
            }
        }
    }
}
