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

    static Name tableName(Tokens tokens) {
        boolean only = tokens.accept("only");
        return (only && tokens.at("(")
                        ? tokens.parenthesized(tokens::qualifiedName)
                        : tokens.qualifiedName())
                .withOnly(only);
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
        if (tokens.accept("rows", "from")) {
            return functions(
                    tokens,
                    tokens.parenthesized(
                            () ->
                                    tokens.list(
                                            () ->
                                                    new QuerySyntax.TableFunction(
                                                            PrimaryParser.primary(tokens),
                                                            tokens.accept("as")
                                                                    ? UserTypeParser.attributes(
                                                                            tokens)
                                                                    : List.of()))));
        }
        if (!lateral && tokens.accept("(")) {
            return parenthesizedJoin(tokens);
        }
        if (!tokens.at("only")
                && (tokens.peek(1).is("(") || (tokens.peek(1).is(".") && tokens.peek(3).is("(")))) {
            return functions(
                    tokens,
                    List.of(
                            new QuerySyntax.TableFunction(
                                    PrimaryParser.primary(tokens), List.of())));
        }
        if (lateral) {
            throw tokens.unexpected();
        }
        QuerySyntax.Source table =
                new QuerySyntax.TableSource(ChangeParser.target(tokens), alias(tokens));
        tokens.refuse("tablesample");
        return table;
    }

    /** What follows the functions of an item. Its alias may define the columns of a single one. */
    private static QuerySyntax.Source functions(
            Tokens tokens, List<QuerySyntax.TableFunction> functions) {
        boolean ordinality = tokens.accept("with", "ordinality");
        int open = tokens.at("as") && !tokens.peek(1).is("(") ? 2 : 1;
        boolean defines =
                (tokens.at("as") || tokens.atName())
                        && tokens.peek(open).is("(")
                        && !tokens.peek(open + 2).is(",")
                        && !tokens.peek(open + 2).is(")");
        if (!defines) {
            return new QuerySyntax.FunctionSource(functions, ordinality, alias(tokens));
        }
        if (ordinality || functions.size() > 1 || !functions.get(0).columns().isEmpty()) {
            throw tokens.invalid(
                    "a column definition list must follow its function inside ROWS FROM() here");
        }
        tokens.accept("as");
        QuerySyntax.Alias alias =
                tokens.at("(") ? null : new QuerySyntax.Alias(tokens.name(), List.of());
        return new QuerySyntax.FunctionSource(
                List.of(
                        new QuerySyntax.TableFunction(
                                functions.get(0).call(), UserTypeParser.attributes(tokens))),
                false,
                alias);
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
