package dev.holdfast.sql.bind;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.exec.assertion.AssertionBinder;
import dev.holdfast.exec.context.setting.Settings;
import dev.holdfast.exec.query.Filter;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Values;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.query.QueryBinder;
import dev.holdfast.sql.bind.query.Subqueries;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.QueryEnvironment;
import dev.holdfast.sql.bind.scope.Scope;
import dev.holdfast.sql.parse.Parser;
import java.util.List;
import java.util.function.Function;

/** Binds the text of an assertion as the query that gives what breaks it. */
public final class AssertionQuery {
    private AssertionQuery() {}

    /** Binds a stored assertion, whose names mean what they meant when it was made. */
    public static AssertionBinder.Query bind(
            AssertionDef assertion, Catalog catalog, Function<TableDef, Plan> tableRows) {
        ViewDef source = assertion.source();
        BindContext binding =
                new BindContext(
                        catalog,
                        Settings.DEFAULT.with("timezone", assertion.zone()),
                        List.of(),
                        notice -> {});
        QueryBinder.Bound query =
                bind(
                        source.text(),
                        assertion.notExists(),
                        binding.reading(tableRows)
                                .searching(source.searchPath())
                                .within(QueryEnvironment.none().inside(source)));
        return new AssertionBinder.Query(query.plan(), query.names());
    }

    public static QueryBinder.Bound bind(String text, boolean notExists, BindContext binding) {
        if (notExists) {
            return new QueryBinder(binding)
                    .bind((QuerySyntax) Parser.parse(text, false).statements().get(0));
        }
        Expr condition =
                new ExpressionBinder(binding, Subqueries.allowedIn(Scope.empty("CHECK"), binding))
                        .condition(Parser.parseExpression(text));
        return new QueryBinder.Bound(
                new Filter(Values.ONE_EMPTY_ROW, new Expr.Not(condition)), List.of());
    }
}
