package dev.holdfast.sql.parse;

import dev.holdfast.core.table.RowLock;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Parses ORDER BY, LIMIT, OFFSET, FETCH and FOR UPDATE. After a query in parentheses, they join
 * those inside.
 */
final class QueryTailParser {

    private QueryTailParser() {}

    static QuerySyntax parse(Tokens tokens, QuerySyntax query) {
        if (!tokens.atAny("order", "limit", "offset", "fetch", "for")) {
            return query;
        }
        QuerySyntax.Ordered inner =
                query instanceof QuerySyntax.Ordered ordered
                        ? ordered
                        : new QuerySyntax.Ordered(query, List.of(), null, false, null, List.of());
        refuseSecond(tokens, tokens.at("order") && !inner.order().isEmpty(), "ORDER BY");
        List<QuerySyntax.Order> order =
                tokens.at("order") ? QueryParser.orderBy(tokens) : inner.order();
        Syntax limit = inner.limit();
        boolean withTies = inner.withTies();
        Syntax offset = inner.offset();
        List<QuerySyntax.Locking> locking = new ArrayList<>(inner.locking());
        while (true) {
            if (tokens.atAny("limit", "fetch")) {
                refuseSecond(tokens, limit != null, "LIMIT");
                boolean fetch = tokens.at("fetch");
                limit = limit(tokens);
                withTies = fetch && tokens.accept("with", "ties");
                if (fetch && !withTies) {
                    tokens.expect("only");
                }
                if (withTies && order.isEmpty()) {
                    throw tokens.invalid("WITH TIES cannot be specified without ORDER BY clause");
                }
            } else if (tokens.accept("offset")) {
                refuseSecond(tokens, offset != null, "OFFSET");
                offset = ExpressionParser.expression(tokens);
                acceptRows(tokens);
            } else if (!tokens.accept("for")) {
                return new QuerySyntax.Ordered(
                        inner.query(), order, limit, withTies, offset, List.copyOf(locking));
            } else if (!tokens.accept("read", "only")) {
                locking.add(locking(tokens));
            }
        }
    }

    private static Syntax limit(Tokens tokens) {
        if (tokens.next().is("limit")) {
            return tokens.accept("all")
                    ? new Syntax.Untyped(null)
                    : ExpressionParser.expression(tokens);
        }
        if (!tokens.accept("first")) {
            tokens.expect("next");
        }
        Syntax count =
                tokens.atAny("row", "rows")
                        ? new Syntax.NumberLiteral("1")
                        : ExpressionParser.operand(tokens);
        if (!acceptRows(tokens)) {
            throw tokens.unexpected();
        }

        return count;
    }

    private static QuerySyntax.Locking locking(Tokens tokens) {
        for (RowLock lock : RowLock.values()) {
            if (tokens.accept(lock.name().toLowerCase(Locale.ROOT).split("_", -1))) {
                List<String> tables = tokens.accept("of") ? tokens.list(tokens::name) : List.of();
                boolean noWait = tokens.accept("nowait");
                return new QuerySyntax.Locking(
                        lock, tables, noWait, !noWait && tokens.accept("skip", "locked"));
            }
        }
        throw tokens.unexpected();
    }

    private static boolean acceptRows(Tokens tokens) {
        return tokens.accept("row") || tokens.accept("rows");
    }

    private static void refuseSecond(Tokens tokens, boolean second, String clause) {
        if (second) {
            throw tokens.invalid("multiple " + clause + " clauses not allowed");
        }
    }
}
