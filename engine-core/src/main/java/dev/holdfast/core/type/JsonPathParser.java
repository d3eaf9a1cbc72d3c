package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.JsonPath.Node;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the text of an SQL/JSON path. */
final class JsonPathParser {
    /** Printing and evaluation recurse once for each operator, accessor and parenthesis. */
    private static final int MAX_PARTS = 300;

    private static final String DIGITS = "\\d++(?:_\\d++)*+";
    private static final Pattern NUMBER =
            Pattern.compile(
                    "0[xXoObB]\\w++|(?:(?:0|[1-9]\\d*+(?:_\\d++)*+)(?:\\.(?:"
                            + DIGITS
                            + ")?)?|\\."
                            + DIGITS
                            + ")(?:[eE][+-]?\\d++)?");
    private static final Pattern CODE_POINT =
            Pattern.compile("x(\\p{XDigit}{2})|u(\\p{XDigit}{4})|u\\{(\\p{XDigit}{1,6})}");
    private static final String PUNCTUATION = "?%$.[]{}()|&!=<>@#,*:-+/\"";
    private static final List<String> OPERATORS =
            List.of("||", "&&", "==", "!=", "<>", "<=", ">=", "<", ">", "+", "-", "*", "/", "%");
    private static final Set<String> METHODS =
            Set.of(
                    "type size double ceiling floor abs keyvalue bigint integer number string boolean"
                            .split(" ", -1));
    private static final Set<String> UNSUPPORTED_METHODS =
            Set.of(
                    "datetime date time time_tz timestamp timestamp_tz decimal lower upper initcap replace ltrim rtrim btrim split_part"
                            .split(" ", -1));

    private final String text;
    private int at;
    private int parts;
    private int filters;
    private int subscripts;

    JsonPathParser(String text) {
        this.text = text;
    }

    JsonPath path() {
        if (text.isBlank()) {
            throw ValueText.invalid(TypeKind.JSONPATH, text);
        }
        boolean strict = !acceptWord("lax") && acceptWord("strict");
        Node root = expression(JsonPath.OR);
        if (skipSpace() < text.length()) {
            throw unexpected();
        }
        return new JsonPath(strict, root);
    }

    /** Takes the operators that bind at least as tightly as {@code least}. */
    private Node expression(int least) {
        Node left = unary();
        while (true) {
            if (least <= JsonPath.COMPARISON && acceptWord("like_regex")) {
                left = likeRegex(value(left));
            } else if (least <= JsonPath.COMPARISON && acceptWord("starts")) {
                require(acceptWord("with"));
                Node prefix = primary();
                require(
                        prefix instanceof JsonPath.Variable
                                || (prefix instanceof JsonPath.Literal literal
                                        && literal.value() instanceof String));
                left = new JsonPath.Binary("starts with", value(left), prefix);
            } else {
                String written = OPERATORS.stream().filter(this::isNext).findFirst().orElse("");
                String operator = written.equals("<>") ? "!=" : written;
                int precedence = JsonPath.precedence(operator);
                if (precedence < least) {
                    return left;
                }
                at += written.length();
                Node right = expression(precedence + 1);
                left =
                        precedence <= JsonPath.AND
                                ? new JsonPath.Binary(operator, predicate(left), predicate(right))
                                : new JsonPath.Binary(operator, value(left), value(right));
            }
        }
    }

