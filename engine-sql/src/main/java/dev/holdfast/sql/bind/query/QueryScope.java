package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Correlation;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The columns of a FROM clause, then those of the enclosing queries. Subqueries are allowed. */
record QueryScope(Scope.Columns columns, BindContext binding) implements Scope {
    QueryScope(String clause, List<Scope.Field> fields, BindContext binding) {
        this(new Scope.Columns(clause, fields), binding);
    }

    QueryScope in(String clause) {
        return new QueryScope(columns.in(clause), binding);
    }

    @Override
    public boolean isOfQuery() {
        return true;
    }

    @Override
    public String clause() {
        return columns.clause();
    }

    @Override
    public Expr column(Syntax.Reference reference) {
        Correlation outer = binding.environment().outer();

        if (outer != null
                && !columns.answers(reference)
                && (columns.hidden(reference).isEmpty() || isColumnOf(outer, reference))) {
            return outer.capture(outer.enclosing().column(reference));
        }
        return binding.dependencies().use(columns.column(reference));
    }

    @Override
    public @Nullable Expr intercept(Syntax syntax) {
        Expr aggregate = outerAggregate(syntax);
        return aggregate != null ? aggregate : Subqueries.intercept(syntax, this, binding);
    }

    /** An aggregate that reads only columns of an enclosing query is an aggregate of that query. */
    @Nullable Expr outerAggregate(Syntax syntax) {
        Correlation outer = binding.environment().outer();
        if (outer == null
                || !(syntax instanceof Syntax.Call call)
                || !Aggregates.isAggregate(call, binding)) {
            return null;
        }
        int captured = outer.arguments().size();
        ExpressionBinder binder = new ExpressionBinder(binding, in("aggregates"));
        List<Expr> read =
                Stream.of(
                                call.arguments().stream(),
                                call.order().stream().map(QuerySyntax.Order::key),
                                Stream.ofNullable(call.filter()))
                        .flatMap(part -> part)
                        .filter(argument -> !argument.equals(new Syntax.Star(List.of())))
                        .map(binder::bind)
                        .toList();
        outer.arguments().subList(captured, outer.arguments().size()).clear();
        return Exprs.read(read).isEmpty() && read.stream().anyMatch(Exprs::isCorrelated)
                ? outer.capture(new ExpressionBinder(binding, outer.enclosing()).bind(call))
                : null;
    }

    /**
     * Whether an enclosing query has an ordinary column of the name, which this one's {@code ctid}
     * does not hide.
     */
    private static boolean isColumnOf(Correlation outer, Syntax.Reference reference) {
        try {
            return outer.enclosing().column(reference).type().kind() != TypeKind.TID;
        } catch (SqlException missingOrAmbiguous) {
            return false;
        }
    }
}
