package dev.holdfast.sql.parse;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.TypeName;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses operators, by precedence climbing. {@link PrimaryParser} parses their operands. */
final class ExpressionParser {
    /** From the loosest to the tightest. */
    private enum Level {
        OR,
        AND,
        NOT,
        IS,
        COMPARISON,
        PREDICATE,
        OTHER,
        SUM,
        PRODUCT,
        POWER,
        ZONE,
        PREFIX;

        Level tighter() {
            return LEVELS.get(LEVELS.indexOf(this) + 1);
        }
    }

    private static final List<Level> LEVELS = List.of(Level.values());
    private static final Set<String> PREDICATES =
            Set.of("between", "in", "like", "ilike", "similar", "overlaps");
    private static final Set<String> CODE_POINT_COLLATIONS =
            Set.of("C", "POSIX", "default", "ucs_basic", "pg_c_utf8", "C.utf8");
    private static final Pattern OPERATOR = Pattern.compile("[-+*/<>=~!@#%^&|`?]+");

    private final Tokens tokens;

    private ExpressionParser(Tokens tokens) {
        this.tokens = tokens;
    }

    static Syntax expression(Tokens tokens) {
        return new ExpressionParser(tokens).parse(Level.OR);
    }

    /** An expression that ends before NOT, IN and the like, as a DEFAULT does. */
    static Syntax operand(Tokens tokens) {
        return new ExpressionParser(tokens).parse(Level.OTHER);
    }

    static List<Syntax> list(Tokens tokens) {
        return tokens.list(() -> expression(tokens));
    }

    private Syntax parse(Level loosest) {
        return tokens.nested(
                () -> {
                    Syntax left = prefixed();
                    tokens.deepen();
                    for (Level level = nextLevel();
                            level != null && level.compareTo(loosest) >= 0;
                            level = nextLevel()) {
                        left = infix(left, level);
                        tokens.deepen();
                    }
                    return left;
                });
    }

    private Syntax prefixed() {
        if (tokens.accept("not")) {
            Syntax negated = parse(Level.NOT);
            // For a row, NOT (r IS NULL) is not r IS NOT NULL, which the bare negation stands for.
            return new Syntax.Not(
                    negated instanceof Syntax.IsNull
                            ? new Syntax.Logic(true, List.of(negated))
                            : negated);
        }
        if (tokens.atAny("!!", "@-@", "@@", "#", "?-", "?|")) {
            throw tokens.unsupported("the prefix operator " + tokens.peek().text());
        }
        if (tokens.atAny("~", "@", "|/", "||/")
                || tokens.at("operator", "(", QualifiedName.SYSTEM, ".")) {
            // Only the signs bind more tightly than arithmetic: @ 1 - 3 is 2.
            return new Syntax.Operation(operator(), List.of(parse(Level.SUM)));
        }
        if (tokens.atAny("-", "+")) {
            String symbol = tokens.next().text();
            Syntax operand = parse(Level.PREFIX);
            if (operand instanceof Syntax.NumberLiteral number && !number.text().startsWith("-")) {

                return symbol.equals("-") ? new Syntax.NumberLiteral("-" + number.text()) : number;
            }
            return new Syntax.Operation(symbol, List.of(operand));
        }
        boolean enclosed = tokens.at("(") || tokens.peek().kind() == Token.Kind.PARAMETER;
        Syntax operand = PrimaryParser.primary(tokens);
        while (tokens.atAny("::", "[", "collate")
                || (tokens.at(".") && (enclosed || operand instanceof Syntax.Subscript))) {
            if (tokens.accept(".")) {
                enclosed = true;
                operand = new Syntax.FieldOf(operand, tokens.accept("*") ? null : tokens.label());
            } else if (tokens.at("collate")) {
                collation(tokens);
            } else {
                operand =
                        tokens.next().is("::")
                                ? new Syntax.Cast(operand, TypeParser.type(tokens))
                                : new Syntax.Subscript(operand, subscripts("0"));
            }
            tokens.deepen();
        }
        return operand;
    }

    /** The fields and subscripts after the name of a column that is assigned. */
    static List<ChangeSyntax.Step> targetPath(Tokens tokens) {
        List<ChangeSyntax.Step> path = new ArrayList<>();
        while (tokens.atAny(".", "[")) {
            tokens.requireChain(path.size());
            path.add(
                    tokens.next().is(".")
                            ? new ChangeSyntax.Step(tokens.label(), List.of())
                            : new ChangeSyntax.Step(
                                    null, new ExpressionParser(tokens).subscripts("1")));
        }
        return List.copyOf(path);
    }

