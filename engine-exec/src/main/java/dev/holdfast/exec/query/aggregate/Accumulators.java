package dev.holdfast.exec.query.aggregate;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.context.QueryContext;
import java.util.List;

/** Finds what computes an aggregate. {@link BuiltInAggregates} declares those that are built in. */
public final class Accumulators {
    private Accumulators() {}

    /** A new accumulator whose state lies in {@code arena}. */
    public static Accumulator of(AggregateCall call, QueryContext context, Arena arena) {
        if (call.function().body() instanceof Accumulator.Factory factory) {
            return factory.create(call, context, arena);
        }
        List<Expr> arguments = call.arguments();
        if (call.type().kind().isJson() && !call.function().isPolymorphic()) {
            return new CollectedValues(arguments, arena, new JsonAggregate(call, context));
        }
        return switch (call.name()) {
            case "count" -> new Count(arena);
            case "min", "bool_and", "every" -> new MinMax(call.type(), -1, arena);
            case "max", "bool_or" -> new MinMax(call.type(), 1, arena);
            case "any_value" -> new MinMax(call.type(), 0, arena);
            case "sum", "avg" -> sum(call, arena);
            case "string_agg" ->
                    new CollectedValues(arguments, arena, CollectedValues::concatenate);
            case "array_agg" -> new CollectedValues(arguments, arena, CollectedValues::array);
            case "bit_and" -> new BitwiseAggregate((left, right) -> left & right, arena);
            case "bit_or" -> new BitwiseAggregate((left, right) -> left | right, arena);
            case "bit_xor" -> new BitwiseAggregate((left, right) -> left ^ right, arena);
            case "stddev", "stddev_pop", "stddev_samp", "variance", "var_pop", "var_samp" ->
                    call.type().kind() == TypeKind.NUMERIC
                            ? new ExactVariance(call.name(), arena)
                            : new FloatMoments(call, arena);
            case "corr",
                    "covar_pop",
                    "covar_samp",
                    "regr_avgx",
                    "regr_avgy",
                    "regr_count",
                    "regr_intercept",
                    "regr_r2",
                    "regr_slope",
                    "regr_sxx",
                    "regr_sxy",
                    "regr_syy" ->
                    new FloatMoments(call, arena);
            case "mode",
                    "percentile_cont",
                    "percentile_disc",
                    "rank",
                    "dense_rank",
                    "percent_rank",
                    "cume_dist" ->
                    new OrderedSet(call, arena);
            default -> throw new IllegalArgumentException(call.function().signature());
        };
    }

    private static Accumulator sum(AggregateCall call, Arena arena) {
        SqlType argument = call.arguments().get(0).type();
        boolean average = call.name().equals("avg");
        if (argument.layout().isInteger()) {
            return new ExactSum(argument.isScaledLong() ? argument.scale() : 0, average, arena);
        }
        return argument.layout().isFloat()
                ? new FloatSum(call.type().kind() == TypeKind.REAL, average, arena)
                : new BoxedSum(call.type(), average, arena);
    }
}
