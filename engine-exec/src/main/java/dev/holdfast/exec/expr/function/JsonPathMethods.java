package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.JsonText;
import dev.holdfast.core.type.JsonTrees;
import dev.holdfast.core.type.SqlType;
import java.math.BigDecimal;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** The methods of a JSON path that convert one item. */
final class JsonPathMethods {
    /** The {@code id} that {@code keyvalue} gives each object. */
    private final IdentityHashMap<Object, Integer> ids = new IdentityHashMap<>(2);

    JsonPathMethods(Object document) {
        ids.put(document, 0);
    }

    List<?> apply(String method, Object item) {
        if (method.equals("keyvalue")) {
            return pairs(item);
        }
        try {
            return List.of(convert(method, item));
        } catch (SqlException e) {
            throw JsonPathEvaluator.isSuppressible(e) ? misapplied(method, item).because(e) : e;
        }
    }

    private static Object convert(String method, Object item) {
        boolean isNumber = item instanceof BigDecimal;
        SqlType from = isNumber ? SqlType.NUMERIC : SqlType.TEXT;
        if (item instanceof Boolean && (method.equals("boolean") || method.equals("string"))) {
            return method.equals("string") ? item.toString() : item;
        } else if (!isNumber && !(item instanceof String)) {
            throw misapplied(method, item);
        }
        return switch (method) {
            case "string" -> cast(item, from, SqlType.TEXT);
            case "boolean" ->
                    isNumber
                            ? (Object)
                                    !cast(
                                                    cast(item, from, SqlType.TEXT),
                                                    SqlType.TEXT,
                                                    SqlType.INTEGER)
                                            .equals(0)
                            : cast(item, from, SqlType.BOOLEAN);
            case "integer", "bigint" ->
                    BigDecimal.valueOf(
                            ((Number)
                                            cast(
                                                    item,
                                                    from,
                                                    method.equals("integer")
                                                            ? SqlType.INTEGER
                                                            : SqlType.BIGINT))
                                    .longValue());
            case "double", "number" -> {
                SqlType to = method.equals("double") ? SqlType.DOUBLE : SqlType.NUMERIC;
                Object number = cast(item, from, to);
                if (!(number instanceof BigDecimal)
                        && !Double.isFinite(((Number) number).doubleValue())) {
                    throw misapplied(method, item);
                }
                yield isNumber ? item : cast(number, to, SqlType.NUMERIC);
            }
            default -> {
                if (!(item instanceof BigDecimal number)) {
                    throw misapplied(method, item);
                }
                yield method.equals("abs")
                        ? number.abs()
                        : method.equals("floor")
                                ? NumericFunctions.floor(number)
                                : NumericFunctions.ceil(number);
            }
        };
    }

    private List<?> pairs(Object item) {
        if (!(item instanceof Map<?, ?> object)) {
            throw SqlState.JSON_OBJECT_NOT_FOUND.error(
                    "jsonpath item method .keyvalue() can only be applied to an object");
        }
        ids.putIfAbsent(item, ids.size());
        BigDecimal id = BigDecimal.valueOf(ids.get(item));
        List<Object> pairs = new ArrayList<>();
        object.forEach(
                (key, value) -> {
                    Map<String, Object> pair = JsonTrees.newObject();
                    pair.putAll(Map.of("id", id, "key", key, "value", value));
                    pairs.add(pair);
                });
        return pairs;
    }

    private static Object cast(Object value, SqlType from, SqlType to) {
        return Casts.convert(value, from, to, true, ZoneOffset.UTC);
    }

    private static SqlException misapplied(String method, Object item) {
        return SqlState.NON_NUMERIC_JSON_ITEM.error(
                "jsonpath item method ."
                        + method
                        + "() cannot be applied to "
                        + (item instanceof Map
                                ? "an object"
                                : item instanceof List ? "an array" : JsonText.format(item)));
    }
}