    /**
     * A slice without a start begins at {@code first}. To read, that is 0, where a vector begins.
     */
    private List<Syntax> subscripts(String first) {
        List<Syntax> indexes =
                new ArrayList<>(
                        List.of(
                                tokens.at(":")
                                        ? new Syntax.NumberLiteral(first)
                                        : parse(Level.OR)));
        if (tokens.accept(":")) {
            indexes.add(
                    tokens.at("]")
                            ? new Syntax.NumberLiteral(Integer.toString(Integer.MAX_VALUE))
                            : parse(Level.OR));
        }
        tokens.expect("]");
        return List.copyOf(indexes);
    }

    /** Text is always ordered by code point, so only the collations that say so can be honoured. */
    static void collation(Tokens tokens) {
        tokens.expect("collate");
        String name = tokens.qualifiedName().name();
        if (!CODE_POINT_COLLATIONS.contains(name)) {
            throw tokens.unsupported("the collation \"" + name + "\"");
        }
    }

    private @Nullable Level nextLevel() {
        Token token = tokens.peek();
        if (token.kind() == Token.Kind.SYMBOL) {
            return switch (token.text()) {
                case ",", ")", "=>" -> null;
                case "=", "<>", "<", "<=", ">", ">=" -> Level.COMPARISON;
                case "+", "-" -> Level.SUM;
                case "*", "/", "%" -> Level.PRODUCT;
                case "^" -> Level.POWER;
                default -> OPERATOR.matcher(token.text()).matches() ? Level.OTHER : null;
            };
        }
        return switch (token.kind() == Token.Kind.WORD ? token.text() : "") {
            case "or" -> Level.OR;
            case "and" -> Level.AND;
            case "is", "isnull", "notnull" -> Level.IS;
            case "not" -> PREDICATES.stream().anyMatch(tokens.peek(1)::is) ? Level.PREDICATE : null;
            case "operator" -> tokens.peek(1).is("(") ? Level.OTHER : null;
            case "at" ->
                    tokens.at("at", "time", "zone") || tokens.at("at", "local") ? Level.ZONE : null;
            // Without TO, it is part of substring().
            case "similar" -> tokens.peek(1).is("to") ? Level.PREDICATE : null;
            default ->
                    token.kind() == Token.Kind.WORD && PREDICATES.contains(token.text())
                            ? Level.PREDICATE
                            : null;
        };
    }

    private Syntax infix(Syntax left, Level level) {
        return switch (level) {
            case OR, AND -> logic(left, level);
            case IS -> test(left);
            case PREDICATE -> tokens.accept("not") ? negatedPredicate(left) : predicate(left);
            case ZONE -> {
                if (tokens.accept("at", "local")) {
                    yield Syntax.Call.of("timezone", left);
                }
                tokens.expect("at", "time", "zone");
                yield Syntax.Call.of("timezone", parse(Level.PREFIX), left);
            }
            default -> operation(left, level);
        };
    }

    private Syntax logic(Syntax first, Level level) {
        List<Syntax> terms = new ArrayList<>(List.of(first));
        while (tokens.accept(level == Level.AND ? "and" : "or")) {
            terms.add(parse(level.tighter()));
        }
        return new Syntax.Logic(level == Level.AND, List.copyOf(terms));
    }

    /** An operator as it is, or in the form {@code OPERATOR(pg_catalog.~)}. */
    private String operator() {
        if (!tokens.accept("operator", "(")) {
            return tokens.next().text();
        }
        // Operators cannot be defined, so any other schema is that of an extension such as citext.
        if (tokens.atName()) {
            tokens.next();
            tokens.expect(".");
        }
        if (tokens.peek().kind() != Token.Kind.SYMBOL
                || !OPERATOR.matcher(tokens.peek().text()).matches()) {
            throw tokens.unexpected();
        }
        String symbol = tokens.next().text();
        tokens.expect(")");
        return symbol;
    }

    private Syntax operation(Syntax left, Level level) {
        String symbol = operator();
        if (tokens.atAny("any", "some", "all")) {
            return quantified(symbol, left);
        }
        Syntax right = parse(level.tighter());
        if (level == Level.COMPARISON && nextLevel() == Level.COMPARISON) {
            throw tokens.unexpected();
        }
        return binary(symbol, left, right);
    }

