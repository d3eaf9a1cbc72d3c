package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.HeapLimit;
import dev.holdfast.core.type.JsonPath;
import dev.holdfast.core.type.JsonText;
import dev.holdfast.core.type.JsonTrees;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The functions and operators that take a JSON path. The binder supplies {@code vars} and {@code
 * silent} if a call has none.
 */
public final class JsonPathFunctions {
    private record Parsed(String text, JsonPath path) {}

    private static final String PARAMETERS = "(jsonb,jsonpath,jsonb,bool) ";
    private static final int LONGEST_KEPT = 2000;

    /** Recent paths by their hashes. Written racily: at worst, one is parsed again. */
    private static final @Nullable Parsed[] RECENT = new Parsed[64];

    private JsonPathFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("@?(jsonb,jsonpath) bool", "exists");
        family.immutable("@@(jsonb,jsonpath) bool", "match");
        define(family, "exists", "bool", "exists");
        define(family, "match", "bool", "match");
        define(family, "query_array", "jsonb", "array");
        define(family, "query_first", "jsonb", "first");
    }

    static void defineSets(BuiltInFunctions.Family family) {
        define(family, "query", "jsonb", "query");
    }

    /** The forms with a time zone differ only for the methods on dates, which paths lack. */
    private static void define(
            BuiltInFunctions.Family family, String name, String result, String method) {
        family.immutable("jsonb_path_" + name + PARAMETERS + result, method);
        family.stable("jsonb_path_" + name + "_tz" + PARAMETERS + result, method);
    }

    public static @Nullable Boolean exists(String json, String path) {
        return exists(json, path, "{}", true);
    }

    public static @Nullable Boolean exists(
            String json, String path, String variables, boolean silent) {
        JsonPathEvaluator evaluator = evaluator(json, path, variables);
        try {
            return evaluator.exists();
        } catch (SqlException e) {
            throwUnlessSilent(e, silent);
            return null;
        }
    }

    public static @Nullable Boolean match(String json, String path) {
        return match(json, path, "{}", true);
    }

    public static @Nullable Boolean match(
            String json, String path, String variables, boolean silent) {
        List<Object> items = items(json, path, variables, silent);
        Object only = items.size() == 1 ? items.get(0) : null;
        if (only instanceof Boolean truth) {
            return truth;
        } else if (only != JsonTrees.Kind.NULL && !silent) {
            throw SqlState.SINGLETON_JSON_ITEM_REQUIRED.error("single boolean result is expected");
        }
        return null;
    }

    public static List<String> query(String json, String path, String variables, boolean silent) {
        return items(json, path, variables, silent).stream().map(JsonText::format).toList();
    }

    public static String array(String json, String path, String variables, boolean silent) {
        return JsonText.checked(JsonText.format(items(json, path, variables, silent)));
    }

    public static @Nullable String first(
            String json, String path, String variables, boolean silent) {
        List<Object> items = items(json, path, variables, silent);
        return items.isEmpty() ? null : JsonText.format(items.get(0));
    }

    /** After a silenced error, those that came before it. */
    private static List<Object> items(String json, String path, String variables, boolean silent) {
        JsonPathEvaluator evaluator = evaluator(json, path, variables);
        List<Object> items = new ArrayList<>();
        try {
            evaluator.run(
                    item -> {
                        HeapLimit.built(items.size());
                        return items.add(item);
                    });
        } catch (SqlException e) {
            throwUnlessSilent(e, silent);
        }
        return items;
    }

    private static void throwUnlessSilent(SqlException error, boolean silent) {
        if (!silent || !JsonPathEvaluator.isSuppressible(error)) {
            throw error;
        }
    }

    private static JsonPathEvaluator evaluator(String json, String path, String variables) {
        if (!((variables.equals("{}") ? Map.of() : JsonText.parse(variables))
                instanceof Map<?, ?> values)) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("\"vars\" argument is not an object");
        }
        int slot = path.hashCode() & (RECENT.length - 1);
        Parsed known = RECENT[slot];
        if (known == null || !known.text.equals(path)) {
            known = new Parsed(path, JsonPath.parse(path));
            RECENT[slot] = path.length() <= LONGEST_KEPT ? known : null;
        }
        return new JsonPathEvaluator(known.path, JsonText.parse(json), values);
    }
}
