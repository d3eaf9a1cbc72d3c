package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.query.Generator;
import dev.holdfast.exec.query.LockRows;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.WorkTable;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Binds one SELECT, with the clauses that follow it. */
final class SelectBinder {
    private static final int MAX_OUTPUTS = 1664;

    private final QuerySyntax.Select select;
    private final QuerySyntax.Ordered tail;
    private final BindContext binding;
    private final FromBinder from;
    private final QueryScope input;
    private final SelectScope scope;

    SelectBinder(QuerySyntax.Select select, QuerySyntax.Ordered tail, BindContext binding) {
        this.select = select;
        this.tail = tail;
        this.binding = binding;
        this.from = new FromBinder(binding);
        select.from().forEach(from::add);
        this.input = from.scope("WHERE");
        this.scope = new SelectScope(input, from.width(), select.windows());
    }

    UnprojectedQuery bind() {
        if (select.from().isEmpty()
                && select.items().stream()
                        .anyMatch(item -> item.value().equals(new Syntax.Star(List.of())))) {
            throw SqlState.SYNTAX_ERROR.error("SELECT * with no tables specified is not valid");
        }
        SelectList list = SelectList.bind(select.items(), input.columns(), scope, binding);
        if (list.values().size() > MAX_OUTPUTS) {
            throw SqlState.TOO_MANY_COLUMNS.error(
                    "target lists can have at most " + MAX_OUTPUTS + " entries");
        }
        Plan rows = from.plan(select.where());
        Expr having = select.having() == null ? Expr.Constant.TRUE : scope.having(select.having());
        ExpressionBinder binder = new ExpressionBinder(binding, scope);
        Ordering ordering = new Ordering(tail, list.names(), list.values(), binding);
        ordering.orderBy(binder::bind);
        List<List<Expr>> sets = groupingSets(ordering);
        if (select.distinctOn() != null) {
            ordering.distinctOn(select.distinctOn(), binder::bind);
        }
        if (!select.windows().isEmpty()) {
            scope.windowBinder().checkDefinitions();
        }
        if (!scope.aggregates().isEmpty()
                && from.items().stream()
                        .anyMatch(
                                item ->
                                        !item.stored()
                                                && WorkTable.of(item.leaf().plan()) != null)) {
            throw SqlState.INVALID_RECURSION.error(
                    "aggregate functions are not allowed in a recursive query's recursive term");
        }
        boolean grouped =
                !select.groupBy().isEmpty()
                        || !scope.groupings().isEmpty()
                        || select.having() != null
                        || !scope.aggregates().isEmpty();
        Map<Generator, Expr> inKeys =
                scope.generators().isEmpty() ? Map.of() : scope.takeGenerators(sets);
        if (!inKeys.isEmpty()) {
            rows = new SetReturningCalls(inKeys, value -> value).inPlace(rows);
        }
        Grouping grouping =
                grouped ? new Grouping(from, sets, scope, binding.dependencies()) : null;
        return ordering.over(project(rows, grouping, having, ordering), locks(grouped));
    }

    /** A plain GROUP BY, or none, is one set. */
    private List<List<Expr>> groupingSets(Ordering ordering) {
        Syntax.GroupingSets written =
                select.groupBy().size() == 1
                                && select.groupBy().get(0) instanceof Syntax.GroupingSets sets
                        ? sets
                        : new Syntax.GroupingSets(List.of(select.groupBy()), false);
        // A key is bound once, however many sets it is in.
        IdentityHashMap<Syntax, Expr> keys = new IdentityHashMap<>();
        Set<Set<Expr>> seen = new HashSet<>();
        List<List<Expr>> bound = new ArrayList<>();
        for (List<Syntax> set : written.sets()) {
            List<Expr> values =
                    set.stream()
                            .map(key -> keys.computeIfAbsent(key, each -> groupKey(each, ordering)))
                            .toList();
            if (!written.distinct() || seen.add(Set.copyOf(values))) {
                bound.add(values);
            }
        }
        return bound;
    }

    /** A bare name means a column of FROM before it means an output column. */
    private Expr groupKey(Syntax key, Ordering ordering) {
        ExpressionBinder binder = new ExpressionBinder(binding, scope);
        Expr value =
                key instanceof Syntax.Reference reference && input.columns().answers(reference)
                        ? Ordering.comparable(binder.bind(key))
                        : ordering.key(key, "GROUP BY", binder::bind);
        scope.requireGroupable(value);
        return value;
    }

    /**
     * Groups the rows, runs the windows, expands the set-returning calls, and restates the outputs
     * over the result.
     */
    private Plan project(Plan rows, @Nullable Grouping grouping, Expr having, Ordering ordering) {
        UnaryOperator<Expr> grouped = grouping == null ? value -> value : grouping::restate;
        WindowCalls windows =
                scope.windows().isEmpty() ? null : new WindowCalls(scope.windows(), grouped);
        IntFunction<SetReturningCalls> callsAfter =
                width ->
                        new SetReturningCalls(
                                scope.generators(),
                                windows == null ? grouped : value -> windows.restate(value, width));
        Plan plan = rows;
        if (grouping != null) {
            // Restating may add columns to the groups, so a first pass settles how many there are.
            SetReturningCalls trial = callsAfter.apply(0);
            ordering.forEach(value -> trial.restate(value, 0));
            Expr condition = grouping.restate(having);
            plan = grouping.over(rows).where(condition);
        }
        SetReturningCalls calls = callsAfter.apply(plan.types().size());
        plan = windows == null ? plan : windows.over(plan);
        int width = plan.types().size();
        ordering.restate(value -> calls.restate(value, width));
        return calls.over(plan);
    }

    private List<LockRows.Target> locks(boolean grouped) {
        List<LockRows.Target> targets = new ArrayList<>();
        for (QuerySyntax.Locking locking : tail.locking()) {
            if (grouped || select.distinctOn() != null || !scope.generators().isEmpty()) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        locking.clause()
                                + " is not allowed with "
                                + (grouped
                                        ? "grouping or aggregate functions"
                                        : select.distinctOn() != null
                                                ? "DISTINCT clause"
                                                : "set-returning functions in the target list"));
            }
            if (!scope.windows().isEmpty()) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        locking.clause() + " is not allowed with window functions");
            }
            targets.addAll(from.locks(locking));
        }
        return targets;
    }
}
