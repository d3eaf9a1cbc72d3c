package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.JsonText;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Reading the parts of json and jsonb. A part of canonical text is canonical, so the two types
 * share these.
 */
public final class JsonAccess {
    private JsonAccess() {}

    static void define(BuiltInFunctions.Family family) {
        for (String json : List.of("json", "jsonb")) {
            family.immutable("->(" + json + ",text) " + json, "field");
            family.immutable(
                    "->(" + json + ",int4) " + json,
                    json.equals("json") ? "element" : "jsonbElement");
            family.immutable("#>(" + json + ",text[]) " + json, "path");
            family.immutable("->>(" + json + ",text) text", "fieldText");
            family.immutable(
                    "->>(" + json + ",int4) text",
                    json.equals("json") ? "elementText" : "jsonbElementText");
            family.immutable("#>>(" + json + ",text[]) text", "pathText");
            family.immutable(json + "_extract_path(" + json + ",text...) " + json, "extract");
            family.immutable(json + "_extract_path_text(" + json + ",text...) text", "extract");
            family.immutable(json + "_typeof(" + json + ") text", "typeOf");
            family.immutable(json + "_array_length(" + json + ") int4", "arrayLength");
        }
        family.immutable("IS JSON(text,text) bool", "isJson");
        family.immutable("IS UNIQUE JSON(text,text) bool", "isUniqueJson");
    }

    /** Of members with the same key, the last counts. */
    public static @Nullable String field(String json, String key) {
        return lastMember(json, (member, position) -> key.equals(member.key()));
    }

    /** A negative index counts from the end. */
    public static @Nullable String element(String json, int index) {
        if (!typeOf(json).equals("array")) {
            return null;
        }
        int wanted = index < 0 ? arrayLength(json) + index : index;
        return lastMember(json, (member, position) -> position == wanted);
    }

    /** A jsonb scalar answers as an array of itself. */
    public static @Nullable String jsonbElement(String json, int index) {
        return element(isJson(json, "scalar") ? "[" + json + "]" : json, index);
    }

    public static @Nullable String jsonbElementText(String json, int index) {
        return text(jsonbElement(json, index));
    }

    public static @Nullable String path(String json, List<?> steps) {
        String part = json.trim();
        for (Object step : steps) {
            if (part == null || !(step instanceof String key)) {
                return null;
            }
            Cancellation.checkIfLong(part.length());
            Integer index = index(key);
            part =
                    index != null && typeOf(part).equals("array")
                            ? element(part, index)
                            : field(part, key);
        }
        return part;
    }

    public static @Nullable String fieldText(String json, String key) {
        return text(field(json, key));
    }

    public static @Nullable String elementText(String json, int index) {
        return text(element(json, index));
    }

    public static @Nullable String pathText(String json, List<?> steps) {
        return text(path(json, steps));
    }

    public static @Nullable Object extract(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        String part =
                arguments[0] instanceof String json
                        ? path(json, Arrays.asList(arguments).subList(1, arguments.length))
                        : null;
        return call.type().kind().isText() ? text(part) : part;
    }

    public static String typeOf(String json) {
        return switch (json.stripLeading().charAt(0)) {
            case '{' -> "object";
            case '[' -> "array";
            case '"' -> "string";
            case 't', 'f' -> "boolean";
            case 'n' -> "null";
            default -> "number";
        };
    }

    public static int arrayLength(String json) {
        String type = typeOf(json);
        if (!type.equals("array")) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "cannot get array length of a "
                            + (type.equals("object") ? "non-array" : "scalar"));
        }
        return JsonText.forEachMember(json, (member, position) -> {});
    }

    /** {@code shape} is one of value, scalar, array and object. */
    public static boolean isJson(String text, String shape) {
        try {
            String type = typeOf(JsonText.checked(text));
            return shape.equals("value")
                    || shape.equals(
                            type.equals("array") || type.equals("object") ? type : "scalar");
        } catch (SqlException e) {
            if (e.state() != SqlState.INVALID_TEXT_REPRESENTATION) {
                throw e;
            }
            return false;
        }
    }

    /** The first word of {@code test} is the shape. */
    public static boolean isUniqueJson(String text, String test) {
        return isJson(text, test.split(" ", 2)[0]) && hasUniqueKeys(text.strip());
    }

    private static boolean hasUniqueKeys(String json) {
        if (!json.startsWith("{") && !json.startsWith("[")) {
            return true;
        }
        Cancellation.checkIfLong(json.length());
        Set<String> keys = new HashSet<>();
        return JsonExpansion.members(json).stream()
                .allMatch(
                        member ->
                                (member.key() == null || keys.add(member.key()))
                                        && hasUniqueKeys(member.json()));
    }

    /** The step of a path as an index into an array, if it can be one. */
    static @Nullable Integer index(String step) {
        return step.matches("[+-]?\\d{1,9}") ? Integer.valueOf(step) : null;
    }

    static @Nullable String text(@Nullable String json) {
        if (json == null || json.equals("null")) {
            return null;
        }
        return json.startsWith("\"") ? (String) JsonText.parse(json) : json;
    }

    private static @Nullable String lastMember(
            String json, BiPredicate<JsonText.Member, Integer> test) {
        @Nullable String[] found = {null};
        JsonText.forEachMember(
                json,
                (member, position) -> {
                    if (test.test(member, position)) {
                        found[0] = member.json();
                    }
                });
        return found[0];
    }
}
