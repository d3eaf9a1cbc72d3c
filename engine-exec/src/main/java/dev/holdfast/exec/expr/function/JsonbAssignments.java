package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.HeapLimit;
import dev.holdfast.core.type.JsonText;
import dev.holdfast.core.type.JsonTrees;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Sets a part of a jsonb value where {@code jsonb_set} would not: to SQL's NULL, or below parts
 * that are missing.
 */
public final class JsonbAssignments {
    private JsonbAssignments() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("JSONB WITH(jsonb,jsonb,any...) jsonb", "assign");
        for (String rest : List.of("", ",bool", ",bool,text")) {
            family.immutable("jsonb_set_lax(jsonb,text[],jsonb" + rest + ") jsonb", "setLax");
        }
    }

    /** {@code SET document[subscript]... = value}. Each subscript is an integer or a text. */
    public static Object assign(EvalContext context, Expr.Call call, @Nullable Object[] values) {
        List<String> path = new ArrayList<>();
        for (int i = 2; i < values.length; i++) {
            if (values[i] == null) {
                throw SqlState.NULL_VALUE_NOT_ALLOWED.error(
                        "jsonb subscript in assignment must not be null");
            }
            path.add(String.valueOf(values[i]));
        }
        Object tree =
                JsonText.parse(
                        values[0] instanceof String json
                                ? json
                                : values[2] instanceof Integer ? "[]" : "{}");
        Object value = JsonText.parse(values[1] instanceof String json ? json : "null");
        return JsonbFunctions.canonical(assigned(tree, path, 0, value));
    }

    public static @Nullable Object setLax(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        if (!(values[0] instanceof String json)
                || !(values[1] instanceof List<?> path)
                || (values.length > 3 && values[3] == null)) {
            return null;
        }
        boolean create = values.length == 3 || Boolean.TRUE.equals(values[3]);
        Object treatment = values.length > 4 ? values[4] : "use_json_null";
        if (treatment != null && values[2] instanceof String value) {
            return JsonbFunctions.set(json, path, value, create);
        }
        return switch (String.valueOf(treatment)) {
            case "use_json_null" -> JsonbFunctions.set(json, path, "null", create);
            case "delete_key" -> JsonbFunctions.withoutPath(json, path);
            case "return_target" -> json;
            case "raise_exception" ->
                    throw SqlState.NULL_VALUE_NOT_ALLOWED.error("JSON value must not be null");
            default ->
                    throw SqlState.INVALID_PARAMETER_VALUE.error(
                            "null_value_treatment must be \"delete_key\", \"return_target\", \"use_json_null\", or \"raise_exception\"");
        };
    }

    /** A missing {@code tree} becomes an array if its subscript is a number, and else an object. */
    private static Object assigned(
            @Nullable Object tree, List<String> path, int depth, Object value) {
        if (depth == path.size()) {
            return value;
        }
        String step = path.get(depth);
        Integer index = JsonAccess.index(step);
        if (tree instanceof Map || (tree == null && index == null)) {
            Map<String, Object> object =
                    tree instanceof Map<?, ?> members
                            ? JsonbFunctions.copy(members)
                            : JsonTrees.newObject();
            object.put(step, assigned(object.get(step), path, depth + 1, value));
            return object;
        } else if (tree != null && !(tree instanceof List)) {
            throw SqlState.INVALID_PARAMETER_VALUE
                    .error("cannot replace existing key")
                    .withDetail(
                            "The path assumes key is a composite object, but it is a scalar value.");
        } else if (index == null) {
            throw SqlState.INVALID_TEXT_REPRESENTATION.error(
                    "path element at position "
                            + (depth + 1)
                            + " is not an integer: \""
                            + step
                            + "\"");
        }
        List<Object> array = tree == null ? new ArrayList<>() : JsonTrees.parts(tree);
        int position = index >= 0 ? index : tree == null ? 0 : array.size() + index;
        if (position < 0) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "path element at position " + (depth + 1) + " is out of range: " + index);
        } else if (position < array.size()) {
            array.set(position, assigned(array.get(position), path, depth + 1, value));
        } else {
            HeapLimit.requireObjects(position, 0);
            array.addAll(Collections.nCopies(position - array.size(), JsonTrees.Kind.NULL));
            array.add(assigned(null, path, depth + 1, value));
        }
        return array;
    }
}
