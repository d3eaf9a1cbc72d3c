package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.eval.Interpreter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Says that {@code term} holds just when a column compares so with one of some values, or with an
 * element of the one value that is an {@code array}.
 */
record Restriction(Expr term, int column, Comparison operator, List<Expr> values, boolean array) {
    private static final int ASSUMED_ELEMENTS = 10;

    /** What a term says of single columns. */
    static Stream<Restriction> of(Expr term) {
        if (term instanceof Expr.Compare compare) {
            return Stream.concat(
                    of(term, compare.left(), compare.operator(), List.of(compare.right()), false),
                    of(
                            term,
                            compare.right(),
                            compare.operator().mirrored(),
                            List.of(compare.left()),
                            false));
        }
        if (term instanceof Expr.In in && !in.options().isEmpty()) {
            return of(term, in.operand(), Comparison.EQUAL, in.options(), false);
        }
        if (term instanceof Expr.Call call && call.function().name().equals("= ANY")) {
            return of(
                    term,
                    call.arguments().get(0),
                    Comparison.EQUAL,
                    call.arguments().subList(1, 2),
                    true);
        }
        return Stream.empty();
    }

    boolean hasOneValue() {
        return !array && values.size() == 1;
    }

    int estimatedValues() {
        return array ? ASSUMED_ELEMENTS : values.size();
    }

    SqlType valueType() {
        SqlType type = values.get(0).type().unbounded();
        return array ? type.element() : type;
    }

    List<?> evaluate(QueryContext context) {
        if (array) {
            return Interpreter.valueOf(values.get(0), context) instanceof List<?> elements
                    ? elements
                    : List.of();
        }
        List<@Nullable Object> evaluated = new ArrayList<>(values.size());
        for (Expr value : values) {
            evaluated.add(Interpreter.valueOf(value, context));
        }
        return evaluated;
    }

    private static Stream<Restriction> of(
            Expr term, Expr subject, Comparison operator, List<Expr> values, boolean array) {
        return Exprs.withoutWidening(subject) instanceof Expr.Column column
                        && values.stream()
                                .allMatch(value -> value.columns().isEmpty() && !value.isVolatile())
                ? Stream.of(new Restriction(term, column.position(), operator, values, array))
                : Stream.empty();
    }
}
