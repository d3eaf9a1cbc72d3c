package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.sql.ast.DeclaredType;
import dev.holdfast.sql.ast.InvokeSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.RoutineSyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.lex.Token;
import java.math.BigDecimal;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses the statements that define routines, and DO and CALL. */
public final class RoutineParser {
    private final Tokens tokens;
    private final List<RoutineSyntax.Option> options = new ArrayList<>();
    private final Set<Object> seen = new HashSet<>();

    private RoutineParser(Tokens tokens) {
        this.tokens = tokens;
    }

    /** The text of each statement of a body in SQL. {@code RETURN x} gives {@code SELECT x}. */
    public static List<String> statementsOf(String body, boolean standard) {
        Tokens tokens = new Tokens(body, false);
        if (standard) {
            tokens.accept("begin", "atomic");
        }
        List<String> statements = new ArrayList<>();
        while (tokens.peek().kind() != Token.Kind.END && !(standard && tokens.at("end"))) {
            if (!tokens.accept(";")) {
                statements.add(
                        (standard && tokens.accept("return") ? "SELECT " : "")
                                + restOfStatement(tokens));
            }
        }
        return statements;
    }

    static @Nullable Statement statement(Tokens tokens) {
        if (tokens.accept("do")) {
            return new RoutineParser(tokens).anonymousBlock();
        }
        if (tokens.accept("call")) {
            return call(tokens);
        }
        boolean orReplace = tokens.at("create", "or", "replace");
        Token word = tokens.peek(orReplace ? 3 : 1);
        RoutineDef.Kind kind =
                word.is("function")
                        ? RoutineDef.Kind.FUNCTION
                        : word.is("procedure")
                                ? RoutineDef.Kind.PROCEDURE
                                : word.is("aggregate") ? RoutineDef.Kind.AGGREGATE : null;
        if (kind != null && tokens.accept("create")) {
            tokens.accept("or", "replace");
            tokens.next();
            return kind == RoutineDef.Kind.AGGREGATE
                    ? new AggregateParser(tokens).create(orReplace)
                    : new RoutineParser(tokens).create(kind, orReplace);
        }
        if ((kind == null && !word.is("routine")) || !tokens.atAny("alter", "drop")) {
            return null;
        }
        boolean drops = tokens.next().is("drop");
        tokens.next();
        if (!drops) {
            return new RoutineParser(tokens).alter(kind);
        }
        boolean ifExists = tokens.accept("if", "exists");
        return new RoutineSyntax.Drop(
                kind,
                tokens.list(() -> SignatureParser.signature(tokens)),
                ifExists,
                tokens.cascade());
    }

    /** Takes the tokens up to the semicolon, which within BEGIN ATOMIC ends nothing. */
    private static String restOfStatement(Tokens tokens) {
        int start = tokens.peek().start();
        if (tokens.atStatementEnd()) {
            throw tokens.unexpected();
        }
        for (int blocks = 0; blocks > 0 || !tokens.atStatementEnd(); tokens.next()) {
            if (tokens.peek().kind() == Token.Kind.END) {
                throw tokens.unexpected();
            }
            blocks += blockChange(tokens, blocks);
        }
        return tokens.textFrom(start);
    }

    /** How the next token changes the number of open blocks of a standard body. */
    static int blockChange(Tokens tokens, int blocks) {
        return tokens.at("begin", "atomic") || (blocks > 0 && tokens.at("case"))
                ? 1
                : blocks > 0 && tokens.at("end") ? -1 : 0;
    }

    private static Statement call(Tokens tokens) {
        if (tokens.atName() && PrimaryParser.primary(tokens) instanceof Syntax.Call call) {
            return new InvokeSyntax.CallProcedure(call);
        }
        throw tokens.unexpected();
    }

    private Statement anonymousBlock() {
        String language = RoutineBody.PLPGSQL;
        String body = null;
        do {
            if (tokens.accept("language")) {
                once("language");
                language = language();
            } else {
                body = tokens.string();
                once("as");
            }
        } while (!tokens.atStatementEnd());
        if (body == null) {
            throw tokens.invalid("no inline code specified");
        }
        return new InvokeSyntax.Do(language, body);
    }

    private Statement create(RoutineDef.Kind kind, boolean orReplace) {
        Name name = tokens.qualifiedName();
        List<RoutineSyntax.Parameter> parameters =
                new ArrayList<>(SignatureParser.parameters(tokens));
        DeclaredType result = null;
        boolean returnsSet = false;
        if (kind == RoutineDef.Kind.FUNCTION
                && !tokens.at("returns", "null")
                && tokens.accept("returns")) {
            returnsSet = tokens.at("table") || tokens.accept("setof");
            if (tokens.accept("table")) {
                parameters.addAll(tableColumns(parameters));
            } else {
                result = SignatureParser.type(tokens);
            }
        }
        String language = null;
        String body = null;
        while (!tokens.atStatementEnd() && !tokens.atAny("return", "begin")) {
            if (tokens.accept("language")) {
                once("language");
                language = language();
            } else if (tokens.accept("as")) {
                once("as");
                body = tokens.list(tokens::string).get(0);
            } else if (tokens.atAny("window", "transform")) {
                throw tokens.unsupported(
                        tokens.peek().text().toUpperCase(Locale.ROOT) + " in CREATE FUNCTION");
            } else {
                option();
            }
        }
        boolean standard = !tokens.atStatementEnd();
        if (standard == (body != null)) {
            throw SqlState.INVALID_FUNCTION_DEFINITION.error(
                    standard ? "duplicate function body specified" : "no function body specified");
        }
        if (tokens.at("begin") && !tokens.at("begin", "atomic")) {
            tokens.next();
            throw tokens.unexpected();
        }
        return new RoutineSyntax.Create(
                name,
                kind,
                orReplace,
                List.copyOf(parameters),
                result,
                returnsSet,
                language,
                body != null ? body : restOfStatement(tokens),
                standard,
                List.copyOf(options));
    }

