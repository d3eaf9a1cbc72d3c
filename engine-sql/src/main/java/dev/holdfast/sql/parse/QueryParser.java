package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.Syntax;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses SELECT and VALUES. */
final class QueryParser {
    private QueryParser() {}

    static @Nullable Statement statement(Tokens tokens) {
        return tokens.atAny("select", "values") ? query(tokens) : null;
    }

    /** Whether a query in parentheses comes next. */
    static boolean atSubquery(Tokens tokens) {
        return tokens.at("(", "select") || tokens.at("(", "values", "(") || tokens.at("(", "with");
    }

    static QuerySyntax query(Tokens tokens) {
        if (tokens.accept("values")) {
            return new QuerySyntax.ValuesList(
                    tokens.list(() -> tokens.parenthesized(() -> ExpressionParser.list(tokens))));
        }
        tokens.refuse("with");
        tokens.expect("select");
        tokens.refuse("distinct");
        List<QuerySyntax.Item> items = items(tokens);
        QuerySyntax.Source from = tokens.accept("from") ? source(tokens) : null;
        if (tokens.atAny(",", "join", "inner", "left", "right", "full", "cross", "natural")) {
            throw tokens.unsupported("a join");
        }
        Syntax where = tokens.accept("where") ? ExpressionParser.expression(tokens) : null;
        List.of("group", "having", "union", "intersect", "except").forEach(tokens::refuse);
        List<QuerySyntax.Order> order = orderBy(tokens);
        Syntax limit =
                tokens.accept("limit") && !tokens.accept("all")
                        ? ExpressionParser.expression(tokens)
                        : null;
        Syntax offset = tokens.accept("offset") ? ExpressionParser.expression(tokens) : null;
        return new QuerySyntax.Select(items, from, where, order, limit, offset);
    }

    /** A select list, or that of RETURNING. */
    static List<QuerySyntax.Item> items(Tokens tokens) {
        return tokens.list(
                () ->
                        new QuerySyntax.Item(
                                ExpressionParser.expression(tokens),
                                tokens.accept("as")
                                        ? tokens.label()
                                        : tokens.atName() ? tokens.name() : null));
    }

    private static QuerySyntax.Source source(Tokens tokens) {
        Name name = tokens.qualifiedName();
        List<Syntax> arguments =
                tokens.at("(") ? tokens.parenthesized(() -> ExpressionParser.list(tokens)) : null;
        String alias = tokens.accept("as") || tokens.atName() ? tokens.name() : null;
        return new QuerySyntax.Source(
                name,
                arguments,
                alias,
                alias != null && tokens.at("(") ? tokens.nameList() : List.of());
    }

    static List<QuerySyntax.Order> orderBy(Tokens tokens) {
        return tokens.accept("order", "by") ? tokens.list(() -> order(tokens)) : List.of();
    }

    private static QuerySyntax.Order order(Tokens tokens) {
        Syntax key = ExpressionParser.expression(tokens);
        boolean descending = !tokens.accept("asc") && tokens.accept("desc");
        return new QuerySyntax.Order(
                key,
                descending,
                tokens.accept("nulls", "first") || (!tokens.accept("nulls", "last") && descending));
    }
}
