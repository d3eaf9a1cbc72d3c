package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Query;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Values;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.VariableBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.List;
import java.util.stream.IntStream;

/** Binds queries. */
public final class QueryBinder {
    /** A planned query and the names of its columns. */
    public record Bound(Plan plan, List<String> names) {}

    /** Gives each output column its final type. INSERT types literals by their target columns. */
    public interface OutputTyping {
        Expr apply(int index, Expr value);
    }

    private final BindContext binding;
    private final Coercions coercions;

    public QueryBinder(BindContext binding) {
        this.binding = binding;
        this.coercions = new Coercions(binding);
    }

    public Query statement(QuerySyntax syntax) {
        Bound query = bind(syntax);
        // A routine may need the transaction, which can end before the last row is read.
        return new Query(
                query.plan,
                query.names,
                query.plan.isVolatile() || binding.dependencies().callsRoutine());
    }

    /** Binds a query whose untyped literals are text. */
    public Bound bind(QuerySyntax syntax) {
        return bind(syntax, (index, value) -> coercions.known(value));
    }

    public Bound bind(QuerySyntax syntax, OutputTyping typing) {
        UnprojectedQuery query = unprojected(syntax);
        return new Bound(query.project(typing), query.names());
    }

    public static int width(QuerySyntax.ValuesList list) {
        int width = list.rows().get(0).size();
        if (list.rows().stream().anyMatch(row -> row.size() != width)) {
            throw SqlState.SYNTAX_ERROR.error("VALUES lists must all be the same length");
        }
        return width;
    }

    private UnprojectedQuery unprojected(QuerySyntax syntax) {
        return binding.complexity().nested(() -> bindByKind(syntax));
    }

    private UnprojectedQuery bindByKind(QuerySyntax syntax) {
        if (syntax instanceof QuerySyntax.With with) {
            return new QueryBinder(WithBinder.nested(with.tables(), binding))
                    .unprojected(with.query());
        } else if (syntax instanceof QuerySyntax.ValuesList list) {
            return values(VariableBinder.expandStars(list, binding));
        } else if (syntax instanceof QuerySyntax.SetOperation operation) {
            return SetOperationBinder.bind(
                    operation, operation.operands().stream().map(this::operand).toList(), binding);
        }
        QuerySyntax.Ordered ordered =
                syntax instanceof QuerySyntax.Ordered given
                        ? given
                        : new QuerySyntax.Ordered(syntax, List.of(), null, false, null, List.of());
        return ordered.query() instanceof QuerySyntax.Select select
                ? new SelectBinder(select, ordered, binding).bind()
                : ordered(ordered);
    }

    UnprojectedQuery operand(QuerySyntax syntax) {
        if (syntax instanceof QuerySyntax.Ordered ordered) {
            refuseLocking(ordered);
        }
        return unprojected(syntax);
    }

    /** Orders a query that is no SELECT, and so has only its output columns to order by. */
    private UnprojectedQuery ordered(QuerySyntax.Ordered syntax) {
        refuseLocking(syntax);
        Bound query = bind(syntax.query());
        List<Expr> columns = Exprs.columnsOf(query.plan.types());
        List<Scope.Field> fields =
                IntStream.range(0, columns.size())
                        .mapToObj(i -> new Scope.Field("", query.names.get(i), columns.get(i)))
                        .toList();
        ExpressionBinder binder =
                new ExpressionBinder(binding, new QueryScope("ORDER BY", fields, binding));
        Ordering ordering = new Ordering(syntax, query.names, columns, binding);
        ordering.orderBy(
                key -> {
                    Expr value = binder.bind(key);
                    if (syntax.query() instanceof QuerySyntax.SetOperation) {
                        throw SqlState.FEATURE_NOT_SUPPORTED
                                .error("invalid UNION/INTERSECT/EXCEPT ORDER BY clause")
                                .withDetail(
                                        "Only result column names can be used, not expressions or functions.");
                    }
                    return value;
                });
        return ordering.over(query.plan, List.of());
    }

    private static void refuseLocking(QuerySyntax.Ordered syntax) {
        if (!syntax.locking().isEmpty()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    syntax.locking().get(0).clause()
                            + " is not allowed with VALUES, UNION, INTERSECT or EXCEPT");
        }
    }

    private UnprojectedQuery values(QuerySyntax.ValuesList list) {
        ExpressionBinder binder =
                new ExpressionBinder(binding, new QueryScope("VALUES", List.of(), binding));
        int width = width(list);
        List<List<Expr>> columns =
                SetOperationBinder.columns(list.rows(), binder::bind, "VALUES", binding);
        List<List<Expr>> rows =
                IntStream.range(0, list.rows().size())
                        .mapToObj(row -> columns.stream().map(column -> column.get(row)).toList())
                        .toList();
        return UnprojectedQuery.of(
                new Values(rows.get(0).stream().map(Expr::type).toList(), rows),
                IntStream.rangeClosed(1, width).mapToObj(column -> "column" + column).toList());
    }
}
