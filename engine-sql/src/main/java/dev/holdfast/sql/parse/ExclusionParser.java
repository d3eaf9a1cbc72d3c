package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Syntax;
import java.util.ArrayList;
import java.util.List;

/** Parses EXCLUDE, from after that word. */
final class ExclusionParser {
    private ExclusionParser() {}

    static ConstraintSyntax.Exclusion exclusion(Tokens tokens) {
        String method = tokens.accept("using") ? tokens.name() : IndexDef.Shape.DEFAULT_METHOD;
        List<String> operators = new ArrayList<>();
        List<SchemaSyntax.IndexTerm> terms =
                tokens.parenthesized(() -> tokens.list(() -> term(tokens, operators)));
        List<String> included = IndexParser.included(tokens);
        NoOpParser.skipStorage(tokens);
        Syntax predicate =
                tokens.accept("where")
                        ? tokens.parenthesized(() -> ExpressionParser.expression(tokens))
                        : null;
        return new ConstraintSyntax.Exclusion(
                method, terms, List.copyOf(operators), included, predicate);
    }

    private static SchemaSyntax.IndexTerm term(Tokens tokens, List<String> operators) {
        SchemaSyntax.IndexTerm term = IndexParser.term(tokens);
        tokens.expect("with");
        operators.add(
                tokens.accept("operator")
                        ? tokens.parenthesized(() -> operator(tokens))
                        : operator(tokens));
        return term;
    }

    private static String operator(Tokens tokens) {
        tokens.accept("pg_catalog", ".");
        if (!tokens.peek().text().matches("[-+*/<>=~!@#%^&|?]+")
                || !tokens.at(tokens.peek().text())) {
            throw tokens.unexpected();
        }
        String symbol = tokens.next().text();
        return symbol.equals("!=") ? "<>" : symbol;
    }
}