    private Syntax test(Syntax operand) {
        if (!tokens.accept("is")) {
            return negatedIf(tokens.next().is("notnull"), new Syntax.IsNull(operand));
        }
        boolean negated = tokens.accept("not");
        if (tokens.accept("null")) {
            return negatedIf(negated, new Syntax.IsNull(operand));
        }
        String distinct = Comparison.DISTINCT.symbol();
        if (tokens.accept("distinct", "from")) {
            return negatedIf(negated, binary(distinct, operand, parse(Level.COMPARISON)));
        }
        if (tokens.accept("json")) {
            String shape =
                    tokens.atAny("value", "scalar", "array", "object")
                            ? tokens.next().text()
                            : "value";
            boolean unique = tokens.accept("with", "unique");
            if (unique || tokens.accept("without", "unique")) {
                tokens.accept("keys");
            }
            return negatedIf(
                    negated,
                    Syntax.Call.of(
                            unique ? "IS UNIQUE JSON" : "IS JSON",
                            new Syntax.Cast(operand, TypeName.of("text")),
                            new Syntax.Untyped(unique ? shape + " with unique keys" : shape)));
        }
        if (tokens.at("normalized") || tokens.atAny("nfc", "nfd", "nfkc", "nfkd")) {
            Syntax form =
                    tokens.at("normalized")
                            ? new Syntax.Untyped("NFC")
                            : PrimaryParser.normalForm(tokens);
            tokens.expect("normalized");
            return negatedIf(negated, Syntax.Call.of("is_normalized", operand, form));
        }
        tokens.refuse("document");
        if (!tokens.atAny("true", "false", "unknown")) {

            throw tokens.unexpected();
        }
        Token truth = tokens.next();
        Syntax value =
                truth.is("unknown")
                        ? new Syntax.Cast(new Syntax.Untyped(null), TypeName.of("bool"))
                        : new Syntax.BooleanLiteral(truth.is("true"));
        return negatedIf(!negated, binary(distinct, operand, value));
    }

    /** NOT LIKE ANY negates each comparison, and so is the negation of LIKE ALL. */
    private Syntax negatedPredicate(Syntax left) {
        Syntax test = predicate(left);
        return new Syntax.Not(
                test instanceof Syntax.Quantified each && each.symbol().startsWith("~")
                        ? new Syntax.Quantified(each.symbol(), !each.all(), left, each.right())
                        : test);
    }

    private Syntax quantified(String symbol, Syntax left) {
        boolean all = tokens.next().is("all");
        if (!tokens.at("(")) {
            throw tokens.unexpected();
        }
        return new Syntax.Quantified(symbol, all, left, PrimaryParser.primary(tokens));
    }

    private Syntax predicate(Syntax left) {
        Token keyword = tokens.next();
        if (keyword.is("between")) {
            return between(left);
        }
        if (keyword.is("in")) {
            return QueryParser.atSubquery(tokens)
                    ? new Syntax.Quantified("=", false, left, PrimaryParser.primary(tokens))
                    : new Syntax.In(left, tokens.parenthesized(() -> list(tokens)));
        }
        if (keyword.is("overlaps")) {
            return binary(Syntax.Operation.OVERLAPS, left, parse(Level.OTHER));
        }
        if (!keyword.is("similar") && tokens.atAny("any", "some", "all")) {
            return quantified(keyword.is("like") ? "~~" : "~~*", left);
        }
        if (keyword.is("similar")) {
            tokens.expect("to");
        }
        Syntax pattern = parse(Level.OTHER);
        Syntax escape = tokens.accept("escape") ? parse(Level.OTHER) : null;
        if (keyword.is("similar")) {
            return binary(
                    "~",
                    left,
                    escape == null
                            ? Syntax.Call.of("similar_to_escape", pattern)
                            : Syntax.Call.of("similar_to_escape", pattern, escape));
        }
        return binary(
                keyword.is("like") ? "~~" : "~~*",
                left,
                escape == null ? pattern : Syntax.Call.of("like_escape", pattern, escape));
    }

    private Syntax between(Syntax value) {
        boolean symmetric = !tokens.accept("asymmetric") && tokens.accept("symmetric");
        Syntax low = parse(Level.OTHER);
        tokens.expect("and");
        Syntax high = parse(Level.OTHER);
        return new Syntax.Operation(
                symmetric ? Syntax.Operation.BETWEEN_SYMMETRIC : Syntax.Operation.BETWEEN,
                List.of(value, low, high));
    }

    /**
     * The operators that start with {@code !~} are the negations of those without the {@code !}.
     */
    static Syntax binary(String symbol, Syntax left, Syntax right) {
        boolean negated = symbol.startsWith("!~");
        return negatedIf(
                negated,
                new Syntax.Operation(negated ? symbol.substring(1) : symbol, List.of(left, right)));
    }

    private static Syntax negatedIf(boolean negated, Syntax condition) {
        return negated ? new Syntax.Not(condition) : condition;
    }
}
