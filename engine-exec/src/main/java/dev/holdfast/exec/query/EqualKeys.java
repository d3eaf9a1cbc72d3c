package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * The equalities of a condition that compare one side with another, as pairs of keys that hash
 * alike, and the rest of the condition.
 */
public record EqualKeys(List<Expr> left, List<Expr> right, List<Expr> rest) {
    public static EqualKeys of(List<Expr> terms, Predicate<Expr> isLeft, Predicate<Expr> isRight) {
        EqualKeys keys = new EqualKeys(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        for (Expr term : terms) {
            if (!(term instanceof Expr.Compare compare)
                    || compare.operator() != Comparison.EQUAL
                    || term.isVolatile()) {
                keys.rest.add(term);
            } else if (isLeft.test(compare.left()) && isRight.test(compare.right())) {
                keys.add(compare.left(), compare.right());
            } else if (isLeft.test(compare.right()) && isRight.test(compare.left())) {
                keys.add(compare.right(), compare.left());
            } else {
                keys.rest.add(term);
            }
        }
        return keys;
    }

    public Expr equality(int index) {
        return new Expr.Compare(Comparison.EQUAL, left.get(index), right.get(index));
    }

    private void add(Expr first, Expr second) {
        boolean alike = first.type().sharesEncodingWith(second.type());
        left.add(alike ? first : Exprs.unbounded(first));
        right.add(alike ? second : Exprs.unbounded(second));
    }
}
