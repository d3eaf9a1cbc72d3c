package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.Syntax;
import java.util.List;

/** Parses a WITH clause. */
final class WithParser {
    private WithParser() {}

    /** The entries of a WITH clause, if one comes next. */
    static List<QuerySyntax.NamedQuery> entries(Tokens tokens) {
        if (!tokens.accept("with")) {
            return List.of();
        }
        // RECURSIVE is not reserved, so it may be the first entry's name.
        boolean recursive =
                !tokens.peek(1).is("as") && !tokens.peek(1).is("(") && tokens.accept("recursive");
        return tokens.list(() -> entry(tokens, recursive));
    }

    private static QuerySyntax.NamedQuery entry(Tokens tokens, boolean recursive) {
        QuerySyntax.Alias alias =
                new QuerySyntax.Alias(
                        tokens.name(), tokens.at("(") ? tokens.nameList() : List.of());
        tokens.expect("as");
        boolean materialized =
                !tokens.accept("not", "materialized") && tokens.accept("materialized");
        tokens.expect("(");
        Statement body = tokens.nested(() -> QueryParser.queryOrChange(tokens));
        tokens.expect(")");
        return new QuerySyntax.NamedQuery(
                alias,
                materialized,
                body,
                recursive,
                tokens.accept("search") ? search(tokens) : null,
                tokens.accept("cycle") ? cycle(tokens) : null);
    }

    private static QuerySyntax.Search search(Tokens tokens) {
        boolean depthFirst = tokens.accept("depth");
        if (!depthFirst) {
            tokens.expect("breadth");
        }
        tokens.expect("first", "by");
        List<String> columns = tokens.list(tokens::name);
        tokens.expect("set");
        return new QuerySyntax.Search(depthFirst, columns, tokens.name());
    }

    private static QuerySyntax.Cycle cycle(Tokens tokens) {
        List<String> columns = tokens.list(tokens::name);
        tokens.expect("set");
        String mark = tokens.name();
        Syntax marked = new Syntax.BooleanLiteral(true);
        Syntax unmarked = new Syntax.BooleanLiteral(false);
        if (tokens.accept("to")) {
            marked = PrimaryParser.primary(tokens);
            tokens.expect("default");
            unmarked = PrimaryParser.primary(tokens);
        }
        tokens.expect("using");
        return new QuerySyntax.Cycle(columns, mark, marked, unmarked, tokens.name());
    }
}
