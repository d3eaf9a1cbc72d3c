package dev.holdfast.exec.query.aggregate;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.query.ExplainNode;
import dev.holdfast.exec.query.Sort;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * One call of an aggregate function.
 *
 * @param arguments none for {@code count(*)}
 * @param orderBy the values by which its input is ordered; {@code order} counts its columns among
 *     them
 */
public record AggregateCall(
        Kind kind,
        SqlType type,
        List<Expr> arguments,
        boolean distinct,
        Expr filter,
        List<Expr> orderBy,
        List<Sort.Key> order) {
    /** The aggregate functions. */
    public enum Kind {
        COUNT,
        SUM,
        AVG,
        MIN,
        MAX,
        BOOL_AND,
        BOOL_OR,
        ANY_VALUE,
        STRING_AGG,
        ARRAY_AGG
    }

    /** The value that a column has in all the rows of a group. */
    public static AggregateCall anyValue(Expr value) {
        return new AggregateCall(
                Kind.ANY_VALUE,
                value.type(),
                List.of(value),
                false,
                Expr.Constant.TRUE,
                List.of(),
                List.of());
    }

    /** Another function of the same input. */
    public AggregateCall as(Kind other, SqlType result) {
        return new AggregateCall(other, result, arguments, distinct, filter, orderBy, order);
    }

    public List<Expr> expressions() {
        return Stream.of(arguments, orderBy, List.of(filter)).flatMap(List::stream).toList();
    }

    /** As EXPLAIN shows it. */
    String text(ExplainNode node) {
        String values = arguments.isEmpty() ? "*" : String.join(", ", node.texts(arguments));
        String call =
                kind.name().toLowerCase(Locale.ROOT)
                        + (distinct ? "(DISTINCT " : "(")
                        + values
                        + ")";
        return filter.equals(Expr.Constant.TRUE)
                ? call
                : call + " FILTER (WHERE " + node.text(filter) + ")";
    }

    Accumulator accumulator(Arena arena) {
        return switch (kind) {
            case COUNT -> new Count(arena);
            case MIN, BOOL_AND -> new MinMax(arguments.get(0).type(), -1, arena);
            case MAX, BOOL_OR -> new MinMax(arguments.get(0).type(), 1, arena);
            case ANY_VALUE -> new MinMax(arguments.get(0).type(), 0, arena);
            case SUM, AVG -> sum(arguments.get(0).type(), arena);
            case STRING_AGG -> new CollectedValues(arguments, arena, CollectedValues::concatenate);
            case ARRAY_AGG -> new CollectedValues(arguments, arena, CollectedValues::array);
        };
    }

    private Accumulator sum(SqlType argument, Arena arena) {
        boolean average = kind == Kind.AVG;
        if (argument.layout().isInteger()) {
            return new ExactSum(argument.isScaledLong() ? argument.scale() : 0, average, arena);
        }
        return argument.kind() == TypeKind.REAL || argument.kind() == TypeKind.DOUBLE
                ? new FloatSum(type.kind() == TypeKind.REAL, average, arena)
                : new BoxedSum(type, average, arena);
    }
}
