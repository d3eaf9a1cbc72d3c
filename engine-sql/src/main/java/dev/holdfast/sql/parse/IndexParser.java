package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Syntax;
import java.util.List;
import java.util.StringJoiner;

/** Parses CREATE INDEX. */
final class IndexParser {
    private IndexParser() {}

    static SchemaSyntax createIndex(Tokens tokens) {
        tokens.expect("create");
        boolean unique = tokens.accept("unique");
        tokens.expect("index");
        NoOpParser.acceptConcurrently(tokens, "CREATE INDEX");
        boolean ifNotExists = tokens.accept("if", "not", "exists");
        String name = tokens.at("on") && !ifNotExists ? null : tokens.name();
        tokens.expect("on");
        Name table = ChangeParser.target(tokens);
        String method = tokens.accept("using") ? tokens.name() : IndexDef.Shape.DEFAULT_METHOD;
        List<SchemaSyntax.IndexTerm> terms =
                tokens.parenthesized(() -> tokens.list(() -> term(tokens)));
        List<String> included = included(tokens);
        boolean nullsNotDistinct = ConstraintParser.nullsNotDistinct(tokens);
        NoOpParser.skipStorage(tokens);
        Syntax predicate = tokens.accept("where") ? ExpressionParser.expression(tokens) : null;
        return new SchemaSyntax.CreateIndex(
                name,
                ifNotExists,
                table,
                unique,
                nullsNotDistinct,
                method,
                terms,
                included,
                predicate);
    }

    static List<String> included(Tokens tokens) {
        return tokens.accept("include") ? tokens.nameList() : List.of();
    }

    static SchemaSyntax.IndexTerm term(Tokens tokens) {
        boolean column = tokens.atName() && !tokens.peek(1).is("(") && !tokens.peek(1).is(".");
        Syntax value =
                column
                        ? new Syntax.Reference(List.of(), tokens.name())
                        : PrimaryParser.primary(tokens);
        // A collation changes only the order, which no index here keeps.
        if (tokens.accept("collate")) {
            tokens.qualifiedName();
        }
        StringJoiner options = new StringJoiner(" ");
        if (tokens.atName() && !tokens.at("nulls", "first") && !tokens.at("nulls", "last")) {
            options.add(Names.quote(tokens.qualifiedName().name()));
            if (tokens.at("(")) {
                NoOpParser.skipParameters(tokens);
            }
        }
        boolean descending = !tokens.accept("asc") && tokens.accept("desc");
        if (descending) {
            options.add("DESC");
        }
        if (!tokens.accept("nulls", descending ? "first" : "last")
                && tokens.accept("nulls", descending ? "last" : "first")) {
            options.add(descending ? "NULLS LAST" : "NULLS FIRST");
        }
        return new SchemaSyntax.IndexTerm(value, options.toString());
    }
}
