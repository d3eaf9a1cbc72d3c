package dev.holdfast.exec.query.join;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.context.SubqueryState;
import dev.holdfast.exec.query.Distinct;
import dev.holdfast.exec.query.EqualKeys;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Subplan;
import dev.holdfast.exec.query.Values;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Tests each condition as early as it may be, orders inner joins greedily by estimated size, and
 * turns EXISTS and IN into joins.
 */
final class JoinPlanner {
    /** Each join deepens the stack, so further subqueries stay in filters. */
    private static final int MAX_SEMI_JOINS = 32;

    /** A product of two sides that were guessed too small is ruinous, so it comes last. */
    private static final double CROSS_JOIN_PENALTY = 1e12;

    private final List<SqlType> visible;

    /**
     * Subqueries that become joins add their columns. Plans read this list only once it is
     * complete.
     */
    private final List<SqlType> layout;

    private final QueryContext context;
    private final JoinMethods methods;

    /**
     * For each column, the rows of its leaf before any condition: a bound on its distinct values.
     */
    private final Map<Integer, Double> distinctBounds = new HashMap<>();

    private int semiJoins;

    JoinPlanner(List<SqlType> types, QueryContext context) {
        this.visible = types;
        this.layout = new ArrayList<>(types);
        this.context = context;
        this.methods = new JoinMethods(context);
    }

    Plan plan(Relation root, Expr condition) {
        List<Expr> terms = new ArrayList<>(Exprs.conjuncts(condition));
        List<Expr> last = Exprs.take(terms, Expr::isVolatile);
        Plan plan = plan(root, terms).filtered(last).plan();
        return layout.size() == visible.size() ? plan : new ShiftColumns(plan, 0, visible, "");
    }

    private JoinInput plan(Relation relation, List<Expr> given) {
        List<Expr> terms = new ArrayList<>(given);
        if (relation instanceof Relation.Leaf leaf && leaf.arguments().isEmpty()) {
            List<Expr> subqueries =
                    Exprs.take(terms, term -> Exprs.hasSubquery(term) && !isFixedSubquery(term));
            return withSubqueries(place(leaf, terms), subqueries);
        }
        if (relation instanceof Relation.Pair pair
                && effectiveKind(pair, terms) != JoinKind.INNER) {
            return outer(pair, terms);
        }
        List<Relation> inputs = new ArrayList<>();
        flatten(relation, inputs, terms);
        return inner(inputs, terms);
    }

    /**
     * Whether every subquery in a term has one value for all rows, so that an index can look it up.
     */
    private static boolean isFixedSubquery(Expr term) {
        return !term.contains(node -> node instanceof Expr.Subquery && !node.columns().isEmpty());
    }

    private JoinInput place(Relation.Leaf leaf, List<Expr> terms) {
        Plan plan =
                terms.isEmpty()
                        ? leaf.plan()
                        : leaf.plan().where(Exprs.shift(Exprs.and(terms), -leaf.offset()));
        double all = leaf.plan().estimate(context);
        leaf.columns().stream().forEach(column -> distinctBounds.put(column, all));
        return new JoinInput(
                new ShiftColumns(plan, leaf.offset(), layout, leaf.alias()),
                leaf.columns(),
                terms.isEmpty() ? all : plan.estimate(context));
    }

    private void flatten(Relation relation, List<Relation> inputs, List<Expr> terms) {
        if (relation instanceof Relation.Pair pair
                && effectiveKind(pair, terms) == JoinKind.INNER) {
            terms.addAll(0, Exprs.conjuncts(pair.condition()));
            flatten(pair.left(), inputs, terms);
            flatten(pair.right(), inputs, terms);
        } else {
            inputs.add(relation);
        }
    }

    /** An outer join need not add rows of NULL that a later condition rejects. */
    private static JoinKind effectiveKind(Relation.Pair pair, List<Expr> terms) {
        return JoinKind.keeping(
                pair.kind().keepsLeft() && !rejectNulls(terms, pair.right().columns()),
                pair.kind().keepsRight() && !rejectNulls(terms, pair.left().columns()));
    }

    private static boolean rejectNulls(List<Expr> terms, BitSet columns) {
        return terms.stream()
                .flatMap(term -> strictOperands(term).stream())
                .anyMatch(
                        operand ->
                                Exprs.withoutWidening(operand) instanceof Expr.Column column
                                        && columns.get(column.position()));
    }

