package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.EnumCast;
import dev.holdfast.sql.ast.AnnotationSyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.TypeName;
import java.util.List;

/** Parses what follows CREATE CAST and DROP CAST. */
final class CastParser {
    private CastParser() {}

    static Statement create(Tokens tokens) {
        List<TypeName> types = types(tokens);
        if (tokens.at("with", "function") || tokens.at("without", "function")) {
            throw tokens.unsupported("CREATE CAST other than WITH INOUT");
        }
        tokens.expect("with");
        tokens.expect("inout");
        return new AnnotationSyntax.CreateCast(
                types.get(0),
                types.get(1),
                tokens.accept("as", "implicit")
                        ? "IMPLICIT"
                        : tokens.accept("as", "assignment") ? "ASSIGNMENT" : EnumCast.EXPLICIT);
    }

    static Statement drop(Tokens tokens) {
        boolean ifExists = tokens.accept("if", "exists");
        List<TypeName> types = types(tokens);
        tokens.cascade();
        return new AnnotationSyntax.DropCast(types.get(0), types.get(1), ifExists);
    }

    private static List<TypeName> types(Tokens tokens) {
        return tokens.parenthesized(
                () -> {
                    TypeName source = TypeParser.type(tokens);
                    tokens.expect("as");
                    return List.of(source, TypeParser.type(tokens));
                });
    }
}
