package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Subplan;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Correlation;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Binds the subqueries within expressions. */
public final class Subqueries {
    private final Scope scope;
    private final BindContext binding;
    private final Correlation correlation;

    private record SubqueryScope(Scope inner, BindContext binding) implements Scope {
        @Override
        public boolean isOfQuery() {
            return true;
        }

        @Override
        public String clause() {
            return inner.clause();
        }

        @Override
        public Expr column(Syntax.Reference reference) {
            return inner.column(reference);
        }

        @Override
        public @Nullable Expr intercept(Syntax syntax) {
            Expr own = inner.intercept(syntax);
            return own != null ? own : Subqueries.intercept(syntax, this, binding);
        }
    }

    private Subqueries(Scope scope, BindContext binding) {
        this.scope = scope;
        this.binding = binding;
        this.correlation = new Correlation(scope);
    }

    /** The same names, in a place where subqueries may stand. */
    public static Scope allowedIn(Scope scope, BindContext binding) {
        return new SubqueryScope(scope, binding);
    }

    /**
     * Binds a subquery, and refuses the calls that only a select list takes. Null for anything
     * else.
     */
    static @Nullable Expr intercept(Syntax syntax, Scope scope, BindContext binding) {
        if (syntax instanceof Syntax.Subquery subquery) {
            return new Subqueries(scope, binding).value(Subplan.Kind.SCALAR, subquery.query());
        }
        if (syntax instanceof Syntax.Exists exists) {
            return new Subqueries(scope, binding).exists(exists.query());
        }
        if (syntax instanceof Syntax.Quantified test
                && test.right() instanceof Syntax.Subquery subquery) {
            return new Subqueries(scope, binding).quantified(test, subquery.query());
        }
        if (syntax instanceof Syntax.Call call) {
            if (call.name().equals("array")
                    && call.arguments().size() == 1
                    && call.arguments().get(0) instanceof Syntax.Subquery subquery) {
                return new Subqueries(scope, binding).value(Subplan.Kind.ARRAY, subquery.query());
            }
            if (Aggregates.isAggregate(call, binding)) {
                throw SqlState.GROUPING_ERROR.error(
                        scope.clause().equals("aggregates")
                                ? "aggregate function calls cannot be nested"
                                : "aggregate functions are not allowed in " + scope.clause());
            }
            if (Generators.returnsSet(call, binding)) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "set-returning functions are not allowed in " + scope.clause());
            }
        }
        return null;
    }

    private Plan plan(QuerySyntax query) {
        return new QueryBinder(binding.within(binding.environment().inside(correlation)))
                .bind(query)
                .plan();
    }

    private Expr value(Subplan.Kind kind, QuerySyntax query) {
        Plan plan = plan(query);
        if (plan.types().size() != 1) {
            throw SqlState.SYNTAX_ERROR.error("subquery must return only one column");
        }
        SqlType type = plan.types().get(0);
        return node(
                kind,
                plan,
                Expr.Constant.TRUE,
                kind == Subplan.Kind.ARRAY ? SqlType.arrayOf(type.unbounded()) : type);
    }

    private Expr exists(QuerySyntax query) {
        return node(Subplan.Kind.EXISTS, plan(query), Expr.Constant.TRUE, SqlType.BOOLEAN);
    }

    /** ALL is the negation of ANY of the negated test. */
    private Expr quantified(Syntax.Quantified syntax, QuerySyntax query) {
        ExpressionBinder binder = new ExpressionBinder(binding, scope);
        List<Expr> left =
                (syntax.left() instanceof Syntax.Row row ? row.fields() : List.of(syntax.left()))
                        .stream().map(binder::bind).toList();
        Plan plan = plan(query);
        int width = plan.types().size();
        if (width != left.size()) {
            throw SqlState.SYNTAX_ERROR.error(
                    "subquery has too " + (width > left.size() ? "many" : "few") + " columns");
        }
        int offset = Exprs.read(left).length();
        List<Expr> right =
                Exprs.columnsOf(plan.types()).stream()
                        .map(column -> Exprs.shift(column, offset))
                        .toList();
        boolean notIn = syntax.all() && syntax.symbol().equals("<>");
        Expr test = compare(notIn ? "=" : syntax.symbol(), left, right, binder);
        Expr any =
                node(
                        Subplan.Kind.ANY,
                        plan,
                        Exprs.moveInside(
                                syntax.all() && !notIn ? new Expr.Not(test) : test,
                                offset,
                                width,
                                correlation.arguments()),
                        SqlType.BOOLEAN);
        return syntax.all() ? new Expr.Not(any) : any;
    }

    private Expr compare(
            String symbol, List<Expr> left, List<Expr> right, ExpressionBinder binder) {
        if (left.size() > 1 && !symbol.equals("=") && !symbol.equals("<>")) {
            Comparison comparison = Comparison.ofSymbol(symbol);
            if (comparison == null) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "comparing a row with a subquery by " + symbol + " is not supported");
            }
            return binder.compareRows(comparison, left, right);
        }
        List<Expr> fields = new ArrayList<>();
        for (int i = 0; i < left.size(); i++) {
            Expr test = binder.operation(symbol, List.of(left.get(i), right.get(i)));
            fields.add(new Coercions(binding).argument(test, SqlType.BOOLEAN, "ANY"));
        }
        return fields.size() == 1
                ? fields.get(0)
                : new Expr.Logic(symbol.equals("="), List.copyOf(fields));
    }

    private Expr node(Subplan.Kind kind, Plan plan, Expr test, SqlType type) {
        return new Expr.Subquery(
                new Subplan(kind, plan, test), List.copyOf(correlation.arguments()), type);
    }
}
