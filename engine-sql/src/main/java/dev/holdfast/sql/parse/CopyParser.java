package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.CopySyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses COPY, with its options in the present syntax or in that of PostgreSQL 8. */
final class CopyParser {
    private CopyParser() {}

    static @Nullable Statement statement(Tokens tokens) {
        if (!tokens.accept("copy")) {
            return null;
        }
        List<CopySyntax.Option> options = new ArrayList<>();
        if (tokens.accept("binary")) {
            options.add(option(tokens, "format", "binary"));
        }
        Statement query =
                tokens.at("(")
                        ? tokens.parenthesized(() -> tokens.nested(() -> Parser.statement(tokens)))
                        : null;
        Name table = query == null ? tokens.qualifiedName() : null;
        List<String> columns = query == null && tokens.at("(") ? tokens.nameList() : List.of();
        boolean reads = query == null && tokens.accept("from");
        if (!reads) {
            tokens.expect("to");
        }
        if (tokens.at("program")) {
            throw tokens.unsupported("COPY with PROGRAM");
        }
        String file = tokens.accept("stdin") || tokens.accept("stdout") ? null : tokens.string();
        if (tokens.accept("using", "delimiters") || tokens.accept("delimiters")) {
            options.add(option(tokens, "delimiter", tokens.string()));
        }
        tokens.accept("with");
        if (tokens.at("(")) {
            options.addAll(tokens.parenthesized(() -> tokens.list(() -> option(tokens))));
        } else {
            while (!tokens.atStatementEnd() && !tokens.atAny("where", ")")) {
                options.add(oldOption(tokens));
            }
        }
        if (!reads && tokens.at("where")) {
            throw tokens.invalid("WHERE clause not allowed with COPY TO");
        }
        Syntax where = tokens.accept("where") ? ExpressionParser.expression(tokens) : null;
        return new CopySyntax(table, columns, query, reads, file, List.copyOf(options), where);
    }

    private static CopySyntax.Option option(Tokens tokens) {
        int offset = tokens.peek().start();
        String name = tokens.label();
        if (tokens.at("(")) {
            return new CopySyntax.Option(
                    name,
                    tokens.parenthesized(() -> tokens.list(() -> word(tokens))),
                    true,
                    offset);
        }
        List<String> values = new ArrayList<>();
        if (tokens.at("*")) {
            values.add(tokens.next().text());
        } else if (tokens.atAny("-", "+") || tokens.peek().kind() == Token.Kind.NUMBER) {
            values.add(Long.toString(tokens.integer()));
        } else if (!tokens.atAny(",", ")")) {
            values.add(word(tokens));
            if (name.equals("reject_table") && tokens.accept(".")) {
                values.add(tokens.label());
            }
        }
        return new CopySyntax.Option(name, List.copyOf(values), false, offset);
    }

    private static CopySyntax.Option oldOption(Tokens tokens) {
        if (tokens.atAny("binary", "csv", "json")) {
            return option(tokens, "format", tokens.next().text());
        }
        if (tokens.atAny("freeze", "header")) {
            return option(tokens, tokens.next().text(), "true");
        }
        if (tokens.atAny("delimiter", "null", "quote", "escape", "encoding")) {
            String name = tokens.next().text();
            tokens.accept("as");
            return option(tokens, name, tokens.string());
        }
        tokens.expect("force");
        String name =
                tokens.accept("quote")
                        ? "force_quote"
                        : tokens.accept("not") ? "force_not_null" : "force_null";
        if (!name.equals("force_quote")) {
            tokens.expect("null");
        }
        return tokens.accept("*")
                ? option(tokens, name, "*")
                : new CopySyntax.Option(
                        name, tokens.list(tokens::name), true, tokens.peek().start());
    }

    private static CopySyntax.Option option(Tokens tokens, String name, String value) {
        return new CopySyntax.Option(name, List.of(value), false, tokens.peek().start());
    }

    private static String word(Tokens tokens) {
        return tokens.peek().kind() == Token.Kind.STRING ? tokens.string() : tokens.label();
    }
}
