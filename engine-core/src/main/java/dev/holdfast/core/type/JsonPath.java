package dev.holdfast.core.type;

import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** A parsed SQL/JSON path. {@link #toString} gives the text that PostgreSQL prints for it. */
public record JsonPath(boolean strict, Node root) {
    /** The level that {@code last} stands for in {@code .**}. */
    public static final int DEEPEST = Integer.MAX_VALUE;

    /**
     * A part of a path, which gives a sequence of items or, if it is a predicate, a truth value.
     */
    public sealed interface Node {}

    /** {@code $}, {@code @} and {@code last}. */
    public enum Context implements Node {
        DOCUMENT,
        CURRENT,
        LAST
    }

    /** A scalar, as {@link JsonTrees} boxes it. */
    public record Literal(Object value) implements Node {}

    public record Variable(String name) implements Node {}

    /** A sign, {@code !}, {@code exists} or {@code is unknown}. */
    public record Unary(String operator, Node operand) implements Node {}

    /** Arithmetic, a comparison, {@code &&}, {@code ||} or {@code starts with}. */
    public record Binary(String operator, Node left, Node right) implements Node {}

    public record LikeRegex(Node operand, String pattern, String flags) implements Node {}

    /** Applies an accessor to each item of the source. */
    public record Step(Node source, Accessor accessor) implements Node {}

    /** What follows an item, after a dot, a bracket or a question mark. */
    public sealed interface Accessor {}

    /** Without a key, all members. */
    public record Member(@Nullable String key) implements Accessor {}

    /** Without subscripts, all elements. */
    public record Elements(List<Subscript> subscripts) implements Accessor {}

    public record Subscript(Node from, @Nullable Node to) {}

    public record Descendants(int first, int last) implements Accessor {}

    public record Filter(Node predicate) implements Accessor {}

    public record Method(String name) implements Accessor {}

    static final int OR = 0;
    static final int AND = 1;
    static final int COMPARISON = 2;
    static final int SUM = 3;
    static final int PRODUCT = 4;
    private static final int SIGN = 5;
    private static final int PRIMARY = 6;

    public static JsonPath parse(String text) {
        return new JsonPathParser(text).path();
    }

    public static boolean isPredicate(Node node) {
        return node instanceof LikeRegex
                || (node instanceof Unary && precedence(node) != SIGN)
                || precedence(node) <= COMPARISON;
    }

    static int precedence(String operator) {
        return switch (operator) {
            case "||" -> OR;
            case "&&" -> AND;
            case "==", "!=", "<", "<=", ">", ">=", "starts with" -> COMPARISON;
            case "+", "-" -> SUM;
            case "*", "/", "%" -> PRODUCT;
            default -> -1;
        };
    }

    private static int precedence(Node node) {
        if (node instanceof Binary binary) {
            return precedence(binary.operator);
        }
        return node instanceof Unary unary && precedence(unary.operator) == SUM ? SIGN : PRIMARY;
    }

    @Override
    public String toString() {
        return (strict ? "strict " : "") + operand(root, SIGN, true);
    }

    private static String operand(Node node, int outer, boolean enclosesRegex) {
        return precedence(node) <= outer || (enclosesRegex && node instanceof LikeRegex)
                ? "(" + text(node) + ")"
                : text(node);
    }

    private static String text(Node node) {
        if (node instanceof Context context) {
            return context == Context.DOCUMENT ? "$" : context == Context.CURRENT ? "@" : "last";
        } else if (node instanceof Literal literal) {
            return JsonText.format(literal.value);
        } else if (node instanceof Variable variable) {
            return "$" + JsonText.format(variable.name);
        } else if (node instanceof Unary unary) {
            return switch (unary.operator) {
                case "!" -> "!(" + text(unary.operand) + ")";
                case "exists" -> "exists (" + text(unary.operand) + ")";
                case "is unknown" -> "(" + text(unary.operand) + ") is unknown";
                default -> unary.operator + operand(unary.operand, SIGN, false);
            };
        } else if (node instanceof Binary binary) {
            int own = precedence(binary);
            return operand(binary.left, own, false)
                    + " "
                    + binary.operator
                    + " "
                    + operand(binary.right, own, false);
        } else if (node instanceof LikeRegex like) {
            return text(like.operand)
                    + " like_regex "
                    + JsonText.format(like.pattern)
                    + (like.flags.isEmpty() ? "" : " flag " + JsonText.format(like.flags));
        }
        Step step = (Step) node;
        boolean enclosed =
                isPredicate(step.source)
                        || (step.source instanceof Literal literal
                                && literal.value instanceof Number);
        return operand(step.source, enclosed ? PRIMARY : SIGN, false) + text(step.accessor);
    }

    private static String text(Accessor accessor) {
        if (accessor instanceof Member member) {
            return "." + (member.key == null ? "*" : JsonText.format(member.key));
        } else if (accessor instanceof Elements elements) {
            StringJoiner list = new StringJoiner(",", "[", "]").setEmptyValue("[*]");
            for (Subscript each : elements.subscripts) {
                list.add(text(each.from) + (each.to == null ? "" : " to " + text(each.to)));
            }
            return list.toString();
        } else if (accessor instanceof Descendants levels) {
            return levels.first == 0 && levels.last == DEEPEST
                    ? ".**"
                    : ".**{"
                            + level(levels.first)
                            + (levels.first == levels.last ? "" : " to " + level(levels.last))
                            + "}";
        }
        return accessor instanceof Filter filter
                ? "?(" + text(filter.predicate) + ")"
                : "." + ((Method) accessor).name + "()";
    }

    private static String level(int level) {
        return level == DEEPEST ? "last" : String.valueOf(level);
    }
}