    private Node likeRegex(Node operand) {
        String pattern = string();
        String flags = acceptWord("flag") ? string() : "";
        if (!flags.matches("[ismxq]*")) {
            throw SqlState.SYNTAX_ERROR
                    .error("invalid input syntax for type jsonpath")
                    .withDetail("The flags of like_regex are i, s, m and q.");
        } else if (flags.contains("x") && !flags.contains("q")) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("the flag x of like_regex is not supported");
        }
        return new JsonPath.LikeRegex(
                operand,
                pattern,
                Stream.of("i", "s", "m", "x", "q")
                        .filter(flags::contains)
                        .collect(Collectors.joining()));
    }

    private Node unary() {
        countPart();
        if (isNext("+") || isNext("-")) {
            String sign = String.valueOf(text.charAt(at++));
            Node operand = value(unary());
            return operand instanceof JsonPath.Literal literal
                            && literal.value() instanceof BigDecimal number
                    ? new JsonPath.Literal(sign.equals("-") ? number.negate() : number)
                    : new JsonPath.Unary(sign, operand);
        } else if (accept("!")) {
            return new JsonPath.Unary("!", predicate(unary()));
        } else if (acceptWord("exists")) {
            return new JsonPath.Unary("exists", value(parenthesized()));
        }
        Node node = primary();
        if (JsonPath.isPredicate(node) && acceptWord("is")) {
            require(acceptWord("unknown"));
            return new JsonPath.Unary("is unknown", node);
        }
        while (isNext(".") || isNext("[") || isNext("?")) {
            countPart();
            node = new JsonPath.Step(node, accessor());
        }
        return node;
    }

    private Node primary() {
        if (isNext("(")) {
            return parenthesized();
        } else if (isNext("\"")) {
            return new JsonPath.Literal(string());
        } else if (accept("$")) {
            return text.startsWith("\"", at)
                    ? new JsonPath.Variable(string())
                    : atWord() ? new JsonPath.Variable(word()) : JsonPath.Context.DOCUMENT;
        } else if (accept("@")) {
            return within(
                    filters, JsonPath.Context.CURRENT, "@ is not allowed in root expressions");
        } else if (acceptWord("last")) {
            return within(
                    subscripts, JsonPath.Context.LAST, "LAST is allowed only in array subscripts");
        }
        Matcher number = NUMBER.matcher(text).region(at, text.length());
        if (number.lookingAt()) {
            at = number.end();
            require(!atWord());
            return new JsonPath.Literal(NumberType.parseNumeric(number.group()));
        }
        return new JsonPath.Literal(
                switch (word()) {
                    case "true" -> true;
                    case "false" -> false;
                    case "null" -> JsonTrees.Kind.NULL;
                    default -> throw unexpected();
                });
    }

    private JsonPath.Accessor accessor() {
        if (accept("?")) {
            filters++;
            Node predicate = predicate(parenthesized());
            filters--;
            return new JsonPath.Filter(predicate);
        } else if (accept("[")) {
            return elements();
        }
        require(accept("."));
        if (accept("**")) {
            if (!accept("{")) {
                return new JsonPath.Descendants(0, JsonPath.DEEPEST);
            }
            int first = level();
            int last = acceptWord("to") ? level() : first;
            require(accept("}"));
            return new JsonPath.Descendants(first, last);
        } else if (accept("*")) {
            return new JsonPath.Member(null);
        } else if (isNext("\"")) {
            return new JsonPath.Member(string());
        }
        require(atWord() && !Character.isDigit(text.charAt(at)));
        String name = word();
        if (!accept("(")) {
            return new JsonPath.Member(name);
        }
        String method = name.toLowerCase(Locale.ROOT);
        if (UNSUPPORTED_METHODS.contains(method)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "the JSON path method ." + method + "() is not supported");
        }
        require(METHODS.contains(method) && accept(")"));
        return new JsonPath.Method(method);
    }

    private JsonPath.Accessor elements() {
        List<JsonPath.Subscript> list = new ArrayList<>();
        if (!accept("*")) {
            subscripts++;
            do {
                Node from = value(expression(JsonPath.SUM));
                list.add(
                        new JsonPath.Subscript(
                                from, acceptWord("to") ? value(expression(JsonPath.SUM)) : null));
            } while (accept(","));
            subscripts--;
        }
        require(accept("]"));
        return new JsonPath.Elements(List.copyOf(list));
    }

    private int level() {
        if (acceptWord("last")) {
            return JsonPath.DEEPEST;
        }
        String digits = word();
        require(digits.matches("\\d{1,9}"));
        return Integer.parseInt(digits);
    }

    private Node parenthesized() {
        require(accept("("));
        Node inner = expression(JsonPath.OR);
        require(accept(")"));
        return inner;
    }

    private String string() {
        require(accept("\""));
        StringBuilder value = new StringBuilder();
        while (!text.startsWith("\"", at)) {
            takeCharacter(value);
        }
        at++;
        return ValueText.checkedText(value.toString());
    }

    private String word() {
        StringBuilder value = new StringBuilder();
        while (atWord()) {
            takeCharacter(value);
        }
        return ValueText.checkedText(value.toString());
    }

    private void takeCharacter(StringBuilder into) {
        require(at < text.length());
        char first = text.charAt(at++);
        if (first != '\\') {
            into.append(first);
            return;
        }
        Matcher code = CODE_POINT.matcher(text).region(at, text.length());
        if (code.lookingAt()) {
            int point = Integer.parseInt(code.group().replaceAll("[xu{}]", ""), 16);
            require(Character.isValidCodePoint(point));
            into.appendCodePoint(point);
            at = code.end();
            return;
        }
        require(at < text.length() && "xu".indexOf(text.charAt(at)) < 0);
        char escaped = text.charAt(at++);
        int control = "bfnrtv".indexOf(escaped);
        into.append(control < 0 ? escaped : "\b\f\n\r\t\013".charAt(control));
    }

    private boolean atWord() {
        return at < text.length()
                && text.charAt(at) > ' '
                && PUNCTUATION.indexOf(text.charAt(at)) < 0;
    }

    private boolean acceptWord(String keyword) {
        int start = skipSpace();
        if (word().equalsIgnoreCase(keyword)) {
            return true;
        }
        at = start;
        return false;
    }

    private boolean isNext(String symbol) {
        return text.startsWith(symbol, skipSpace());
    }

    private boolean accept(String symbol) {
        boolean present = isNext(symbol);
        at += present ? symbol.length() : 0;
        return present;
    }

    private int skipSpace() {
        while (at < text.length() && (text.charAt(at) <= ' ' || text.startsWith("/*", at))) {
            int end = text.charAt(at) <= ' ' ? at + 1 : text.indexOf("*/", at + 2) + 2;
            require(end > at);
            at = end;
        }
        return at;
    }

    private void countPart() {
        if (++parts > MAX_PARTS) {
            throw SqlState.STATEMENT_TOO_COMPLEX.error(
                    "a JSON path cannot have more than " + MAX_PARTS + " parts");
        }
    }

    private static Node within(int depth, Node node, String refusal) {
        if (depth == 0) {
            throw SqlState.SYNTAX_ERROR.error(refusal);
        }
        return node;
    }

    private Node value(Node node) {
        require(!JsonPath.isPredicate(node));
        return node;
    }

    private Node predicate(Node node) {
        require(JsonPath.isPredicate(node));
        return node;
    }

    private void require(boolean wellFormed) {
        if (!wellFormed) {
            throw unexpected();
        }
    }

    private SqlException unexpected() {
        return SqlState.SYNTAX_ERROR.error(
                "syntax error "
                        + (at < text.length() ? "near character " + (at + 1) : "at end")
                        + " of jsonpath input");
    }
}
