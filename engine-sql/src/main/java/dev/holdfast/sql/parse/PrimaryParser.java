package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.TypeName;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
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

    private static final Map<String, String> SESSION_VALUES =
            Map.of(
                    "current_user",
                    "current_user",
                    "session_user",
                    "current_user",
                    "current_role",
                    "current_user",
                    "user",
                    "current_user",
                    "current_catalog",
                    "current_database",
                    "current_schema",
                    "current_schema");

    /** Functions with a grammar of their own that Holdfast lacks. */
    private static final Set<String> UNSUPPORTED_FORMS =
            Set.of(
                    "collation treat json_exists json_query json_scalar json_serialize json_table json_value xmlconcat xmlelement xmlexists xmlforest xmlparse xmlpi xmlroot xmlserialize xmltable"
                            .split(" ", -1));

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
            if (tokens.at("[")) {
                throw ArrayValues.multidimensional();
            }
            List<Syntax> elements = tokens.at("]") ? List.of() : ExpressionParser.list(tokens);
            tokens.expect("]");
            return new Syntax.ArrayOf(elements);
        } else if (SESSION_VALUES.containsKey(word)) {
            tokens.next();
            tokens.accept("(", ")");
            return Syntax.Call.of(SESSION_VALUES.get(word));
        } else if (word.equals("current_time")) {
            throw tokens.unsupported("CURRENT_TIME, which has a time zone,");
        } else if (UNSUPPORTED_FORMS.contains(word)
                && (tokens.peek(1).is("(") || tokens.at("collation", "for"))) {
            throw tokens.unsupported(word.toUpperCase(Locale.ROOT));
        } else if (CLOCK_TYPES.containsKey(word)) {
            tokens.next();
            List<Integer> precision =
                    tokens.at("(")
                            ? List.of(tokens.parenthesized(tokens::typeModifier))
                            : List.of();
            return new Syntax.Cast(
                    Syntax.Call.of("now"),
                    new TypeName(new Name(null, CLOCK_TYPES.get(word)), precision, false));
        } else if (word.startsWith("json_")
                && tokens.peek(1).is("(")
                && SqlJsonParser.isConstructor(word)) {
            return SqlJsonParser.constructor(tokens);
        } else if (tokens.atAny("b", "x")
                && tokens.peek(1).kind() == Token.Kind.STRING
                && tokens.peek(1).start() == tokens.peek().end()) {
            return new Syntax.Cast(
                    new Syntax.Untyped(tokens.next().text() + tokens.string()), TypeName.of("bit"));
        } else if (atTypedLiteral()) {
            return typedLiteral();
        }
        Supplier<Syntax> special = tokens.peek(1).is("(") ? specialForm(word) : null;
        if (special == null) {
            return named();
        }
        tokens.next();
        return tokens.parenthesized(special);
    }

    private boolean atTypedLiteral() {
        int after =
                tokens.peek(1).is("(")
                                && tokens.peek(2).kind() == Token.Kind.NUMBER
                                && tokens.peek(3).is(")")
                        ? 4
                        : 1;
        return (tokens.peek(after).kind() == Token.Kind.STRING && tokens.atName())
                || tokens.at("double", "precision")
                || tokens.at("character", "varying")
                || (tokens.atAny("timestamp", "time")
                        && !tokens.peek(after).is("at")
                        && tokens.peek(after + 1).is("time")
                        && tokens.peek(after + 2).is("zone"));
    }

    private Syntax typedLiteral() {
        boolean anyLength =
                tokens.atAny("char", "character", "bit")
                        && tokens.peek(1).kind() == Token.Kind.STRING;
        TypeName type = TypeParser.type(tokens);
        Syntax text = new Syntax.Untyped(tokens.string());
        return new Syntax.Cast(
                text,
                anyLength
                        ? TypeName.of(type.name().name())
                        : type.equals(TypeName.of("interval"))
                                ? TypeParser.intervalFields(tokens)
                                : type);
    }

    private @Nullable Supplier<Syntax> specialForm(String word) {
        return switch (word) {
            case "cast" -> () -> new Syntax.Cast(before("as"), TypeParser.type(tokens));
            case "exists" -> () -> new Syntax.Exists(QueryParser.query(tokens));
            case "row" ->
                    () ->
                            new Syntax.Row(
                                    tokens.at(")") ? List.of() : ExpressionParser.list(tokens));
            case "extract" -> this::extract;
            case "position" -> this::position;
            case "substring" -> this::substring;
            case "normalize" ->
                    () ->
                            Syntax.Call.of(
                                    "normalize",
                                    ExpressionParser.expression(tokens),
                                    tokens.accept(",")
                                            ? normalForm(tokens)
                                            : new Syntax.Untyped("NFC"));
            case "trim" -> this::trim;
            case "overlay" -> this::overlay;
            case "array" ->
                    () -> Syntax.Call.of("array", new Syntax.Subquery(QueryParser.query(tokens)));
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
        if (parts.size() <= 2 && tokens.peek().kind() == Token.Kind.STRING) {
            Name type =
                    new Name(parts.size() == 1 ? null : parts.get(0), parts.get(parts.size() - 1));
            return new Syntax.Cast(
                    new Syntax.Untyped(tokens.string()), new TypeName(type, List.of(), false));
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
        List<Syntax> arguments =
                tokens.at(")")
                        ? List.of()
                        : tokens.list(this::argument).stream().flatMap(List::stream).toList();
        if (arguments.size() == 2
                && isUnaccent(name)
                && namesUnaccent(arguments.get(0))) { // That is the one dictionary that there is.
            arguments = arguments.subList(1, 2);
        }
        List<QuerySyntax.Order> order = QueryParser.orderBy(tokens);
        tokens.expect(")");
        boolean withinGroup = tokens.accept("within", "group");
        if (withinGroup) {
            if (distinct || !order.isEmpty()) {
                throw tokens.invalid(
                        "cannot use "
                                + (distinct ? "DISTINCT" : "multiple ORDER BY clauses")
                                + " with WITHIN GROUP");
            }
            tokens.expect("(");
            order = QueryParser.orderBy(tokens);
            if (order.isEmpty()) {
                throw tokens.unexpected();
            }
            tokens.expect(")");
        }
        return filterAndWindow(tokens, name, arguments, distinct, order, withinGroup);
    }

    private static boolean namesUnaccent(Syntax dictionary) {
        return (dictionary instanceof Syntax.Cast cast ? cast.operand() : dictionary)
                        instanceof Syntax.Untyped name
                && isUnaccent(String.valueOf(name.text()));
    }

    private static boolean isUnaccent(String name) {
        return name.equals("unaccent") || name.endsWith(".unaccent");
    }

    /** Parses what may follow the arguments of an aggregate. */
    static Syntax filterAndWindow(
            Tokens tokens,
            String name,
            List<Syntax> arguments,
            boolean distinct,
            List<QuerySyntax.Order> order,
            boolean withinGroup) {
        Syntax filter =
                tokens.accept("filter", "(", "where")
                        ? new PrimaryParser(tokens).before(")")
                        : null;
        Syntax.Call call = new Syntax.Call(name, arguments, distinct, filter, order, withinGroup);
        return tokens.at("over") || tokens.at("ignore", "nulls") || tokens.at("respect", "nulls")
                ? WindowParser.over(tokens, call)
                : call;
    }

    /**
     * Several for {@code VARIADIC ARRAY[...]}, as pg_dump writes a variable number of arguments.
     */
    private List<Syntax> argument() {
        boolean variadic = tokens.accept("variadic");
        if (tokens.peek(1).is("=>") || tokens.peek(1).is(":=")) {
            String name = tokens.label();
            tokens.next();
            return List.of(
                    new Syntax.NamedArgument(
                            name,
                            variadic ? new Syntax.VariadicArgument(expression()) : expression()));
        }
        Syntax value = expression();
        if (variadic && value instanceof Syntax.ArrayOf array && !array.elements().isEmpty()) {
            return array.elements();
        }
        return List.of(variadic ? new Syntax.VariadicArgument(value) : value);
    }

    private Syntax choice() {
        Syntax subject = tokens.at("when") ? null : expression();
        List<Syntax> parts = new ArrayList<>();
        tokens.expect("when");
        do {
            parts.add(before("then"));
            parts.add(expression());
        } while (tokens.accept("when"));
        parts.add(tokens.accept("else") ? expression() : new Syntax.Untyped(null));
        tokens.expect("end");
        return new Syntax.Case(subject, List.copyOf(parts));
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
        return Syntax.Call.of("position", expression(), sought);
    }

    private Syntax substring() {
        List<Syntax> arguments = new ArrayList<>(ExpressionParser.list(tokens));
        if (arguments.size() == 1 && tokens.accept("similar")) {
            arguments.add(before("escape"));
            arguments.add(expression());
        } else if (arguments.size() == 1 && tokens.accept("for")) {
            Syntax count = expression();
            arguments.add(tokens.accept("from") ? expression() : new Syntax.NumberLiteral("1"));
            arguments.add(count);
        } else if (arguments.size() == 1) {
            tokens.expect("from");
            arguments.add(expression());
            if (tokens.accept("for")) {
                arguments.add(expression());
            }
        }
        return new Syntax.Call("substring", List.copyOf(arguments), false, null);
    }

    private Syntax overlay() {
        List<Syntax> arguments = new ArrayList<>(ExpressionParser.list(tokens));
        for (String word : List.of("placing", "from", "for")) {
            if (tokens.accept(word)) {
                arguments.add(expression());
            }
        }
        return new Syntax.Call("overlay", List.copyOf(arguments), false, null);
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

    static Syntax normalForm(Tokens tokens) {
        if (!tokens.atAny("nfc", "nfd", "nfkc", "nfkd")) {
            throw tokens.unexpected();
        }
        return new Syntax.Untyped(tokens.next().text().toUpperCase(Locale.ROOT));
    }
}
