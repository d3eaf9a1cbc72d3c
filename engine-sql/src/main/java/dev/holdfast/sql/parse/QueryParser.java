package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.WithChangeSyntax;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Parses queries. {@link FromParser} parses their FROM items. */
final class QueryParser {
    /** More parentheses than any statement may nest. */
    private static final int MAX_LOOK_AHEAD = 1000;

    private static final List<String> AFTER_OPERAND =
            List.of(
                    ")",
                    "union",
                    "intersect",
                    "except",
                    "order",
                    "limit",
                    "offset",
                    "fetch",
                    "for");

    private QueryParser() {}

    static @Nullable Statement statement(Tokens tokens) {
        return tokens.atAny("select", "values", "table", "with", "(")
                ? queryOrChange(tokens, new IntoClause(true))
                : null;
    }

    /** The body of an entry of WITH. */
    static Statement queryOrChange(Tokens tokens) {
        return queryOrChange(tokens, new IntoClause(false));
    }

    private static Statement queryOrChange(Tokens tokens, IntoClause into) {
        List<QuerySyntax.NamedQuery> tables = WithParser.entries(tokens);
        Statement change =
                tokens.atAny("insert", "update", "delete", "merge")
                        ? ChangeParser.statement(tokens)
                        : null;
        if (change == null) {
            return into.statement(query(tokens, tables, into));
        }
        return tables.isEmpty() ? change : new WithChangeSyntax(tables, change);
    }

    /**
     * Whether a query in parentheses comes next, and not an expression or a join that starts with
     * one.
     */
    static boolean atSubquery(Tokens tokens) {
        int open = 0;
        while (open < MAX_LOOK_AHEAD && tokens.peek(open).is("(")) {
            open++;
        }
        Token first = tokens.peek(open);
        if (open == 0
                || !(first.is("select")
                        || first.is("with")
                        || first.is("table")
                        || (first.is("values") && tokens.peek(open + 1).is("(")))) {
            return false;
        }
        for (int at = open, depth = open;
                open > 1 && tokens.peek(at).kind() != Token.Kind.END;
                at++) {
            depth += tokens.peek(at).is("(") ? 1 : tokens.peek(at).is(")") ? -1 : 0;
            if (depth < open) {
                open = depth;
                if (AFTER_OPERAND.stream().noneMatch(tokens.peek(at + 1)::is)) {
                    return false;
                }
            }
        }
        return true;
    }

    static QuerySyntax query(Tokens tokens) {
        return query(
                tokens, tokens.nested(() -> WithParser.entries(tokens)), new IntoClause(false));
    }

    private static QuerySyntax query(
            Tokens tokens, List<QuerySyntax.NamedQuery> tables, IntoClause into) {
        Supplier<QuerySyntax> intersection =
                () -> chain(tokens, () -> operand(tokens, into), "intersect");
        Supplier<QuerySyntax> union = () -> chain(tokens, intersection, "union", "except");
        QuerySyntax query = tokens.nested(() -> QueryTailParser.parse(tokens, union.get()));
        return tables.isEmpty() ? query : new QuerySyntax.With(tables, query);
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

    /** The list after FROM or USING. */
    static List<QuerySyntax.Source> from(Tokens tokens) {
        return tokens.list(() -> FromParser.source(tokens));
    }

    static List<QuerySyntax.Order> orderBy(Tokens tokens) {
        return tokens.accept("order", "by") ? tokens.list(() -> order(tokens)) : List.of();
    }

    /** A run of one operator becomes one node, so that its length costs no depth. */
    private static QuerySyntax chain(
            Tokens tokens, Supplier<QuerySyntax> operand, String... operators) {
        QuerySyntax left = operand.get();
        for (int runs = 1; tokens.atAny(operators); runs++) {
            tokens.requireChain(runs);
            String word = tokens.peek().text();
            boolean all = tokens.peek(1).is("all");
            List<QuerySyntax> operands = new ArrayList<>(List.of(left));
            while (tokens.at(word) && tokens.peek(1).is("all") == all) {
                tokens.next();
                tokens.accept(all ? "all" : "distinct");
                operands.add(operand.get());
            }
            left =
                    new QuerySyntax.SetOperation(
                            QuerySyntax.SetOperator.valueOf(word.toUpperCase(Locale.ROOT)),
                            all,
                            List.copyOf(operands));
        }
        return left;
    }

    private static QuerySyntax operand(Tokens tokens, IntoClause into) {
        if (tokens.at("(")) {
            return tokens.parenthesized(() -> query(tokens));
        }
        if (tokens.accept("values")) {
            return new QuerySyntax.ValuesList(
                    tokens.list(() -> tokens.parenthesized(() -> ExpressionParser.list(tokens))));
        }
        if (tokens.accept("table")) {
            QuerySyntax.Source table =
                    new QuerySyntax.TableSource(FromParser.tableName(tokens), null);
            return QuerySyntax.Select.of(List.of(QuerySyntax.Item.STAR), table);
        }
        tokens.expect("select");
        return select(tokens, into);
    }

    private static QuerySyntax select(Tokens tokens, IntoClause into) {
        List<Syntax> distinctOn =
                tokens.accept("all") || !tokens.accept("distinct")
                        ? null
                        : tokens.accept("on")
                                ? tokens.parenthesized(() -> ExpressionParser.list(tokens))
                                : List.of();
        boolean noItems =
                distinctOn == null
                        && (tokens.atStatementEnd()
                                || tokens.atAny("from", "where")
                                || AFTER_OPERAND.stream().anyMatch(tokens::at));
        List<QuerySyntax.Item> items = noItems ? List.of() : items(tokens);
        into.parse(tokens);
        List<QuerySyntax.Source> from = tokens.accept("from") ? from(tokens) : List.of();
        Syntax where = tokens.accept("where") ? ExpressionParser.expression(tokens) : null;
        List<Syntax> groupBy =
                tokens.accept("group", "by") ? GroupByParser.parse(tokens) : List.of();
        Syntax having = tokens.accept("having") ? ExpressionParser.expression(tokens) : null;

        return new QuerySyntax.Select(
                distinctOn,
                items,
                from,
                where,
                groupBy,
                having,
                tokens.accept("window") ? WindowParser.definitions(tokens) : List.of());
    }

    private static QuerySyntax.Order order(Tokens tokens) {
        Syntax key = ExpressionParser.expression(tokens);
        if (tokens.at("using")) {
            throw tokens.unsupported("ORDER BY with USING");
        }
        boolean descending = !tokens.accept("asc") && tokens.accept("desc");
        return new QuerySyntax.Order(
                key,
                descending,
                tokens.accept("nulls", "first") || (!tokens.accept("nulls", "last") && descending));
    }
}
