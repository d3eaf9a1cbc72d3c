package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.QuerySyntax;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses the items of FROM. */
final class FromParser {
    private FromParser() {}

    static QuerySyntax.Source source(Tokens tokens) {
        return tokens.nested(
                () -> {
                    QuerySyntax.Source left = item(tokens);
                    for (int joins = 1; atJoin(tokens); joins++) {
                        tokens.requireChain(joins);
                        left = join(tokens, left);
                    }
                    return left;
                });
    }

    /** No table has descendants, so ONLY changes nothing. */
    static Name tableName(Tokens tokens) {
        return tokens.accept("only") && tokens.at("(")
                ? tokens.parenthesized(tokens::qualifiedName)
                : tokens.qualifiedName();
    }

    private static boolean atJoin(Tokens tokens) {
        return tokens.atAny("join", "inner", "left", "right", "full", "cross", "natural");
    }

    private static QuerySyntax.Source join(Tokens tokens, QuerySyntax.Source left) {
        if (tokens.accept("cross", "join")) {
            return new QuerySyntax.JoinSource(
                    left, item(tokens), false, false, null, List.of(), false);
        }
        boolean natural = tokens.accept("natural");
        boolean keepsLeft = tokens.atAny("left", "full");
        boolean keepsRight = tokens.atAny("right", "full");
        if (keepsLeft || keepsRight) {
            tokens.next();
            tokens.accept("outer");
        } else {
            tokens.accept("inner");
        }
        tokens.expect("join");
        QuerySyntax.Source right = natural ? item(tokens) : source(tokens);
        if (natural) {
            return new QuerySyntax.JoinSource(
                    left, right, keepsLeft, keepsRight, null, List.of(), true);
        }
        if (tokens.accept("using")) {
            List<String> using = tokens.nameList();
            if (tokens.at("as")) {
                throw tokens.unsupported("an alias for the columns of USING");
            }
            return new QuerySyntax.JoinSource(
                    left, right, keepsLeft, keepsRight, null, using, false);
        }
        tokens.expect("on");
        return new QuerySyntax.JoinSource(
                left,
                right,
                keepsLeft,
                keepsRight,
                ExpressionParser.expression(tokens),
                List.of(),
                false);
    }

    private static QuerySyntax.Source item(Tokens tokens) {
        boolean lateral = tokens.accept("lateral");
        if (QueryParser.atSubquery(tokens)) {
            return new QuerySyntax.QuerySource(
                    tokens.parenthesized(() -> QueryParser.query(tokens)), lateral, alias(tokens));
        }
        tokens.refuse("rows", "from");
        if (!lateral && tokens.accept("(")) {
            return parenthesizedJoin(tokens);
        }
        if (!tokens.at("only")
                && (tokens.peek(1).is("(") || (tokens.peek(1).is(".") && tokens.peek(3).is("(")))) {
            return new QuerySyntax.FunctionSource(
                    PrimaryParser.primary(tokens),
                    tokens.accept("with", "ordinality"),
                    alias(tokens));
        }
        if (lateral) {
            throw tokens.unexpected();
        }
        QuerySyntax.Source table = new QuerySyntax.TableSource(tableName(tokens), alias(tokens));
        tokens.refuse("tablesample");
        return table;
    }

    private static QuerySyntax.Source parenthesizedJoin(Tokens tokens) {
        QuerySyntax.Source join = source(tokens);
        if (!(join instanceof QuerySyntax.JoinSource)) {
            throw tokens.unexpected();
        }
        tokens.expect(")");
        QuerySyntax.Alias alias = alias(tokens);
        return alias == null ? join : new QuerySyntax.AliasedJoin(join, alias);
    }

    private static QuerySyntax.@Nullable Alias alias(Tokens tokens) {
        return tokens.accept("as") || tokens.atName()
                ? new QuerySyntax.Alias(
                        tokens.name(), tokens.at("(") ? tokens.nameList() : List.of())
                : null;
    }
}
