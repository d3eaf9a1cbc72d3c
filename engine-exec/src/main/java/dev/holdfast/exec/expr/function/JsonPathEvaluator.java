package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.HeapLimit;
import dev.holdfast.core.type.JsonPath;
import dev.holdfast.core.type.JsonPath.Node;
import dev.holdfast.core.type.JsonTrees;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs a path on one document. Items are handed on as they are found, so a caller that needs only
 * the first meets no error that lies behind it. Each method that takes a {@link Sink} returns false
 * once that has had enough.
 */
final class JsonPathEvaluator {
    /** Takes an item, and says whether it wants more. */
    interface Sink {
        boolean take(Object item);
    }

    /**
     * What {@code @} and {@code last} mean, and whether an item of the wrong shape is passed over.
     */
    private record Place(Object current, int last, boolean lenient) {}

    private final JsonPath path;
    private final boolean lax;
    private final Object document;
    private final Map<?, ?> variables;
    private final JsonPathMethods methods;
    private int steps;

    JsonPathEvaluator(JsonPath path, Object document, Map<?, ?> variables) {
        this.path = path;
        this.lax = !path.strict();
        this.document = document;
        this.variables = variables;
        this.methods = new JsonPathMethods(document);
    }

    /**
     * Whether an error comes of the document's content, so that a predicate or {@code silent} hides
     * it.
     */
    static boolean isSuppressible(SqlException error) {
        return error.state().code().startsWith("22")
                && error.state() != SqlState.INVALID_REGULAR_EXPRESSION;
    }

    void run(Sink sink) {
        items(path.root(), new Place(document, -1, lax), sink);
    }

    boolean exists() {
        return exists(path.root(), new Place(document, -1, lax));
    }

    /** A strict path is followed to its end, since any error counts. */
    private boolean exists(Node node, Place place) {
        return lax ? !items(node, place, item -> false) : !list(node, place, false).isEmpty();
    }

    private boolean items(Node node, Place place, Sink sink) {
        steps = Cancellation.checkAfter(steps + 1);
        if (node instanceof JsonPath.Step step) {
            Place inner =
                    followsDescendants(step) ? new Place(place.current, place.last, true) : place;
            return items(
                    step.source(), place, item -> access(step.accessor(), item, lax, inner, sink));
        } else if (node instanceof JsonPath.Context context) {
            return sink.take(
                    switch (context) {
                        case DOCUMENT -> document;
                        case CURRENT -> place.current;
                        case LAST -> BigDecimal.valueOf(place.last);
                    });
        } else if (node instanceof JsonPath.Literal literal) {
            return sink.take(literal.value());
        } else if (node instanceof JsonPath.Variable variable) {
            Object value = variables.get(variable.name());
            if (value == null) {
                throw SqlState.UNDEFINED_OBJECT.error(
                        "could not find jsonpath variable \"" + variable.name() + "\"");
            }
            return sink.take(value);
        } else if (JsonPath.isPredicate(node)) {
            return sink.take(
                    Objects.<Object>requireNonNullElse(test(node, place), JsonTrees.Kind.NULL));
        } else if (node instanceof JsonPath.Unary sign) {
            return each(
                    list(sign.operand(), place, lax),
                    item -> sink.take(signed(sign.operator(), item)));
        }
        return sink.take(arithmetic((JsonPath.Binary) node, place));
    }

    private static boolean followsDescendants(JsonPath.Step step) {
        return step.source() instanceof JsonPath.Step before
                && (before.accessor() instanceof JsonPath.Descendants
                        || followsDescendants(before));
    }

    /** With {@code unwrap}, an array stands for its elements. */
    private List<Object> list(Node node, Place place, boolean unwrap) {
        List<Object> found = new ArrayList<>();
        items(
                node,
                place,
                item -> {
                    HeapLimit.built(found.size());
                    found.addAll(unwrap && item instanceof List<?> array ? array : List.of(item));
                    return true;
                });
        return found;
    }

    private boolean each(Collection<?> items, Sink sink) {
        for (Object item : items) {
            steps = Cancellation.checkAfter(steps + 1);
            if (!sink.take(item)) {
                return false;
            }
        }
        return true;
    }

