package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.context.SubqueryState;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The ways in which planning takes expressions apart and puts them together. */
public final class Exprs {
    private Exprs() {}

    /** The terms that must all be true. */
    public static List<Expr> conjuncts(Expr condition) {
        if (condition instanceof Expr.Logic logic && logic.and()) {
            return logic.terms().stream().flatMap(term -> conjuncts(term).stream()).toList();
        }
        return condition.equals(Expr.Constant.TRUE) ? List.of() : List.of(condition);
    }

    public static Expr and(List<Expr> terms) {
        List<Expr> flat = terms.stream().flatMap(term -> conjuncts(term).stream()).toList();
        return flat.isEmpty()
                ? Expr.Constant.TRUE
                : flat.size() == 1 ? flat.get(0) : new Expr.Logic(true, flat);
    }

    /** Removes the terms that pass a test, and returns them. */
    public static List<Expr> take(List<Expr> terms, Predicate<Expr> test) {
        Cancellation.checkIfLong(terms.size());
        List<Expr> taken = new ArrayList<>();
        terms.removeIf(term -> test.test(term) && taken.add(term));
        return taken;
    }

    /** One reference to each column of a plan. */
    public static List<Expr> columnsOf(List<SqlType> types) {
        return IntStream.range(0, types.size())
                .<Expr>mapToObj(i -> new Expr.Column(i, types.get(i)))
                .toList();
    }

    public static BitSet read(List<Expr> values) {
        BitSet read = new BitSet();
        values.forEach(value -> read.or(value.columns()));
        return read;
    }

    public static BitSet union(BitSet first, BitSet second) {
        BitSet both = (BitSet) first.clone();
        both.or(second);
        return both;
    }

    public static BitSet intersection(BitSet first, BitSet second) {
        BitSet both = (BitSet) first.clone();
        both.and(second);
        return both;
    }

    public static boolean covers(BitSet available, BitSet wanted) {
        return intersection(available, wanted).equals(wanted);
    }

    /** Replaces each column by the value at its position. */
    public static Expr substitute(Expr expr, List<Expr> values) {
        return expr.rewrite(
                node -> node instanceof Expr.Column column ? values.get(column.position()) : node);
    }

    public static Expr shift(Expr expr, int distance) {
        return distance == 0
                ? expr
                : expr.rewrite(
                        node ->
                                node instanceof Expr.Column column
                                        ? new Expr.Column(
                                                column.position() + distance, column.type())
                                        : node);
    }

    /** Rebuilds a tree from the root down. What {@code rule} replaces is not looked into. */
    public static Expr replace(Expr expr, Function<Expr, @Nullable Expr> rule) {
        Expr replaced = rule.apply(expr);
        if (replaced != null) {
            return replaced;
        }
        List<Expr> children = new ArrayList<>();
        for (Expr child : expr.children()) {
            children.add(replace(child, rule));
        }
        return expr.with(children);
    }

    /** The place of a value in a list, to which it is added if it is new. */
    public static int placeOf(Expr value, List<Expr> values) {
        Cancellation.checkIfLong(values.size());
        int place = values.indexOf(value);
        if (place < 0) {
            values.add(value);
            return values.size() - 1;
        }
        return place;
    }

    /**
     * Makes an expression fit for use inside a subquery whose columns start at {@code firstInner}.
     * All else that varies becomes one of the {@code arguments}.
     */
    public static Expr moveInside(Expr expr, int firstInner, int innerCount, List<Expr> arguments) {
        return replace(
                expr,
                node -> {
                    // A shared value means nothing away from the expression that computes it.
                    if (node.contains(Expr.Shared.class::isInstance)) {
                        return null;
                    }
                    if (node.columns().get(firstInner, firstInner + innerCount).isEmpty()) {
                        return node instanceof Expr.Constant
                                ? node
                                : SubqueryState.reference(placeOf(node, arguments), node.type());
                    }
                    return node instanceof Expr.Column ? shift(node, -firstInner) : null;
                });
    }

    public static boolean isCorrelated(Expr expr) {
        return expr.contains(node -> SubqueryState.indexOf(node) >= 0);
    }

    public static boolean hasSubquery(Expr expr) {
        return expr.contains(Expr.Subquery.class::isInstance);
    }

    /** The same value in exactly the type without modifiers, and so in that type's encoding. */
    public static Expr unbounded(Expr value) {
        SqlType type = value.type().unbounded();
        return type.equals(value.type()) ? value : new Expr.Cast(value, type, false);
    }

    /** Looks through a cast that keeps every value, and their order, as they are. */
    public static Expr withoutWidening(Expr expr) {
        if (expr instanceof Expr.Cast cast && !cast.type().isBounded()) {
            TypeKind from = cast.operand().type().kind();
            TypeKind to = cast.type().kind();
            if (cast.operand().type().unbounded().equals(cast.type())
                    || ((from == TypeKind.VARCHAR || from == TypeKind.NAME) && to == TypeKind.TEXT)
                    || (from.isInteger() && to.isInteger() && from.compareTo(to) < 0)) {
                return cast.operand();
            }
        }
        return expr;
    }

    /** A plan with a {@link Filter} over it, unless the condition is just TRUE. */
    public static Plan filtered(Plan plan, Expr condition) {
        return condition.equals(Expr.Constant.TRUE)
                ? plan
                : plan instanceof Filter filter
                        ? filter.where(condition)
                        : new Filter(plan, condition);
    }
}
