package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.query.Filter;
import dev.holdfast.exec.query.Limit;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.Query;
import dev.holdfast.exec.query.Scan;
import dev.holdfast.exec.query.Series;
import dev.holdfast.exec.query.Sort;
import dev.holdfast.exec.query.Values;
import dev.holdfast.exec.run.Command;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.Binding;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Binds SELECT and VALUES. */
public final class QueryBinder {
    /** A planned query and the names of its columns. */
    public record Bound(Plan plan, List<String> names, boolean writes) {}

    /** Gives each output column its final type. INSERT types literals by their target columns. */
    public interface OutputTyping {
        Expr apply(int index, Expr value);
    }

    private record Input(Plan plan, Scope.Columns columns) {}

    private final Binding binding;
    private final Coercions coercions;

    public QueryBinder(Binding binding) {
        this.binding = binding;
        this.coercions = new Coercions(binding);
    }

    public Command statement(QuerySyntax syntax) {
        Bound query = bind(syntax, (index, value) -> coercions.known(value));
        return new Query(query.plan, query.names, query.writes);
    }

    public Bound bind(QuerySyntax syntax, OutputTyping typing) {
        return syntax instanceof QuerySyntax.Select select
                ? select(select, typing)
                : values((QuerySyntax.ValuesList) syntax);
    }

    private Bound select(QuerySyntax.Select select, OutputTyping typing) {
        Input input = filtered(input(select.from()), select.where());
        AggregateScope scope = new AggregateScope(binding, input.columns);
        SelectList list = SelectList.bind(select.items(), input.columns, scope, binding);
        List<Expr> values = new ArrayList<>();
        list.values().forEach(value -> values.add(typing.apply(values.size(), value)));
        List<Sort.Key> keys =
                select.order().stream()
                        .map(
                                order ->
                                        new Sort.Key(
                                                sortColumn(order.key(), list, values, scope),
                                                order.descending(),
                                                order.nullsFirst()))
                        .toList();
        Plan plan = new Project(scope.over(input.plan), List.copyOf(values));
        if (!keys.isEmpty()) {
            plan =
                    new Project(
                            new Sort(plan, keys),
                            IntStream.range(0, list.names().size())
                                    .<Expr>mapToObj(i -> new Expr.Column(i, values.get(i).type()))
                                    .toList());
        }
        if (select.limit() != null || select.offset() != null) {
            plan =
                    new Limit(
                            plan,
                            rowCount(select.offset(), "OFFSET"),
                            rowCount(select.limit(), "LIMIT"));
        }
        return new Bound(plan, list.names(), values.stream().anyMatch(Expr::isVolatile));
    }

    /**
     * The output column to sort by. One that is not in the select list is added to {@code values}.
     */
    private int sortColumn(Syntax key, SelectList list, List<Expr> values, Scope scope) {
        if (key instanceof Syntax.Reference reference
                && reference.qualifiers().isEmpty()
                && list.names().contains(reference.name())) {
            return list.names().indexOf(reference.name());
        }
        Expr value = coercions.known(new ExpressionBinder(binding, scope).bind(key));
        if (key instanceof Syntax.NumberLiteral
                && value instanceof Expr.Constant constant
                && constant.value() instanceof Integer position) {
            if (position < 1 || position > list.names().size()) {
                throw SqlState.INVALID_COLUMN_REFERENCE.error(
                        "ORDER BY position " + position + " is not in select list");
            }
            return position - 1;
        }
        values.add(value);
        return values.size() - 1;
    }

    private Expr rowCount(@Nullable Syntax count, String clause) {
        return count == null
                ? new Expr.Constant(SqlType.BIGINT, null)
                : coercions.argument(
                        new ExpressionBinder(binding, Scope.empty(clause)).bind(count),
                        SqlType.BIGINT,
                        clause);
    }

    private Input input(QuerySyntax.@Nullable Source source) {
        if (source == null) {
            return new Input(Values.ONE_EMPTY_ROW, new Scope.Columns("WHERE", List.of()));
        }
        if (source.arguments() == null) {
            TableDef table = binding.table(source.name());
            return new Input(
                    new Scan(table, Expr.Constant.TRUE), Scope.of("WHERE", table, source.alias()));
        }
        Series series = series(source.name(), source.arguments());
        String alias = Objects.requireNonNullElse(source.alias(), source.name().name());
        String column = source.columnAliases().isEmpty() ? alias : source.columnAliases().get(0);
        return new Input(
                series,
                new Scope.Columns(
                        "WHERE",
                        List.of(
                                new Scope.Field(
                                        alias,
                                        column,
                                        new Expr.Column(0, series.start().type())))));
    }

    private Series series(Name name, List<Syntax> written) {
        ExpressionBinder binder = new ExpressionBinder(binding, Scope.empty("functions in FROM"));
        List<Expr> arguments = new ArrayList<>(written.stream().map(binder::bind).toList());
        if (arguments.size() == 2) {
            arguments.add(new Expr.Constant(SqlType.INTEGER, 1));
        }
        List<Expr> unified = coercions.unify(arguments, "generate_series");
        if (!name.name().equals("generate_series")
                || unified.size() != 3
                || !unified.get(0).type().kind().isInteger()) {
            throw SqlState.UNDEFINED_FUNCTION.error(
                    "function " + name + " does not exist for these arguments");
        }
        return new Series(unified.get(0), unified.get(1), unified.get(2));
    }

    private Input filtered(Input input, @Nullable Syntax where) {
        if (where == null) {
            return input;
        }
        Expr condition = new ExpressionBinder(binding, input.columns).condition(where);
        return new Input(
                input.plan instanceof Scan scan
                        ? new Scan(scan.table(), condition)
                        : new Filter(input.plan, condition),
                input.columns);
    }

    private Bound values(QuerySyntax.ValuesList list) {
        ExpressionBinder binder = new ExpressionBinder(binding, Scope.empty("VALUES"));
        int width = width(list);
        List<List<Expr>> columns =
                IntStream.range(0, width)
                        .mapToObj(
                                column ->
                                        coercions.unify(
                                                list.rows().stream()
                                                        .map(row -> binder.bind(row.get(column)))
                                                        .toList(),
                                                "VALUES"))
                        .toList();
        List<List<Expr>> rows =
                IntStream.range(0, list.rows().size())
                        .mapToObj(row -> columns.stream().map(column -> column.get(row)).toList())
                        .toList();
        return new Bound(
                new Values(
                        rows.get(0).stream().map(cell -> cell.type().unbounded()).toList(), rows),
                IntStream.rangeClosed(1, width).mapToObj(column -> "column" + column).toList(),
                true);
    }

    public static int width(QuerySyntax.ValuesList list) {
        int width = list.rows().get(0).size();
        if (list.rows().stream().anyMatch(row -> row.size() != width)) {
            throw SqlState.SYNTAX_ERROR.error("VALUES lists must all be the same length");
        }
        return width;
    }
}