    private boolean access(
            JsonPath.Accessor accessor, Object item, boolean unwrap, Place place, Sink sink) {
        if (accessor instanceof JsonPath.Elements elements) {
            return (item instanceof List || lax)
                    ? elements(
                            elements,
                            item instanceof List<?> array ? array : List.of(item),
                            place,
                            sink)
                    : misfit(
                            place,
                            SqlState.JSON_ARRAY_NOT_FOUND,
                            "jsonpath array accessor can only be applied to an array");
        } else if (accessor instanceof JsonPath.Descendants levels) {
            return descend(levels, item, 0, sink);
        } else if (accessor instanceof JsonPath.Method method && method.name().equals("type")) {
            return sink.take(JsonTrees.kind(item).name().toLowerCase(Locale.ROOT));
        } else if (accessor instanceof JsonPath.Method method && method.name().equals("size")) {
            return (item instanceof List || lax)
                    ? sink.take(
                            BigDecimal.valueOf(item instanceof List<?> array ? array.size() : 1))
                    : misfit(
                            place,
                            SqlState.JSON_ARRAY_NOT_FOUND,
                            "jsonpath item method .size() can only be applied to an array");
        } else if (unwrap && item instanceof List<?> array) {
            return each(array, element -> access(accessor, element, false, place, sink));
        } else if (accessor instanceof JsonPath.Method method) {
            return each(methods.apply(method.name(), item), sink);
        } else if (accessor instanceof JsonPath.Filter filter) {
            return !Boolean.TRUE.equals(
                            test(filter.predicate(), new Place(item, place.last, place.lenient)))
                    || sink.take(item);
        }
        String key = ((JsonPath.Member) accessor).key();
        if (!(item instanceof Map<?, ?> object)) {
            return misfit(
                    place,
                    key == null ? SqlState.JSON_OBJECT_NOT_FOUND : SqlState.JSON_MEMBER_NOT_FOUND,
                    "jsonpath member accessor can only be applied to an object");
        } else if (key == null) {
            return each(object.values(), sink);
        }
        Object value = object.get(key);
        return value != null
                ? sink.take(value)
                : misfit(
                        place,
                        SqlState.JSON_MEMBER_NOT_FOUND,
                        "JSON object does not contain key \"" + key + "\"");
    }

    private static boolean misfit(Place place, SqlState state, String message) {
        if (!place.lenient) {
            throw state.error(message);
        }
        return true;
    }

    private boolean elements(JsonPath.Elements elements, List<?> array, Place place, Sink sink) {
        Place inside = new Place(place.current, array.size() - 1, place.lenient);
        for (JsonPath.Subscript subscript : elements.subscripts()) {
            int from = index(subscript.from(), inside);
            int to = subscript.to() == null ? from : index(subscript.to(), inside);
            if (from < 0 || from > to || to >= array.size()) {
                misfit(
                        place,
                        SqlState.INVALID_JSON_SUBSCRIPT,
                        "jsonpath array subscript is out of bounds");
            }
            int start = Math.max(from, 0);
            int end = Math.min(to, array.size() - 1) + 1;
            if (start < end && !each(array.subList(start, end), sink)) {
                return false;
            }
        }
        return !elements.subscripts().isEmpty() || each(array, sink);
    }

    private int index(Node subscript, Place place) {
        List<Object> found = list(subscript, place, false);
        if (found.size() != 1
                || !(found.get(0) instanceof BigDecimal number)
                || number.toBigInteger().bitLength() >= Integer.SIZE) {
            throw SqlState.INVALID_JSON_SUBSCRIPT.error(
                    "jsonpath array subscript is not a single numeric value within the range of integer");
        }
        return number.intValue();
    }

    private boolean descend(JsonPath.Descendants levels, Object item, int level, Sink sink) {
        Collection<?> children =
                item instanceof Map<?, ?> object
                        ? object.values()
                        : item instanceof List<?> array ? array : null;
        boolean wanted =
                level >= levels.first()
                        || (levels.first() == JsonPath.DEEPEST
                                && levels.last() == JsonPath.DEEPEST
                                && children == null
                                && level > 0);
        return (!wanted || sink.take(item))
                && (children == null
                        || level >= levels.last()
                        || each(children, child -> descend(levels, child, level + 1, sink)));
    }

    private static BigDecimal signed(String sign, Object item) {
        if (!(item instanceof BigDecimal number)) {
            throw SqlState.JSON_NUMBER_NOT_FOUND.error(
                    "operand of unary jsonpath operator " + sign + " is not a numeric value");
        }
        return sign.equals("-") ? number.negate() : number;
    }

