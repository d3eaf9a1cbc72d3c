package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.ast.DeclaredType;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.Requirement;
import dev.holdfast.sql.ast.RoutineSyntax;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Parses the parameters of routines, and the types that routines declare. */
final class SignatureParser {
    private SignatureParser() {}

    static RoutineSyntax.Signature signature(Tokens tokens) {
        return new RoutineSyntax.Signature(
                tokens.qualifiedName(), tokens.at("(") ? parameters(tokens) : null);
    }

    /**
     * For a statement that has no effect: takes FUNCTION or its kin with some signatures, if that
     * comes next, and requires those routines.
     */
    static void acceptRequired(Tokens tokens) {
        if (!tokens.atAny("function", "procedure", "routine", "aggregate")
                || Stream.of("to", "from", ",", ".").anyMatch(tokens.peek(1)::is)) {
            return;
        }
        tokens.next();
        try {
            tokens.list(() -> signature(tokens))
                    .forEach(each -> tokens.require(new Requirement.Routine(each)));
        } catch (SqlException unknownSyntax) {
            // It names a routine that cannot be defined here, and the statement is skipped all the
            // same.
        }
    }

    static List<RoutineSyntax.Parameter> parameters(Tokens tokens) {
        tokens.expect("(");
        List<RoutineSyntax.Parameter> parameters =
                tokens.at(")") || tokens.accept("*") || tokens.at("order")
                        ? List.of()
                        : tokens.list(() -> parameter(tokens));
        if (tokens.at("order", "by")) {
            throw tokens.unsupported("defining an ordered-set aggregate");
        }
        tokens.expect(")");
        return parameters;
    }

    static DeclaredType type(Tokens tokens) {
        int last = 0;
        while (tokens.peek(last + 1).is(".")) {
            last += 2;
        }
        if (!tokens.peek(last + 1).is("%")) {
            return new DeclaredType.Named(TypeParser.type(tokens));
        }
        List<String> path = new ArrayList<>();
        do {
            path.add(
                    tokens.peek().kind() == Token.Kind.PARAMETER
                            ? "$" + tokens.next().text()
                            : tokens.label());
        } while (tokens.accept("."));
        if (path.size() <= 2 && tokens.accept("%", "rowtype")) {
            return new DeclaredType.RowOf(
                    new Name(path.size() == 1 ? null : path.get(0), path.get(path.size() - 1)),
                    acceptArray(tokens));
        }
        tokens.expect("%", "type");
        return new DeclaredType.TypeOf(List.copyOf(path), acceptArray(tokens));
    }

    private static boolean acceptArray(Tokens tokens) {
        return tokens.accept("[", "]") || tokens.accept("array");
    }

    private static RoutineSyntax.Parameter parameter(Tokens tokens) {
        RoutineDef.Mode mode = mode(tokens);
        String name = atName(tokens) ? tokens.label() : "";
        mode = mode != null ? mode : mode(tokens);
        DeclaredType type = type(tokens);
        return new RoutineSyntax.Parameter(
                name,
                mode != null ? mode : RoutineDef.Mode.IN,
                type,
                tokens.accept("default") || tokens.accept("=")
                        ? ExpressionParser.expression(tokens)
                        : null);
    }

    private static RoutineDef.@Nullable Mode mode(Tokens tokens) {
        return tokens.accept("in", "out") || tokens.accept("inout")
                ? RoutineDef.Mode.INOUT
                : tokens.accept("in")
                        ? RoutineDef.Mode.IN
                        : tokens.accept("out")
                                ? RoutineDef.Mode.OUT
                                : tokens.accept("variadic") ? RoutineDef.Mode.VARIADIC : null;
    }

    /** Whether the next word names the parameter, and does not start its type. */
    private static boolean atName(Tokens tokens) {
        Token second = tokens.peek(1);
        return second.kind() == Token.Kind.QUOTED_NAME
                || (second.kind() == Token.Kind.WORD
                        && !tokens.at("double", "precision")
                        && !tokens.at("national")
                        && Stream.of(
                                        "default", "array", "order", "varying", "with", "without",
                                        "year", "month", "day", "hour", "minute", "second")
                                .noneMatch(second::is));
    }
}
