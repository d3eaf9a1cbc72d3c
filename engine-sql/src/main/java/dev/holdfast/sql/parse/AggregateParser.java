package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.DeclaredType;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.RoutineSyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.lex.Token;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses CREATE AGGREGATE. */
final class AggregateParser {
    /** These only make an aggregate faster in PostgreSQL, and must not change its result. */
    private static final Set<String> TUNING =
            Set.of(
                    "sspace",
                    "finalfunc_modify",
                    "combinefunc",
                    "serialfunc",
                    "deserialfunc",
                    "msfunc",
                    "minvfunc",
                    "mstype",
                    "msspace",
                    "mfinalfunc",
                    "mfinalfunc_extra",
                    "mfinalfunc_modify",
                    "minitcond",
                    "sortop",
                    "parallel");

    private final Tokens tokens;
    private List<RoutineSyntax.Parameter> parameters = List.of();
    private @Nullable DeclaredType state;
    private @Nullable Name transition;
    private @Nullable Name finish;
    private boolean finishTakesArguments;
    private @Nullable String initial;

    AggregateParser(Tokens tokens) {
        this.tokens = tokens;
    }

    Statement create(boolean orReplace) {
        Name name = tokens.qualifiedName();
        // The old syntax has its one argument among the options.
        if (!tokens.peek(2).is("=")) {
            parameters = SignatureParser.parameters(tokens);
        }
        tokens.expect("(");
        do {
            option(tokens.label().toLowerCase(Locale.ROOT));
        } while (tokens.accept(","));
        tokens.expect(")");
        if (state == null || transition == null) {
            throw SqlState.INVALID_FUNCTION_DEFINITION.error(
                    "aggregate " + (state == null ? "stype" : "sfunc") + " must be specified");
        }
        return new RoutineSyntax.CreateAggregate(
                name,
                orReplace,
                parameters,
                state,
                transition,
                finish,
                finishTakesArguments,
                initial);
    }

    private void option(String name) {
        boolean valued = tokens.accept("=");
        switch (name) {
            case "sfunc" -> transition = function();
            case "finalfunc" -> finish = function();
            case "stype" -> state = type();
            case "basetype" ->
                    parameters =
                            List.of(
                                    new RoutineSyntax.Parameter(
                                            "", RoutineDef.Mode.IN, type(), null));
            case "initcond" -> initial = (tokens.accept("-") ? "-" : "") + tokens.next().text();
            case "finalfunc_extra" -> finishTakesArguments = !valued || !tokens.next().is("false");
            default -> {
                if (!TUNING.contains(name)) {
                    throw tokens.unsupported("the aggregate attribute \"" + name + "\"");
                }
                for (int depth = 0;
                        !tokens.atStatementEnd() && (depth > 0 || !tokens.atAny(",", ")"));
                        tokens.next()) {
                    depth += tokens.at("(") ? 1 : tokens.at(")") ? -1 : 0;
                }
            }
        }
    }

    private Name function() {
        return tokens.peek().kind() == Token.Kind.STRING
                ? Parser.parseName(tokens.string())
                : tokens.qualifiedName();
    }

    private DeclaredType type() {
        return tokens.peek().kind() == Token.Kind.STRING
                ? new DeclaredType.Named(Parser.parseType(tokens.string()))
                : SignatureParser.type(tokens);
    }
}