    private List<RoutineSyntax.Parameter> tableColumns(List<RoutineSyntax.Parameter> declared) {
        if (declared.stream().anyMatch(parameter -> parameter.mode().isOutput())) {
            throw tokens.invalid("OUT and INOUT arguments aren't allowed in TABLE functions");
        }
        return tokens.parenthesized(
                () ->
                        tokens.list(
                                () ->
                                        new RoutineSyntax.Parameter(
                                                tokens.label(),
                                                RoutineDef.Mode.TABLE,
                                                SignatureParser.type(tokens),
                                                null)));
    }

    private Statement alter(RoutineDef.@Nullable Kind kind) {
        RoutineSyntax.Signature routine = SignatureParser.signature(tokens);
        if (tokens.accept("rename", "to")) {
            return new RoutineSyntax.Move(kind, routine, null, tokens.name());
        }
        if (tokens.accept("set", "schema")) {
            return new RoutineSyntax.Move(kind, routine, tokens.name(), null);
        }
        if (kind == RoutineDef.Kind.AGGREGATE) {
            throw tokens.unexpected();
        }
        if (tokens.accept("depends", "on", "extension")
                || tokens.accept("no", "depends", "on", "extension")) {
            tokens.name();
        } else {
            do {
                option();
            } while (!tokens.atStatementEnd() && !tokens.accept("restrict"));
        }
        return new RoutineSyntax.Alter(kind, routine, List.copyOf(options));
    }

    private String language() {
        return tokens.peek().kind() == Token.Kind.STRING ? tokens.string() : tokens.name();
    }

    private void option() {
        if (tokens.atAny("immutable", "stable", "volatile")) {
            add(RoutineSyntax.Attribute.VOLATILITY, tokens.next().text().toUpperCase(Locale.ROOT));
        } else if (tokens.accept("strict")
                || tokens.accept("returns", "null", "on", "null", "input")) {
            add(RoutineSyntax.Attribute.STRICT, true);
        } else if (tokens.accept("called", "on", "null", "input")) {
            add(RoutineSyntax.Attribute.STRICT, false);
        } else if (tokens.accept("external", "security") || tokens.accept("security")) {
            boolean definer = tokens.accept("definer");
            if (!definer) {
                tokens.expect("invoker");
            }
            add(RoutineSyntax.Attribute.SECURITY_DEFINER, definer);
        } else if (tokens.at("leakproof") || tokens.at("not", "leakproof")) {
            add(RoutineSyntax.Attribute.LEAKPROOF, !tokens.accept("not"));
            tokens.next();
        } else if (tokens.accept("parallel")) {
            if (!tokens.atAny("safe", "restricted", "unsafe")) {
                throw tokens.invalid("parameter \"parallel\" must be SAFE, RESTRICTED, or UNSAFE");
            }
            add(RoutineSyntax.Attribute.PARALLEL, tokens.next().text().toUpperCase(Locale.ROOT));
        } else if (tokens.atAny("cost", "rows")) {
            estimate();
        } else if (tokens.accept("support")) {
            tokens.qualifiedName();
        } else {
            setting();
        }
    }

    private void estimate() {
        RoutineSyntax.Attribute attribute =
                tokens.next().is("cost")
                        ? RoutineSyntax.Attribute.COST
                        : RoutineSyntax.Attribute.ROWS;
        boolean negative = tokens.accept("-");
        if (tokens.peek().kind() != Token.Kind.NUMBER) {
            throw tokens.unexpected();
        }
        double value =
                ((BigDecimal)
                                ValueText.parse(
                                        SqlType.NUMERIC, tokens.next().text(), ZoneOffset.UTC))
                        .floatValue();
        if (negative || value == 0) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(attribute + " must be positive");
        }
        add(attribute, value);
    }

    private void setting() {
        if (tokens.accept("reset", "all")) {
            options.add(new RoutineSyntax.Option(RoutineSyntax.Attribute.RESET_ALL, "", null));
            return;
        }
        if (tokens.accept("reset")) {
            options.add(
                    new RoutineSyntax.Option(
                            RoutineSyntax.Attribute.SET,
                            TransactionParser.parameterName(tokens),
                            null));
            return;
        }
        tokens.expect("set");
        if (tokens.peek(tokens.peek(1).is(".") ? 3 : 1).is("from")) {
            options.add(
                    new RoutineSyntax.Option(
                            RoutineSyntax.Attribute.SET_FROM_CURRENT,
                            TransactionParser.parameterName(tokens),
                            null));
            tokens.expect("from", "current");
        } else {
            TransactionSyntax.ParameterValue set = TransactionParser.assignment(tokens);
            options.add(
                    new RoutineSyntax.Option(RoutineSyntax.Attribute.SET, set.name(), set.value()));
        }
    }

    private void add(RoutineSyntax.Attribute attribute, Object value) {
        once(attribute);
        options.add(new RoutineSyntax.Option(attribute, "", value.toString()));
    }

    private void once(Object option) {
        if (!seen.add(option)) {
            throw tokens.invalid("conflicting or redundant options");
        }
    }
}
