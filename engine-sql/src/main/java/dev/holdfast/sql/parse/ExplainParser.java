package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.DdlSyntax;
import dev.holdfast.sql.ast.ExplainSyntax;
import dev.holdfast.sql.ast.Statement;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses EXPLAIN of a query or a change. There is one form of output, which shows no costs. */
final class ExplainParser {
    private ExplainParser() {}

    static @Nullable Statement statement(Tokens tokens) {
        if (!tokens.accept("explain")) {
            return null;
        }
        if (tokens.at("(") && !QueryParser.atSubquery(tokens)) {
            tokens.parenthesized(() -> tokens.list(() -> option(tokens)));
        }
        if (tokens.atAny("analyze", "analyse")) {
            throw tokens.unsupported("EXPLAIN ANALYZE");
        }
        tokens.accept("verbose");
        if (tokens.atAny("create", "declare", "execute", "refresh")) {
            throw tokens.unsupported("EXPLAIN " + tokens.peek().text().toUpperCase(Locale.ROOT));
        }
        if (!tokens.atAny(
                "select", "values", "table", "with", "(", "insert", "update", "delete", "merge")) {
            throw tokens.unexpected();
        }
        Statement statement = Parser.statement(tokens);
        if (statement instanceof DdlSyntax) {
            throw tokens.unsupported("EXPLAIN SELECT INTO");
        }
        return new ExplainSyntax(statement);
    }

    private static String option(Tokens tokens) {
        String name = tokens.label();
        String value =
                tokens.atAny(",", ")") || tokens.atStatementEnd() ? "on" : tokens.next().text();
        boolean harmless =
                name.equals("format")
                        ? value.equals("text")
                        : name.equals("costs")
                                || name.equals("verbose")
                                || Set.of("off", "false", "0").contains(value);
        if (!harmless) {
            throw tokens.unsupported(
                    "EXPLAIN ("
                            + (name.equals("format") ? name + " " + value : name)
                                    .toUpperCase(Locale.ROOT)
                            + ")");
        }
        return name;
    }
}
