package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Generator;
import dev.holdfast.exec.query.Series;
import dev.holdfast.exec.query.Unnest;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.List;

/** Types the calls of set-returning functions. */
final class Generators {
    private Generators() {}

    static boolean returnsSet(Syntax.Call call) {
        return call.name().equals("generate_series") || call.name().equals("unnest");
    }

    /** Several functions for {@code unnest} of several arrays, and otherwise one. */
    static List<Generator> bind(Syntax.Call call, Scope scope, BindContext binding) {
        if (call.distinct() || call.filter() != null || !call.order().isEmpty()) {
            throw SqlState.WRONG_OBJECT_TYPE.error(call.name() + " is not an aggregate function");
        }
        ExpressionBinder binder = new ExpressionBinder(binding, scope);
        List<Expr> arguments = call.arguments().stream().map(binder::bind).toList();
        if (!arguments.isEmpty()
                && arguments.stream()
                        .allMatch(argument -> argument.type().kind() == TypeKind.UNKNOWN)) {
            throw SqlState.AMBIGUOUS_FUNCTION
                    .error(
                            "function "
                                    + call.name()
                                    + " is not unique for arguments of unknown type")
                    .withHint("You might need to add explicit type casts.");
        }
        if (call.name().equals("generate_series")) {
            return List.of(series(arguments, binder, new Coercions(binding)));
        }
        if (arguments.isEmpty()
                || !arguments.stream().allMatch(argument -> argument.type().isArray())) {
            throw Aggregates.missing(call.name(), arguments);
        }
        return arguments.stream().<Generator>map(Unnest::new).toList();
    }

    private static Series series(
            List<Expr> arguments, ExpressionBinder binder, Coercions coercions) {
        for (SqlType type :
                List.of(
                        SqlType.INTEGER,
                        SqlType.BIGINT,
                        SqlType.NUMERIC,
                        SqlType.TIMESTAMP,
                        SqlType.TIMESTAMPTZ)) {
            boolean numbers = type.kind().isNumber();
            SqlType stepType = numbers ? type : SqlType.INTERVAL;
            List<Expr> given =
                    numbers && arguments.size() == 2
                            ? List.of(
                                    arguments.get(0),
                                    arguments.get(1),
                                    new Expr.Constant(SqlType.INTEGER, 1))
                            : arguments;
            // Dates alone choose the preferred type, which is the one with a time zone.
            boolean passedOver =
                    type.equals(SqlType.TIMESTAMP)
                            && given.stream()
                                    .noneMatch(
                                            argument ->
                                                    argument.type().kind() == TypeKind.TIMESTAMP);
            if (given.size() == 3
                    && !passedOver
                    && fits(given.get(0), type)
                    && fits(given.get(1), type)
                    && fits(given.get(2), stepType)) {
                return new Series(
                        coercions.toKind(given.get(0), type),
                        coercions.toKind(given.get(1), type),
                        coercions.toKind(given.get(2), stepType),
                        binder.operation("+", Exprs.columnsOf(List.of(type, stepType))));
            }
        }
        throw Aggregates.missing("generate_series", arguments);
    }

    private static boolean fits(Expr argument, SqlType type) {
        return Casts.allows(argument.type(), type, Casts.Place.IMPLICIT);
    }
}
