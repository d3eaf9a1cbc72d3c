package dev.holdfast.exec.query.aggregate;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.expr.function.BuiltInAggregates;
import dev.holdfast.exec.expr.function.BuiltInFunctions;
import dev.holdfast.exec.query.ExplainNode;
import dev.holdfast.exec.query.Sort;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One call of an aggregate function.
 *
 * @param arguments none for {@code count(*)}
 * @param orderBy the values by which its input is ordered; {@code order} counts its columns among
 *     them
 */
public record AggregateCall(
        SqlFunction function,
        SqlType type,
        List<Expr> arguments,
        boolean distinct,
        Expr filter,
        List<Expr> orderBy,
        List<Sort.Key> order) {

    /** The value that a column has in all the rows of a group. */
    public static AggregateCall anyValue(Expr value) {
        return new AggregateCall(
                BuiltInFunctions.REGISTRY.aggregates().withSignature("any_value(any)"),
                value.type(),
                List.of(value),
                false,
                Expr.Constant.TRUE,
                List.of(),
                List.of());
    }

    /** Whether it takes WITHIN GROUP, so that its arguments are the direct ones. */
    public boolean isOrderedSet() {
        return function.body() == BuiltInAggregates.Form.ORDERED_SET;
    }

    public String name() {
        return function.name();
    }

    /** The same call over other expressions. */
    public AggregateCall map(UnaryOperator<Expr> rule) {
        return new AggregateCall(
                function,
                type,
                arguments.stream().map(rule).toList(),
                distinct,
                rule.apply(filter),
                orderBy.stream().map(rule).toList(),
                order);
    }

    public List<Expr> expressions() {
        return Stream.of(arguments, orderBy, List.of(filter)).flatMap(List::stream).toList();
    }

    /** As EXPLAIN shows it. */
    public String text(ExplainNode node) {
        String values =
                arguments.isEmpty() && !isOrderedSet()
                        ? "*"
                        : String.join(", ", node.texts(arguments));
        String call = name() + (distinct ? "(DISTINCT " : "(") + values + ")";
        if (isOrderedSet()) {
            call +=
                    order.stream()
                            .map(key -> node.text(orderBy.get(key.column())) + key.options())
                            .collect(Collectors.joining(", ", " WITHIN GROUP (ORDER BY ", ")"));
        }
        return filter.equals(Expr.Constant.TRUE)
                ? call
                : call + " FILTER (WHERE " + node.text(filter) + ")";
    }
}
