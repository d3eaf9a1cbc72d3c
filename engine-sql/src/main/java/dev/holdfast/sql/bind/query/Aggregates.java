package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.expr.function.BuiltInAggregates;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Sort;
import dev.holdfast.exec.query.aggregate.AggregateCall;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.Overloads;
import dev.holdfast.sql.bind.expr.RoutineBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Types the calls of aggregates and window functions, which the catalog's registry of aggregates
 * declares.
 */
final class Aggregates {
    static final String GROUPING = "grouping";

    private static final Set<String> UNSUPPORTED = Set.of("range_agg");

    private final Syntax.Call call;
    private final Coercions coercions;
    private final ExpressionBinder binder;

    /** The arguments are bound in {@code scope}. */
    Aggregates(Syntax.Call call, Scope scope, BindContext binding) {
        if (UNSUPPORTED.contains(call.name()) && overloads(call.name(), binding).isEmpty()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "the aggregate " + call.name() + " is not supported");
        }
        this.call = call;
        this.coercions = new Coercions(binding);
        this.binder = new ExpressionBinder(binding, scope);
    }

    static List<SqlFunction> overloads(String name, BindContext binding) {
        return binding.catalog().functions().aggregates().named(name);
    }

    /** GROUPING counts as one, since it belongs to a query and a clause by the same rules. */
    static boolean isAggregate(Syntax.Call call, BindContext binding) {
        List<SqlFunction> overloads = overloads(call.name(), binding);
        List<RoutineDef> routines = binding.routinesNamed(Name.ofCall(call.name()));
        if (!routines.isEmpty()) {
            if (RoutineBinder.any(
                    routines, call, routine -> routine.kind() == RoutineDef.Kind.AGGREGATE)) {
                return true;
            }
            // A function may have the name of a built-in aggregate, and other arguments.
            if (overloads.stream()
                    .noneMatch(function -> function.accepts(call.arguments().size()))) {
                return false;
            }
        }
        return overloads.isEmpty()
                ? UNSUPPORTED.contains(call.name()) || call.name().equals(GROUPING)
                : call.withinGroup() || overloads.stream().noneMatch(Aggregates::isWindowFunction);
    }

    static boolean isWindowFunction(SqlFunction function) {
        return function.body() == BuiltInAggregates.Form.WINDOW;
    }

    static AggregateCall bind(Syntax.Call call, QueryScope input) {
        Expr filter =
                new ExpressionBinder(input.binding(), input.in("FILTER")).where(call.filter());
        Aggregates typing = new Aggregates(call, input.in("aggregates"), input.binding());
        return call.withinGroup() ? typing.orderedSet(filter) : typing.grouped(filter);
    }

    /**
     * The call as a window makes it. The window computes its arguments for all rows, so they are
     * guarded by the filter.
     */
    AggregateCall windowed(Expr filter) {
        Expr.Call resolved = resolve();
        List<Expr> arguments = new ArrayList<>(resolved.arguments());
        if (!filter.equals(Expr.Constant.TRUE)) {
            arguments.replaceAll(
                    value ->
                            value.children().isEmpty()
                                    ? value
                                    : guarded(Exprs.unbounded(value), filter));
        }
        if (isWindowFunction(resolved.function()) && arguments.size() == 3) {
            // A value and its default must have one encoding.
            arguments.replaceAll(Exprs::unbounded);
        }
        return new AggregateCall(
                resolved.function(),
                resultType(resolved, arguments),
                List.copyOf(arguments),
                false,
                filter,
                List.of(),
                List.of());
    }

    private static Expr guarded(Expr value, Expr filter) {
        return new Expr.Case(
                List.of(filter, value, new Expr.Constant(value.type(), null)), value.type());
    }

    private AggregateCall grouped(Expr filter) {
        Expr.Call resolved = resolve();
        List<Expr> arguments = resolved.arguments();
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
        // PostgreSQL finds duplicates by sorting, and its users rely on the order.
        boolean sorted = call.distinct() && orderBy.isEmpty() && call.name().contains("_agg");
        return new AggregateCall(
                resolved.function(),
                resultType(resolved, arguments),
                arguments,
                call.distinct(),
                filter,
                sorted ? arguments.subList(0, 1) : orderBy,
                sorted ? List.of(new Sort.Key(0, false, false)) : sortKeys());
    }

    private AggregateCall orderedSet(Expr filter) {
        int direct = call.arguments().size();
        List<Expr> given = new ArrayList<>(call.arguments().stream().map(binder::bind).toList());
        call.order().forEach(order -> given.add(binder.bind(order.key())));
        boolean hypothetical =
                overloads(call.name(), coercions.binding()).stream()
                        .anyMatch(SqlFunction::variadic);
        for (int i = 0; hypothetical && i < direct && direct == call.order().size(); i++) {
            List<Expr> pair =
                    coercions.unify(List.of(given.get(direct + i), given.get(i)), "WITHIN GROUP");
            given.set(direct + i, Exprs.unbounded(pair.get(0)));
            given.set(i, Exprs.unbounded(pair.get(1)));
        }
        Expr.Call resolved = binder.resolveAggregate(call.name(), given);
        if (resolved.function().body() != BuiltInAggregates.Form.ORDERED_SET) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    call.name()
                            + " is not an ordered-set aggregate, so it cannot have WITHIN GROUP");
        }
        if (call.order().size() != (hypothetical ? direct : 1)) {
            throw missing(call.name(), given);
        }
        List<Expr> all = resolved.arguments();
        return new AggregateCall(
                resolved.function(),
                resultType(resolved, all),
                all.subList(0, direct),
                false,
                filter,
                all.subList(direct, all.size()).stream().map(Ordering::comparable).toList(),
                sortKeys());
    }

    private List<Sort.Key> sortKeys() {
        return IntStream.range(0, call.order().size())
                .mapToObj(i -> Ordering.sortKey(i, call.order().get(i)))
                .toList();
    }

    private Expr.Call resolve() {
        List<Expr> arguments =
                isStar() ? List.of() : call.arguments().stream().map(binder::bind).toList();
        boolean extreme = call.name().equals("min") || call.name().equals("max");
        Expr.Call resolved =
                binder.resolveAggregate(
                        call.name(),
                        extreme && arguments.size() == 1
                                ? List.of(ordered(arguments.get(0)))
                                : arguments);
        if (resolved.function().body() == BuiltInAggregates.Form.ORDERED_SET) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "WITHIN GROUP is required for ordered-set aggregate " + call.name());
        }
        if (call.arguments().isEmpty() && !isWindowFunction(resolved.function())) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    call.name() + "(*) must be used to call a parameterless aggregate function");
        }
        return resolved;
    }

    private boolean isStar() {

        return call.arguments().equals(List.of(new Syntax.Star(List.of()))) && !call.distinct();
    }

    /**
     * The argument of {@code min} or {@code max}, which PostgreSQL has for most of the types that
     * have an order.
     */
    private Expr ordered(Expr argument) {
        TypeKind kind = argument.type().kind();
        if (kind.isRange()
                || kind.isJson()
                || kind == TypeKind.BOOLEAN
                || !argument.type().isComparable()) {
            throw missing(call.name(), List.of(argument));
        }
        return kind == TypeKind.VARCHAR || kind == TypeKind.NAME
                ? coercions.toKind(argument, SqlType.TEXT)
                : argument;
    }

    /** A built-in function that returns one of its values copies it, and so keeps its encoding. */
    private static SqlType resultType(Expr.Call resolved, List<Expr> values) {
        SqlFunction function = resolved.function();
        if (function.name().equals("array_agg")) {
            return SqlType.arrayOf(values.get(0).type().unbounded());
        }
        int place = function.parameters().indexOf(function.result());
        return function.body() instanceof BuiltInAggregates.Form
                        && function.isPolymorphic()
                        && place >= 0
                ? values.get(place).type()
                : resolved.type();
    }

    static SqlException missing(String name, List<Expr> arguments) {
        return Overloads.missing(
                name, arguments.stream().map(each -> each.type().unbounded()).toList());
    }
}
