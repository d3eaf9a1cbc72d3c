package dev.holdfast.core.type;

import dev.holdfast.core.memory.Slice;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Parsed jsonb: a Map from {@link #newObject}, a List, a String, a BigDecimal, a Boolean, or {@link
 * Kind#NULL}.
 */
public final class JsonTrees {
    /** In the order in which they sort. */
    public enum Kind {
        NULL,
        STRING,
        NUMBER,
        BOOLEAN,
        ARRAY,
        OBJECT
    }

    private static final Comparator<Slice> SHORTEST_FIRST =
            Comparator.comparingInt(Slice::length).thenComparing(Slice::compare);

    private JsonTrees() {}

    /** An object that keeps its keys in jsonb's order. */
    public static Map<String, Object> newObject() {
        return new TreeMap<>(Comparator.comparing((String key) -> Slice.of(key), SHORTEST_FIRST));
    }

    public static Kind kind(Object tree) {
        if (tree instanceof Map) {
            return Kind.OBJECT;
        } else if (tree instanceof List) {
            return Kind.ARRAY;
        } else if (tree instanceof String) {
            return Kind.STRING;
        } else if (tree instanceof BigDecimal) {
            return Kind.NUMBER;
        }
        return tree instanceof Boolean ? Kind.BOOLEAN : Kind.NULL;
    }

    /** The elements of an array, or the keys and values of an object in turn. */
    public static List<Object> parts(Object container) {
        List<Object> parts = new ArrayList<>();
        if (container instanceof Map<?, ?> object) {
            object.forEach((key, value) -> Collections.addAll(parts, key, value));
        } else {
            parts.addAll((List<?>) container);
        }
        return parts;
    }

    public static int compare(Object left, Object right) {
        Kind kind = kind(left);
        if (kind != kind(right)) {
            return kind.compareTo(kind(right));
        }
        return switch (kind) {
            case NULL -> 0;
            case STRING -> ValueOrder.compare(SqlType.TEXT, left, right);
            case NUMBER -> ValueOrder.compare(SqlType.NUMERIC, left, right);
            case BOOLEAN -> ValueOrder.compare(SqlType.BOOLEAN, left, right);
            case ARRAY, OBJECT -> compareParts(parts(left), parts(right));
        };
    }

    private static int compareParts(List<Object> left, List<Object> right) {
        int order = Integer.compare(left.size(), right.size());
        for (int i = 0; order == 0 && i < left.size(); i++) {
            order = compare(left.get(i), right.get(i));
        }
        return order;
    }
}
