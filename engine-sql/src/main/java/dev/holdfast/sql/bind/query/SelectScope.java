package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Generator;
import dev.holdfast.exec.query.aggregate.AggregateCall;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.WindowSyntax;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The scope of a select list, HAVING and ORDER BY. Each aggregate, window call and set-returning
 * call is bound as a further column, past those of FROM.
 */
final class SelectScope implements Scope {
    private static final String SET_ARGUMENTS = "the arguments of a set-returning function";

    private static final int MAX_GROUPING_ARGUMENTS = 31;

    private final QueryScope input;
    private final Map<Expr, List<Expr>> groupings = new LinkedHashMap<>();
    private final List<WindowSyntax.Named> namedWindows;
    private final Map<WindowBinder.Bound, Expr> windows = new LinkedHashMap<>();
    private final int inputWidth;
    private final Map<AggregateCall, Expr> aggregates = new LinkedHashMap<>();
    private final Map<Generator, Expr> generators = new LinkedHashMap<>();

    /** Where window and set-returning functions are not allowed, the name of that place. */
    private @Nullable String restricted;

    SelectScope(QueryScope input, int inputWidth, List<WindowSyntax.Named> namedWindows) {
        this.namedWindows = namedWindows;
        this.input = input;
        this.inputWidth = inputWidth;
    }

    @Override
    public boolean isOfQuery() {
        return true;
    }

    @Override
    public String clause() {
        return Objects.requireNonNullElse(restricted, "SELECT");
    }

    @Override
    public Expr column(Syntax.Reference reference) {
        return input.column(reference);
    }

    @Override
    public @Nullable Expr intercept(Syntax syntax) {
        if (syntax instanceof Syntax.Over over
                && (restricted == null || restricted.equals(SET_ARGUMENTS))) {
            return Exprs.unbounded(
                    windows.computeIfAbsent(
                            windowBinder().bind(over), bound -> nextColumn(bound.type())));
        }
        if (syntax instanceof Syntax.Call call && Aggregates.isAggregate(call, input.binding())) {
            Expr outer = input.outerAggregate(call);
            return outer != null
                    ? outer
                    : call.name().equals(Aggregates.GROUPING)
                            ? grouping(call)
                            : aggregate(Aggregates.bind(call, input));
        }
        if (syntax instanceof Syntax.Call call
                && Generators.returnsSet(call, input.binding())
                && (restricted == null || restricted.equals(SET_ARGUMENTS))) {
            String outside = restricted;
            restricted = SET_ARGUMENTS;
            Generator bound =
                    Generators.of(Generators.resolve(call, this, input.binding()), input.binding());
            restricted = outside;
            return generators.computeIfAbsent(bound, generator -> nextColumn(generator.type()));
        }
        return Subqueries.intercept(syntax, this, input.binding());
    }

    Expr having(Syntax condition) {
        return within("HAVING", binder -> binder.condition(condition));
    }

    /** Binds a part in which aggregates are allowed, but not window or set-returning functions. */
    <T> T within(String clause, Function<ExpressionBinder, T> part) {
        String outside = restricted;
        restricted = clause;
        T bound = part.apply(new ExpressionBinder(input.binding(), this));
        restricted = outside;
        return bound;
    }

    WindowBinder windowBinder() {
        return new WindowBinder(this, input, namedWindows);
    }

    Map<WindowBinder.Bound, Expr> windows() {
        return windows;
    }

    /** The calls, in order, with the columns that stand for them. */
    Map<AggregateCall, Expr> aggregates() {
        return aggregates;
    }

    Map<Generator, Expr> generators() {
        return generators;
    }

    /**
     * Takes out the set-returning calls that the keys of a grouping read, with those in their
     * arguments.
     */
    Map<Generator, Expr> takeGenerators(List<List<Expr>> sets) {
        List<Expr> readers =
                new ArrayList<>(sets.stream().flatMap(List::stream).distinct().toList());
        List<Generator> outermostFirst = new ArrayList<>(generators.keySet());
        Collections.reverse(outermostFirst);
        Map<Generator, Expr> taken = new LinkedHashMap<>(generators);
        for (Generator call : outermostFirst) {
            Expr column = Objects.requireNonNull(generators.get(call));
            if (readers.stream().anyMatch(reader -> reader.contains(column::equals))) {
                call.arguments().forEach(this::requireGroupable);
                readers.addAll(call.arguments());
                generators.remove(call);
            } else {
                taken.remove(call);
            }
        }
        return taken;
    }

    void requireGroupable(Expr key) {
        if (key.contains(aggregates::containsValue) || key.contains(groupings::containsKey)) {
            throw SqlState.GROUPING_ERROR.error("aggregate functions are not allowed in GROUP BY");
        }
        if (key.contains(windows::containsValue)) {
            throw SqlState.WINDOWING_ERROR.error("window functions are not allowed in GROUP BY");
        }
    }

    /** The columns that stand for calls of GROUPING, with their arguments. */
    Map<Expr, List<Expr>> groupings() {
        return groupings;
    }

    private Expr grouping(Syntax.Call call) {
        if (call.arguments().isEmpty()
                || !call.equals(new Syntax.Call(call.name(), call.arguments(), false, null))) {
            throw SqlState.SYNTAX_ERROR.error(
                    "GROUPING takes a list of expressions and nothing else");
        }
        if (call.arguments().size() > MAX_GROUPING_ARGUMENTS) {
            throw SqlState.TOO_MANY_ARGUMENTS.error(
                    "GROUPING must have fewer than " + (MAX_GROUPING_ARGUMENTS + 1) + " arguments");
        }
        ExpressionBinder binder = new ExpressionBinder(input.binding(), input.in("aggregates"));
        List<Expr> arguments = call.arguments().stream().map(binder::bind).toList();
        for (Map.Entry<Expr, List<Expr>> earlier : groupings.entrySet()) {
            if (earlier.getValue().equals(arguments)) {
                return earlier.getKey();
            }
        }
        Expr column = nextColumn(SqlType.INTEGER);
        groupings.put(column, arguments);
        return column;
    }

    private Expr aggregate(AggregateCall call) {
        return Exprs.unbounded(aggregates.computeIfAbsent(call, key -> nextColumn(key.type())));
    }

    private Expr nextColumn(SqlType type) {
        return new Expr.Column(
                inputWidth
                        + aggregates.size()
                        + groupings.size()
                        + windows.size()
                        + generators.size(),
                type);
    }
}