    private static List<Expr> strictOperands(Expr term) {
        if (term instanceof Expr.Compare compare && compare.operator() != Comparison.DISTINCT) {
            return compare.children();
        }
        if (term instanceof Expr.Not not && not.operand() instanceof Expr.IsNull isNull) {
            return isNull.children();
        }
        return List.of(term instanceof Expr.In in ? in.operand() : term);
    }

    private JoinInput inner(List<Relation> inputs, List<Expr> terms) {
        List<JoinInput> sides = new ArrayList<>();
        List<Relation.Leaf> laterals = new ArrayList<>();
        for (Relation input : inputs) {
            if (input instanceof Relation.Leaf leaf && !leaf.arguments().isEmpty()) {
                laterals.add(leaf);
            } else {
                sides.add(plan(input, takeFor(input.columns(), terms)));
            }
        }
        if (sides.isEmpty()) {
            sides.add(place(new Relation.Leaf(Values.ONE_EMPTY_ROW, 0, List.of(), ""), List.of()));
        }
        JoinInput joined = removeCheapest(sides, JoinInput::rows);
        while (!sides.isEmpty() || !laterals.isEmpty()) {
            JoinInput current = joined;
            if (!laterals.isEmpty()
                    && (sides.isEmpty()
                            || Exprs.covers(current.columns(), laterals.get(0).requires()))) {
                joined = lateral(current, laterals.remove(0), List.of(), false);
                joined = withSubqueries(joined, takeFor(joined.columns(), terms));
            } else {
                JoinInput next =
                        removeCheapest(
                                sides,
                                side ->
                                        joinedRows(current, side, terms)
                                                * (JoinMethods.keys(current, side, terms)
                                                                .left()
                                                                .isEmpty()
                                                        ? CROSS_JOIN_PENALTY
                                                        : 1));
                List<Expr> ready = takeFor(Exprs.union(current.columns(), next.columns()), terms);
                List<Expr> subqueries = Exprs.take(ready, Exprs::hasSubquery);
                joined = withSubqueries(join(JoinKind.INNER, current, next, ready), subqueries);
            }
        }
        return joined.filtered(terms);
    }

    private JoinInput outer(Relation.Pair pair, List<Expr> after) {
        JoinKind kind = effectiveKind(pair, after);
        List<Expr> on = new ArrayList<>(Exprs.conjuncts(pair.condition()));
        JoinInput left =
                plan(
                        pair.left(),
                        kind == JoinKind.FULL
                                ? List.of()
                                : takeFor(
                                        pair.left().columns(), kind == JoinKind.LEFT ? after : on));
        if (kind == JoinKind.LEFT
                && pair.right() instanceof Relation.Leaf leaf
                && !leaf.arguments().isEmpty()) {
            return withSubqueries(lateral(left, leaf, on, true), after);
        }
        JoinInput right =
                plan(
                        pair.right(),
                        kind == JoinKind.FULL
                                ? List.of()
                                : takeFor(
                                        pair.right().columns(),
                                        kind == JoinKind.LEFT ? on : after));
        return withSubqueries(join(kind, left, right, on), after);
    }

