package dev.holdfast.sql.bind.change;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;

/** Proves, from their form alone, that one condition is true wherever another is. */
record Implication(CanonicalText text) {

    /** False means only that no proof was found. */
    boolean holds(Expr given, Expr wanted) {
        if (same(given, wanted) || wanted.equals(Expr.Constant.TRUE)) {
            return true;
        }
        if (wanted instanceof Expr.Logic all && all.and()) {
            return all.terms().stream().allMatch(term -> holds(given, term));
        }
        if (given instanceof Expr.Logic any && !any.and()) {
            return any.terms().stream().allMatch(term -> holds(term, wanted));
        }
        if (given instanceof Expr.Logic all
                && all.terms().stream().anyMatch(term -> holds(term, wanted))) {
            return true;
        }
        if (wanted instanceof Expr.Logic any) {
            return any.terms().stream().anyMatch(term -> holds(given, term));
        }
        if (wanted instanceof Expr.Not not && not.operand() instanceof Expr.IsNull test) {
            return given instanceof Expr.Compare
                    && given.children().stream().anyMatch(side -> same(side, test.operand()));
        }
        return same(plain(given), plain(wanted));
    }

    private boolean same(Expr one, Expr other) {
        return text.of(one).equals(text.of(other));
    }

    /** Writes {@code b = true} as {@code b}, and {@code b = false} as {@code NOT b}. */
    private static Expr plain(Expr condition) {
        if (condition instanceof Expr.Compare compare
                && compare.operator() == Comparison.EQUAL
                && compare.right() instanceof Expr.Constant constant
                && constant.value() instanceof Boolean truth) {
            return truth ? compare.left() : new Expr.Not(compare.left());
        }
        return condition;
    }
}
