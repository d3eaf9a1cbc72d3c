package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.exec.function.IntegerFunctions;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.TypeName;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Parses operands: literals, names, calls, and the functions that have a grammar of their own. */
final class PrimaryParser {
    private static final Map<String, String> CLOCK_TYPES =
            Map.of(
                    "current_date",
                    "date",
                    "current_timestamp",
                    "timestamptz",
                    "localtimestamp",
                    "timestamp",
                    "localtime",
                    "time");

    private final Tokens tokens;

    private PrimaryParser(Tokens tokens) {
        this.tokens = tokens;
    }

    static Syntax primary(Tokens tokens) {
        return new PrimaryParser(tokens).parse();
    }

    private Syntax parse() {
        Token token = tokens.peek();
        return switch (token.kind()) {
            case NUMBER -> new Syntax.NumberLiteral(tokens.next().text());
            case STRING -> new Syntax.Untyped(tokens.string());
            case PARAMETER -> new Syntax.Parameter(tokens.parameter());
            case WORD -> word(token.text());
            case QUOTED_NAME -> named();
            case SYMBOL, END -> tokens.accept("*") ? new Syntax.Star(List.of()) : parenthesized();
        };
    }

    private Syntax parenthesized() {
        if (QueryParser.atSubquery(tokens)) {
            return new Syntax.Subquery(tokens.parenthesized(() -> QueryParser.query(tokens)));
        }
        List<Syntax> fields = tokens.parenthesized(() -> ExpressionParser.list(tokens));
        return fields.size() == 1 ? fields.get(0) : new Syntax.Row(fields);
    }

    private Syntax word(String word) {
        if (tokens.accept("null")) {
            return new Syntax.Untyped(null);
        } else if (tokens.atAny("true", "false")) {
            return new Syntax.BooleanLiteral(tokens.next().is("true"));
        } else if (tokens.accept("default")) {
            return new Syntax.Default();
        } else if (tokens.accept("case")) {
            return choice();
        } else if (tokens.accept("array", "[")) {
            List<Syntax> elements = tokens.at("]") ? List.of() : ExpressionParser.list(tokens);
            tokens.expect("]");
            return new Syntax.ArrayOf(elements);
        } else if (CLOCK_TYPES.containsKey(word)) {
            tokens.next();
            List<Integer> precision =
                    tokens.at("(")
                            ? List.of(
                                    IntegerFunctions.toInteger(
                                            tokens.parenthesized(tokens::integer)))
                            : List.of();
            return new Syntax.Cast(
                    Syntax.Call.of("now"),
                    new TypeName(new Name(null, CLOCK_TYPES.get(word)), precision, false));
        } else if (tokens.peek(1).kind() == Token.Kind.STRING
                || tokens.at("double", "precision")
                || (tokens.atAny("timestamp", "time")
                        && tokens.peek(2).is("time")
                        && tokens.peek(3).is("zone")
                        && !tokens.peek(1).is("at"))) {
            TypeName type = TypeParser.type(tokens);
            return new Syntax.Cast(new Syntax.Untyped(tokens.string()), type);
        }
        Supplier<Syntax> special = tokens.peek(1).is("(") ? specialForm(word) : null;
        if (special == null) {
            return named();
        }
        tokens.next();
        return tokens.parenthesized(special);
    }

    private @Nullable Supplier<Syntax> specialForm(String word) {
        return switch (word) {
            case "cast" -> () -> new Syntax.Cast(before("as"), TypeParser.type(tokens));
            case "exists" -> () -> new Syntax.Exists(QueryParser.query(tokens));
            case "row" -> () -> new Syntax.Row(ExpressionParser.list(tokens));
            case "extract" -> this::extract;
            case "position" -> this::position;
            case "substring" -> this::substring;
            case "trim" -> this::trim;
            case "left", "right" ->
                    () -> new Syntax.Call(word, ExpressionParser.list(tokens), false, null);
            default -> null;
        };
    }

    private Syntax named() {
        List<String> parts = new ArrayList<>(List.of(tokens.name()));
        while (tokens.accept(".")) {
            if (tokens.accept("*")) {
                return new Syntax.Star(List.copyOf(parts));
            }
            parts.add(tokens.label());
        }
        String last = parts.remove(parts.size() - 1);
        if (!tokens.accept("(")) {
            return new Syntax.Reference(List.copyOf(parts), last);
        }
        parts.remove(QualifiedName.SYSTEM);
        parts.add(last);
        return call(String.join(".", parts));
    }

    private Syntax call(String name) {
        boolean distinct = !tokens.accept("all") && tokens.accept("distinct");
        List<Syntax> arguments = tokens.at(")") ? List.of() : ExpressionParser.list(tokens);
        List<QuerySyntax.Order> order = QueryParser.orderBy(tokens);
        tokens.expect(")");
        tokens.refuse("within", "group");
        Syntax filter = tokens.accept("filter", "(", "where") ? before(")") : null;
        if (tokens.at("over")) {
            throw tokens.unsupported("a window function");
        }
        return new Syntax.Call(name, arguments, distinct, filter, order);
    }

    private Syntax choice() {
        Syntax subject = tokens.at("when") ? null : expression();
        List<Syntax> parts = new ArrayList<>();
        tokens.expect("when");
        do {
            Syntax condition = before("then");
            parts.add(
                    subject == null ? condition : ExpressionParser.binary("=", subject, condition));
            parts.add(expression());
        } while (tokens.accept("when"));
        parts.add(tokens.accept("else") ? expression() : new Syntax.Untyped(null));
        tokens.expect("end");
        return new Syntax.Case(List.copyOf(parts));
    }

    private Syntax extract() {
        Syntax field =
                new Syntax.Untyped(
                        tokens.peek().kind() == Token.Kind.STRING
                                ? tokens.string()
                                : tokens.name());
        tokens.expect("from");
        return Syntax.Call.of("extract", field, expression());
    }

    private Syntax position() {
        Syntax sought = ExpressionParser.operand(tokens);
        tokens.expect("in");
        return Syntax.Call.of("strpos", expression(), sought);
    }

    private Syntax substring() {
        List<Syntax> arguments = new ArrayList<>(ExpressionParser.list(tokens));
        if (arguments.size() == 1) {
            arguments.add(tokens.accept("from") ? expression() : new Syntax.NumberLiteral("1"));
            if (tokens.accept("for")) {
                arguments.add(expression());
            }
        }
        return new Syntax.Call("substring", List.copyOf(arguments), false, null);
    }

    private Syntax trim() {
        String side = tokens.atAny("leading", "trailing", "both") ? tokens.next().text() : "both";
        List<Syntax> arguments =
                new ArrayList<>(tokens.at("from") ? List.of() : ExpressionParser.list(tokens));
        if (tokens.accept("from")) {
            arguments.addAll(0, ExpressionParser.list(tokens));
        }
        return new Syntax.Call(
                side.equals("leading") ? "ltrim" : side.equals("trailing") ? "rtrim" : "btrim",
                List.copyOf(arguments),
                false,
                null);
    }

    private Syntax before(String word) {
        Syntax value = expression();
        tokens.expect(word);
        return value;
    }

    private Syntax expression() {
        return ExpressionParser.expression(tokens);
    }
}
