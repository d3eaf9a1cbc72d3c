package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.PrepareSyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.TypeName;
import java.util.List;
import java.util.function.Supplier;

/** Parses PREPARE, EXECUTE and DEALLOCATE. */
final class PrepareParser {
    private PrepareParser() {}

    static Statement statement(Tokens tokens) {
        if (tokens.accept("deallocate")) {
            tokens.accept("prepare");
            return new PrepareSyntax.Deallocate(tokens.accept("all") ? null : tokens.name());
        } else if (tokens.accept("execute")) {
            return new PrepareSyntax.Execute(
                    tokens.name(), optionalList(tokens, () -> ExpressionParser.expression(tokens)));
        }
        tokens.refuse("prepare", "transaction");
        tokens.expect("prepare");
        String name = tokens.name();
        List<TypeName> types = optionalList(tokens, () -> TypeParser.type(tokens));
        tokens.expect("as");
        if (!tokens.atAny(
                "select", "values", "table", "with", "(", "insert", "update", "delete", "merge")) {
            throw tokens.unexpected();
        }
        return tokens.withOwnParameters(
                () ->
                        new PrepareSyntax.Prepare(
                                name,
                                types,
                                Parser.statement(tokens),
                                Math.max(types.size(), tokens.parameterCount())));
    }

    private static <T> List<T> optionalList(Tokens tokens, Supplier<T> element) {
        return tokens.at("(") ? tokens.parenthesized(() -> tokens.list(element)) : List.of();
    }
}
