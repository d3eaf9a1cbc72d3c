package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Sort;
import dev.holdfast.exec.query.aggregate.AggregateCall;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.Overloads;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Types the calls of aggregate functions. */
final class Aggregates {
    private static final Map<String, AggregateCall.Kind> KINDS =
            Map.ofEntries(
                    Map.entry("count", AggregateCall.Kind.COUNT),
                    Map.entry("sum", AggregateCall.Kind.SUM),
                    Map.entry("avg", AggregateCall.Kind.AVG),
                    Map.entry("min", AggregateCall.Kind.MIN),
                    Map.entry("max", AggregateCall.Kind.MAX),
                    Map.entry("bool_and", AggregateCall.Kind.BOOL_AND),
                    Map.entry("every", AggregateCall.Kind.BOOL_AND),
                    Map.entry("bool_or", AggregateCall.Kind.BOOL_OR),
                    Map.entry("any_value", AggregateCall.Kind.ANY_VALUE),
                    Map.entry("string_agg", AggregateCall.Kind.STRING_AGG),
                    Map.entry("array_agg", AggregateCall.Kind.ARRAY_AGG));
    private static final Set<String> UNSUPPORTED =
            Set.of(
                    "bit_and",
                    "bit_or",
                    "bit_xor",
                    "corr",
                    "covar_pop",
                    "covar_samp",
                    "grouping",
                    "json_agg",
                    "json_object_agg",
                    "jsonb_agg",
                    "jsonb_object_agg",
                    "range_agg",
                    "stddev",
                    "stddev_pop",
                    "stddev_samp",
                    "var_pop",
                    "var_samp",
                    "variance");

    private final Syntax.Call call;
    private final AggregateCall.Kind kind;
    private final Coercions coercions;

    private Aggregates(Syntax.Call call, AggregateCall.Kind kind, BindContext binding) {
        this.call = call;
        this.kind = kind;
        this.coercions = new Coercions(binding);
    }

    static boolean isAggregate(Syntax.Call call) {
        return KINDS.containsKey(call.name()) || UNSUPPORTED.contains(call.name());
    }

    static AggregateCall bind(Syntax.Call call, QueryScope input) {
        AggregateCall.Kind kind = KINDS.get(call.name());
        if (kind == null) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "the aggregate " + call.name() + " is not supported");
        }
        return new Aggregates(call, kind, input.binding()).bindOver(input);
    }

    private AggregateCall bindOver(QueryScope input) {
        ExpressionBinder binder = new ExpressionBinder(input.binding(), input.in("aggregates"));
        List<Expr> arguments =
                isStar() ? List.of() : typed(call.arguments().stream().map(binder::bind).toList());
        List<Expr> orderBy =
                call.order().stream()
                        .map(
                                order ->
                                        Ordering.comparable(
                                                coercions.known(binder.bind(order.key()))))
                        .toList();
        if (call.distinct()) {
            arguments.forEach(Ordering::comparable);
            List<Expr> given = arguments.stream().map(Exprs::withoutWidening).toList();
            if (!orderBy.stream().map(Exprs::withoutWidening).allMatch(given::contains)) {
                throw SqlState.INVALID_COLUMN_REFERENCE.error(
                        "in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list");
            }
        }
        List<Sort.Key> order =
                IntStream.range(0, orderBy.size())
                        .mapToObj(i -> Ordering.sortKey(i, call.order().get(i)))
                        .toList();
        // PostgreSQL finds duplicates by sorting, and its users rely on the order.
        boolean sorted =
                call.distinct()
                        && order.isEmpty()
                        && (kind == AggregateCall.Kind.STRING_AGG
                                || kind == AggregateCall.Kind.ARRAY_AGG);
        Expr filter =
                new ExpressionBinder(input.binding(), input.in("FILTER")).where(call.filter());
        return new AggregateCall(
                kind,
                resultType(arguments),
                arguments,
                call.distinct(),
                filter,
                sorted ? arguments.subList(0, 1) : orderBy,
                sorted ? List.of(new Sort.Key(0, false, false)) : order);
    }

    private boolean isStar() {
        if (kind == AggregateCall.Kind.COUNT && call.arguments().isEmpty()) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "count(*) must be used to call a parameterless aggregate function");
        }
        if (call.arguments().stream()
                .anyMatch(
                        argument ->
                                argument instanceof Syntax.Star all
                                        && !all.qualifiers().isEmpty())) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("a whole row as a value is not supported");
        }
        boolean star =
                call.arguments().equals(List.of(new Syntax.Star(List.of()))) && !call.distinct();
        if (star && kind != AggregateCall.Kind.COUNT) {
            throw missing(List.of());
        }
        return star;
    }

    private List<Expr> typed(List<Expr> arguments) {
        if (arguments.size() != (kind == AggregateCall.Kind.STRING_AGG ? 2 : 1)) {
            throw missing(arguments);
        }
        TypeKind given = arguments.get(0).type().kind();
        if (given == TypeKind.UNKNOWN
                && (kind == AggregateCall.Kind.SUM || kind == AggregateCall.Kind.AVG)) {
            throw SqlState.AMBIGUOUS_FUNCTION.error(
                    "function " + call.name() + "(unknown) is not unique");
        }
        return switch (kind) {
            case BOOL_AND, BOOL_OR -> converted(arguments, SqlType.BOOLEAN);
            case STRING_AGG ->
                    converted(arguments, given == TypeKind.BYTEA ? SqlType.BYTEA : SqlType.TEXT);
            case MIN, MAX ->
                    given == TypeKind.VARCHAR
                            ? converted(arguments, SqlType.TEXT)
                            : List.of(coercions.known(arguments.get(0)));
            default -> List.of(coercions.known(arguments.get(0)));
        };
    }

    private List<Expr> converted(List<Expr> arguments, SqlType type) {
        if (!arguments.stream()
                .allMatch(argument -> Casts.allows(argument.type(), type, Casts.Place.IMPLICIT))) {
            throw missing(arguments);
        }
        return arguments.stream().map(argument -> coercions.toKind(argument, type)).toList();
    }

    private SqlType resultType(List<Expr> arguments) {
        if (kind == AggregateCall.Kind.COUNT) {
            return SqlType.BIGINT;
        }
        SqlType given = arguments.get(0).type();
        return switch (kind) {
            case SUM, AVG -> sumType(given, arguments);
            case ARRAY_AGG -> SqlType.arrayOf(given.unbounded());
            case MIN, MAX -> {
                if (given.kind().isRange()
                        || Set.of(TypeKind.BOOLEAN, TypeKind.JSON, TypeKind.JSONB)
                                .contains(given.kind())
                        || !given.isComparable()) {
                    throw missing(arguments);
                }
                yield given;
            }
            default -> kind == AggregateCall.Kind.ANY_VALUE ? given : given.unbounded();
        };
    }

    private SqlType sumType(SqlType given, List<Expr> arguments) {
        return switch (given.kind()) {
            case SMALLINT, INTEGER ->
                    kind == AggregateCall.Kind.SUM ? SqlType.BIGINT : SqlType.NUMERIC;
            case BIGINT, NUMERIC -> SqlType.NUMERIC;
            case REAL -> kind == AggregateCall.Kind.SUM ? SqlType.REAL : SqlType.DOUBLE;
            case DOUBLE, INTERVAL -> given.unbounded();
            default -> throw missing(arguments);
        };
    }

    private SqlException missing(List<Expr> arguments) {
        return missing(call.name(), arguments);
    }

    static SqlException missing(String name, List<Expr> arguments) {
        return Overloads.missing(
                name, arguments.stream().map(each -> each.type().unbounded()).toList());
    }
}
