package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.Framing;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.exec.query.Sort;
import dev.holdfast.exec.query.aggregate.AggregateCall;
import dev.holdfast.exec.query.window.Frame;
import dev.holdfast.exec.query.window.WindowCall;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.WindowSyntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Binds the calls with OVER of one SELECT, and its WINDOW clause. */
record WindowBinder(SelectScope scope, QueryScope input, List<WindowSyntax.Named> named) {
    private static final String DEFINITIONS = "window definitions";

    /** What decides the order of a window's rows, as {@link Window} has it. */
    record Order(List<Expr> keys, List<Sort.Key> order) {}

    record Bound(Order order, WindowCall call) {
        SqlType type() {
            return call.call().type();
        }
    }

    /** A window that no call uses must still be sound. */
    void checkDefinitions() {
        Set<String> names = new HashSet<>();
        for (int i = 0; i < named.size(); i++) {
            if (!names.add(named.get(i).name())) {
                throw SqlState.WINDOWING_ERROR.error(
                        "window \"" + named.get(i).name() + "\" is already defined");
            }
            WindowSyntax window = complete(named.get(i).window(), i);
            frame(window.frame(), order(window));
        }
    }

    Bound bind(Syntax.Over over) {
        Syntax.Call call = over.call();
        BindContext binding = input.binding();
        if (Aggregates.overloads(call.name(), binding).isEmpty()
                && !Aggregates.isAggregate(call, binding)) {
            new ExpressionBinder(binding, scope).bind(call);
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "OVER specified, but "
                            + call.name()
                            + " is not a window function nor an aggregate function");
        }
        if (call.withinGroup()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "OVER is not supported for ordered-set aggregate " + call.name());
        }
        Expr filter = new ExpressionBinder(binding, input.in("FILTER")).where(call.filter());
        AggregateCall function =
                scope.within(
                        "the arguments of a window function",
                        binder -> new Aggregates(call, scope, binding).windowed(filter));
        refuseOptions(over, function);
        WindowSyntax window = complete(over.window(), named.size());
        Order order = order(window);
        return new Bound(
                order,
                new WindowCall(
                        function,
                        Objects.equals(over.ignoreNulls(), true),
                        frame(window.frame(), order)));
    }

    private static void refuseOptions(Syntax.Over over, AggregateCall function) {
        Syntax.Call call = over.call();
        boolean aggregate = !Aggregates.isWindowFunction(function.function());
        String refused =
                call.distinct()
                        ? "DISTINCT is not implemented for window functions"
                        : !call.order().isEmpty()
                                ? "aggregate ORDER BY is not implemented for window functions"
                                : call.filter() != null && !aggregate
                                        ? "FILTER is not implemented for non-aggregate window functions"
                                        : null;
        if (refused != null) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(refused);
        }
        if (over.ignoreNulls() != null && aggregate) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "aggregate functions do not accept RESPECT/IGNORE NULLS");
        }
        if (over.ignoreNulls() != null && !function.function().isPolymorphic()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "function " + call.name() + " does not allow RESPECT/IGNORE NULLS");
        }
    }

    /**
     * Adds what a window takes from the one that it names, which is among the first {@code
     * visible}.
     */
    private WindowSyntax complete(WindowSyntax window, int visible) {
        if (window.base() == null) {
            return window;
        }
        String name = "window \"" + window.base() + "\"";
        int place =
                named.subList(0, visible).stream()
                        .map(WindowSyntax.Named::name)
                        .toList()
                        .indexOf(window.base());
        if (place < 0) {
            throw SqlState.UNDEFINED_OBJECT.error(name + " does not exist");
        }
        WindowSyntax base =
                input.binding()
                        .complexity()
                        .nested(() -> complete(named.get(place).window(), place));
        if (window.bare()) {
            return base;
        }
        String fault =
                !window.partitionBy().isEmpty()
                        ? "cannot override PARTITION BY clause of " + name
                        : !window.order().isEmpty() && !base.order().isEmpty()
                                ? "cannot override ORDER BY clause of " + name
                                : base.frame() != null
                                        ? "cannot copy " + name + " because it has a frame clause"
                                        : null;
        if (fault != null) {
            throw SqlState.WINDOWING_ERROR.error(fault);
        }
        return new WindowSyntax(
                null,
                false,
                base.partitionBy(),
                window.order().isEmpty() ? base.order() : window.order(),
                window.frame());
    }

    private Order order(WindowSyntax window) {
        List<Expr> keys = new ArrayList<>();
        window.partitionBy().forEach(key -> keys.add(key(key)));
        List<Sort.Key> order = new ArrayList<>();
        for (QuerySyntax.Order key : window.order()) {
            order.add(Ordering.sortKey(keys.size(), key));
            keys.add(key(key.key()));
        }
        return new Order(List.copyOf(keys), List.copyOf(order));
    }

    private Expr key(Syntax key) {
        return Ordering.comparable(
                new Coercions(input.binding())
                        .known(scope.within(DEFINITIONS, binder -> binder.bind(key))));
    }

    private Frame frame(WindowSyntax.@Nullable FrameClause frame, Order order) {
        if (frame == null) {
            return Frame.DEFAULT;
        }
        if (frame.unit() == Framing.Unit.GROUPS && order.order.isEmpty()) {
            throw SqlState.WINDOWING_ERROR.error("GROUPS mode requires an ORDER BY clause");
        }
        return new Frame(
                frame.unit(),
                frame.start(),
                offset(frame.startOffset(), frame.unit(), order),
                frame.end(),
                offset(frame.endOffset(), frame.unit(), order),
                frame.exclusion());
    }

    private Expr offset(@Nullable Syntax syntax, Framing.Unit unit, Order order) {
        if (syntax == null) {
            return Frame.NO_OFFSET;
        }
        if (unit == Framing.Unit.RANGE && order.order.size() != 1) {
            throw SqlState.WINDOWING_ERROR.error(
                    "RANGE with offset PRECEDING/FOLLOWING requires exactly one ORDER BY column");
        }
        Expr given = new ExpressionBinder(input.binding(), input.in("window " + unit)).bind(syntax);
        Coercions coercions = new Coercions(input.binding());
        Expr offset =
                unit == Framing.Unit.RANGE
                        ? coercions.toKind(
                                given,
                                distanceType(
                                        order.keys.get(order.keys.size() - 1).type(), given.type()))
                        : coercions.argument(given, SqlType.BIGINT, unit.name());
        if (!offset.columns().isEmpty()) {
            throw SqlState.INVALID_COLUMN_REFERENCE.error(
                    "argument of " + unit + " must not contain variables");
        }
        return offset;
    }

    /** The type in which a RANGE frame measures along a key. */
    private static SqlType distanceType(SqlType key, SqlType given) {
        String refusal =
                "RANGE with offset PRECEDING/FOLLOWING is not supported for column type "
                        + key.unbounded();
        SqlType type =
                switch (key.kind()) {
                    case SMALLINT, INTEGER, BIGINT -> SqlType.BIGINT;
                    case NUMERIC -> SqlType.NUMERIC;
                    case REAL, DOUBLE -> SqlType.DOUBLE;
                    case DATE, TIME, TIMESTAMP, TIMESTAMPTZ, INTERVAL -> SqlType.INTERVAL;
                    default -> throw SqlState.FEATURE_NOT_SUPPORTED.error(refusal);
                };
        if (!Casts.allows(given, type, Casts.Place.IMPLICIT)) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error(refusal + " and offset type " + given.unbounded())
                    .withHint("Cast the offset value to an appropriate type.");
        }
        return type;
    }
}