    private JoinInput lateral(JoinInput left, Relation.Leaf leaf, List<Expr> on, boolean outer) {
        if (!Exprs.covers(left.columns(), leaf.requires())) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "a LATERAL reference out of an outer join is not supported");
        }
        List<Expr> arguments = new ArrayList<>(leaf.arguments());
        Expr condition =
                Exprs.moveInside(
                        Exprs.and(on), leaf.offset(), leaf.plan().types().size(), arguments);
        return new JoinInput(
                new LateralJoin(
                        left.plan(),
                        Exprs.filtered(leaf.plan(), condition),
                        arguments,
                        leaf.offset(),
                        layout,
                        outer),
                Exprs.union(left.columns(), leaf.columns()),
                left.rows());
    }

    private JoinInput join(JoinKind kind, JoinInput left, JoinInput right, List<Expr> terms) {
        double rows =
                Math.max(
                        joinedRows(left, right, terms),
                        Math.max(
                                kind.keepsLeft() ? left.rows() : 1,
                                kind.keepsRight() ? right.rows() : 1));
        return new JoinInput(
                methods.choose(kind, left, right, terms),
                Exprs.union(left.columns(), right.columns()),
                rows);
    }

    /** Takes an equality for a reference to a key of the smaller table. */
    private double joinedRows(JoinInput left, JoinInput right, List<Expr> terms) {
        EqualKeys keys = JoinMethods.keys(left, right, terms);
        double distinct = 1;
        for (int i = 0; i < keys.left().size(); i++) {
            distinct =
                    Math.max(
                            distinct,
                            Math.min(
                                    distinctBound(keys.left().get(i)),
                                    distinctBound(keys.right().get(i))));
        }
        return left.rows() * right.rows() / distinct;
    }

    private double distinctBound(Expr key) {
        return distinctBounds.getOrDefault(key.columns().nextSetBit(0), 1.0);
    }

    /**
     * Applies terms to a side: as joins where they are EXISTS, IN or their negations, and otherwise
     * as a filter.
     */
    private JoinInput withSubqueries(JoinInput side, List<Expr> terms) {
        List<Expr> rest = new ArrayList<>(terms);
        JoinInput result = side.filtered(Exprs.take(rest, term -> !Exprs.hasSubquery(term)));
        for (Expr term : rest) {
            Expr positive = term instanceof Expr.Not not ? not.operand() : term;
            JoinInput joined =
                    positive instanceof Expr.Subquery subquery
                                    && !subquery.columns().isEmpty()
                                    && !subquery.isVolatile()
                            ? semiJoin(result, subquery, term instanceof Expr.Not)
                            : null;
            result = joined != null ? joined : result.filtered(List.of(term));
        }
        return result;
    }

    private @Nullable JoinInput semiJoin(JoinInput left, Expr.Subquery subquery, boolean negated) {
        Subplan body = (Subplan) subquery.body();
        boolean joinable =
                body.kind() == Subplan.Kind.EXISTS
                        || (body.kind() == Subplan.Kind.ANY && (!negated || body.isCorrelated()));
        Decorrelated inner =
                joinable && semiJoins++ < MAX_SEMI_JOINS ? Decorrelated.of(body.plan()) : null;
        if (inner == null) {
            return null;
        }
        List<Expr> terms = new ArrayList<>(inner.lifted());
        if (body.kind() == Subplan.Kind.ANY) {
            Expr test = Exprs.substitute(body.test(), inner.outputs());
            // NOT IN is defeated by a comparison that is true and also by one that is NULL.
            terms.addAll(
                    negated
                            ? List.of(
                                    new Expr.Compare(
                                            Comparison.DISTINCT, test, Expr.Constant.FALSE))
                            : Exprs.conjuncts(test));
        }
        int offset = layout.size();
        layout.addAll(inner.plan().types());
        terms.replaceAll(
                term ->
                        Exprs.replace(
                                Exprs.shift(term, offset),
                                node ->
                                        SubqueryState.indexOf(node) >= 0
                                                ? subquery.arguments()
                                                        .get(SubqueryState.indexOf(node))
                                                : null));
        JoinInput right = place(new Relation.Leaf(inner.plan(), offset, List.of(), ""), List.of());
        Join join = negated ? null : drivenBySubquery(left, right, terms);
        return new JoinInput(
                join != null
                        ? join
                        : methods.choose(
                                negated ? JoinKind.ANTI : JoinKind.SEMI, left, right, terms),
                left.columns(),
                join != null ? right.rows() : left.rows());
    }

    /** Looks up the few distinct keys of a subquery in a large table. */
    private @Nullable Join drivenBySubquery(JoinInput table, JoinInput subquery, List<Expr> terms) {
        EqualKeys keys = JoinMethods.keys(subquery, table, terms);
        if (!keys.rest().isEmpty()
                || !keys.left().stream()
                        .allMatch(key -> Exprs.withoutWidening(key) instanceof Expr.Column)) {
            return null;
        }
        JoinInput distinct =
                new JoinInput(
                        new Distinct(
                                subquery.plan(), Exprs.read(keys.left()).stream().boxed().toList()),
                        subquery.columns(),
                        subquery.rows());
        return methods.byIndex(JoinKind.INNER, distinct, table, terms);
    }

    private static List<Expr> takeFor(BitSet columns, List<Expr> terms) {
        return Exprs.take(
                terms, term -> Exprs.covers(columns, term.columns()) && !term.isVolatile());
    }

    private static JoinInput removeCheapest(
            List<JoinInput> sides, ToDoubleFunction<JoinInput> cost) {
        double[] costs = sides.stream().mapToDouble(cost).toArray();
        int best = 0;
        for (int i = 1; i < costs.length; i++) {
            best = costs[i] < costs[best] ? i : best;
        }
        return sides.remove(best);
    }
}