    private BigDecimal arithmetic(JsonPath.Binary binary, Place place) {
        List<Object> lefts = list(binary.left(), place, lax);
        List<Object> rights = list(binary.right(), place, lax);
        BigDecimal left = single(lefts, "left", binary);
        BigDecimal right = single(rights, "right", binary);
        return switch (binary.operator()) {
            case "+" -> NumericFunctions.add(left, right);
            case "-" -> NumericFunctions.subtract(left, right);
            case "*" -> NumericFunctions.multiply(left, right);
            case "/" -> NumericFunctions.divide(left, right);
            default -> NumericFunctions.remainder(left, right);
        };
    }

    private static BigDecimal single(List<Object> items, String side, JsonPath.Binary binary) {
        if (items.size() != 1 || !(items.get(0) instanceof BigDecimal number)) {
            throw SqlState.SINGLETON_JSON_ITEM_REQUIRED.error(
                    side
                            + " operand of jsonpath operator "
                            + binary.operator()
                            + " is not a single numeric value");
        }
        return number;
    }

    /** Null is unknown. */
    private @Nullable Boolean test(Node predicate, Place place) {
        if (predicate instanceof JsonPath.Binary logic
                && (logic.operator().equals("&&") || logic.operator().equals("||"))) {
            Boolean decisive = logic.operator().equals("||");
            Boolean left = test(logic.left(), place);
            if (decisive.equals(left)) {
                return left;
            }
            Boolean right = test(logic.right(), place);
            return (left != null || decisive.equals(right)) ? right : null;
        } else if (predicate instanceof JsonPath.Unary unary
                && !unary.operator().equals("exists")) {
            Boolean operand = test(unary.operand(), place);
            if (unary.operator().equals("is unknown")) {
                return operand == null;
            }
            return operand == null ? null : !operand;
        }
        try {
            return testItems(predicate, place);
        } catch (SqlException e) {
            if (!isSuppressible(e)) {
                throw e;
            }
            return null;
        }
    }

    private @Nullable Boolean testItems(Node predicate, Place place) {
        if (predicate instanceof JsonPath.Unary exists) {
            return exists(exists.operand(), place);
        } else if (predicate instanceof JsonPath.LikeRegex like) {
            return any(
                    list(like.operand(), place, lax),
                    item -> item instanceof String text ? matches(text, like) : null);
        }
        JsonPath.Binary binary = (JsonPath.Binary) predicate;
        List<Object> lefts = list(binary.left(), place, lax);
        List<Object> rights =
                list(binary.right(), place, lax && !binary.operator().equals("starts with"));
        return any(lefts, left -> any(rights, right -> compare(binary.operator(), left, right)));
    }

    /** One true item decides a lax path, and one unknown item a strict one. */
    private @Nullable Boolean any(List<Object> items, Function<Object, @Nullable Boolean> test) {
        Boolean result = false;
        for (Object item : items) {
            steps = Cancellation.checkAfter(steps + 1);
            Boolean verdict = test.apply(item);
            if (!Boolean.FALSE.equals(verdict)) {
                if (lax == (verdict != null)) {
                    return verdict;
                }
                result = verdict;
            }
        }
        return result;
    }

    private static boolean matches(String text, JsonPath.LikeRegex like) {
        String flags = like.flags();
        String lines =
                flags.contains("s")
                        ? (flags.contains("m") ? "w" : "s")
                        : flags.contains("m") ? "n" : "p";
        return RegexFunctions.find(
                text,
                like.pattern(),
                (flags.contains("i") ? "i" : "") + (flags.contains("q") ? "q" : lines));
    }

    private static @Nullable Boolean compare(String operator, Object left, Object right) {
        if (operator.equals("starts with")) {
            return (left instanceof String text && right instanceof String prefix)
                    ? text.startsWith(prefix)
                    : null;
        } else if (JsonTrees.kind(left) != JsonTrees.kind(right)) {
            return (left == JsonTrees.Kind.NULL || right == JsonTrees.Kind.NULL)
                    ? operator.equals("!=")
                    : null;
        } else if (left instanceof Map || left instanceof List) {
            return null;
        }
        int order = JsonTrees.compare(left, right);
        return switch (operator) {
            case "==" -> order == 0;
            case "!=" -> order != 0;
            case "<" -> order < 0;
            case "<=" -> order <= 0;
            case ">" -> order > 0;
            default -> order >= 0;
        };
    }
}
