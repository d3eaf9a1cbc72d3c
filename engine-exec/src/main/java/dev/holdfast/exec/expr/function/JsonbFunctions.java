package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.HeapLimit;
import dev.holdfast.core.type.JsonText;
import dev.holdfast.core.type.JsonTrees;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueSet;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Testing and changing jsonb. */
public final class JsonbFunctions {
    /** What happens at the end of a path. */
    private enum Edit {
        REPLACE,
        SET,
        INSERT_BEFORE,
        INSERT_AFTER,
        DELETE
    }

    private JsonbFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("?(jsonb,text) bool", "has");
        family.immutable("jsonb_exists(jsonb,text) bool", "has");
        family.immutable("?|(jsonb,text[]) bool", "hasAny");
        family.immutable("jsonb_exists_any(jsonb,text[]) bool", "hasAny");
        family.immutable("?&(jsonb,text[]) bool", "hasAll");
        family.immutable("jsonb_exists_all(jsonb,text[]) bool", "hasAll");
        family.immutable("@>(jsonb,jsonb) bool", "contains");
        family.immutable("jsonb_contains(jsonb,jsonb) bool", "contains");
        family.immutable("jsonb_contained(jsonb,jsonb) bool", "isWithin");
        family.immutable("jsonb_concat(jsonb,jsonb) jsonb", "join");
        family.immutable("<@(jsonb,jsonb) bool", "isWithin");
        family.immutable("||(jsonb,jsonb) jsonb", "join");
        family.immutable("-(jsonb,text) jsonb", "withoutKey");
        family.immutable("-(jsonb,text[]) jsonb", "withoutKeys");
        family.immutable("-(jsonb,int4) jsonb", "withoutElement");
        family.immutable("#-(jsonb,text[]) jsonb", "withoutPath");
        family.immutable("jsonb_insert(jsonb,text[],jsonb) jsonb", "insert");
        family.immutable("jsonb_insert(jsonb,text[],jsonb,bool) jsonb", "insert");
        family.immutable("jsonb_set(jsonb,text[],jsonb) jsonb", "set");
        family.immutable("jsonb_set(jsonb,text[],jsonb,bool) jsonb", "set");
    }

    public static boolean has(String json, String key) {
        return keys(json).contains(key);
    }

    public static boolean hasAny(String json, List<?> keys) {
        return !Collections.disjoint(keys(json), keys);
    }

    public static boolean hasAll(String json, List<?> keys) {
        return keys.stream().filter(Objects::nonNull).allMatch(keys(json)::contains);
    }

    public static boolean contains(String whole, String part) {
        Object outer = JsonText.parse(whole);
        Object inner = JsonText.parse(part);
        // Only at the top does an array contain a bare scalar.
        return holds(outer, outer instanceof List && isScalar(inner) ? List.of(inner) : inner);
    }

    public static boolean isWithin(String part, String whole) {
        return contains(whole, part);
    }

    public static String join(String left, String right) {
        List<Object> sides = List.of(JsonText.parse(left), JsonText.parse(right));
        if (sides.get(0) instanceof Map<?, ?> first && sides.get(1) instanceof Map<?, ?> second) {
            Map<String, Object> merged = copy(first);
            merged.putAll(copy(second));
            return JsonText.format(merged);
        }
        List<Object> joined = new ArrayList<>();
        sides.forEach(side -> joined.addAll(side instanceof List<?> array ? array : List.of(side)));
        return JsonText.format(joined);
    }

    public static String withoutKey(String json, String key) {
        return withoutKeys(json, List.of(key));
    }

    public static String withoutKeys(String json, List<?> keys) {
        Object tree = container(json, "cannot delete from scalar");
        (tree instanceof Map<?, ?> object ? object.keySet() : (List<?>) tree)
                .removeIf(new ValueSet(SqlType.TEXT, ArrayValues.elements(keys))::contains);
        return JsonText.format(tree);
    }

    public static String withoutElement(String json, int index) {
        if (!(container(json, "cannot delete from scalar") instanceof List<?> array)) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "cannot delete from object using integer index");
        }
        int position = index < 0 ? array.size() + index : index;
        if (position >= 0 && position < array.size()) {
            array.remove(position);
        }
        return JsonText.format(array);
    }

    public static String set(String json, List<?> path, String value) {
        return set(json, path, value, true);
    }

    public static String set(String json, List<?> path, String value, boolean create) {
        Object tree = container(json, "cannot set path in scalar");
        return path.isEmpty()
                ? json
                : canonical(
                        edited(
                                tree,
                                path,
                                0,
                                JsonText.parse(value),
                                create ? Edit.SET : Edit.REPLACE));
    }

    public static String insert(String json, List<?> path, String value) {
        return insert(json, path, value, false);
    }

    public static String insert(String json, List<?> path, String value, boolean after) {
        return canonical(
                edited(
                        container(json, "cannot set path in scalar"),
                        path,
                        0,
                        JsonText.parse(value),
                        after ? Edit.INSERT_AFTER : Edit.INSERT_BEFORE));
    }

    public static String withoutPath(String json, List<?> path) {
        return JsonText.format(
                edited(
                        container(json, "cannot delete path in scalar"),
                        path,
                        0,
                        JsonTrees.Kind.NULL,
                        Edit.DELETE));
    }

    private static Object edited(Object tree, List<?> path, int depth, Object value, Edit edit) {
        if (depth == path.size() || isScalar(tree)) {
            return tree;
        }
        if (!(path.get(depth) instanceof String step)) {
            throw SqlState.NULL_VALUE_NOT_ALLOWED.error(
                    "path element at position " + (depth + 1) + " is null");
        }
        boolean last = depth == path.size() - 1;
        boolean adds = last && edit != Edit.REPLACE && edit != Edit.DELETE;
        boolean inserts = adds && edit != Edit.SET;
        if (tree instanceof Map<?, ?> members) {
            Map<String, Object> object = copy(members);
            Object old = object.get(step);
            if (old != null && inserts) {
                throw SqlState.INVALID_PARAMETER_VALUE
                        .error("cannot replace existing key")
                        .withHint("Use jsonb_set to replace a key's value.");
            } else if (last && edit == Edit.DELETE) {
                object.remove(step);
            } else if (old != null || adds) {
                object.put(
                        step,
                        old == null || last ? value : edited(old, path, depth + 1, value, edit));
            }
            return object;
        }
        Integer index = JsonAccess.index(step);
        if (index == null) {
            throw SqlState.INVALID_TEXT_REPRESENTATION.error(
                    "path element at position "
                            + (depth + 1)
                            + " is not an integer: \""
                            + step
                            + "\"");
        }
        List<Object> array = JsonTrees.parts(tree);
        int position = index < 0 ? array.size() + index : index;
        if (position < 0 || position >= array.size()) {
            if (adds) {
                array.add(position < 0 ? 0 : array.size(), value);
            }
        } else if (inserts) {
            array.add(edit == Edit.INSERT_AFTER ? position + 1 : position, value);
        } else if (last && edit == Edit.DELETE) {
            array.remove(position);
        } else {
            array.set(
                    position,
                    last ? value : edited(array.get(position), path, depth + 1, value, edit));
        }
        return array;
    }

    private static boolean holds(Object whole, Object part) {
        if (whole instanceof Map<?, ?> outer && part instanceof Map<?, ?> inner) {
            return inner.entrySet().stream()
                    .allMatch(
                            entry -> {
                                Object held = outer.get(entry.getKey());
                                return held != null && holds(held, entry.getValue());
                            });
        }
        if (whole instanceof List<?> outer && part instanceof List<?> inner) {
            return inner.stream()
                    .allMatch(
                            sought -> {
                                Cancellation.check();
                                return outer.stream().anyMatch(held -> holds(held, sought));
                            });
        }
        return JsonTrees.compare(whole, part) == 0;
    }

    private static Set<Object> keys(String json) {
        Object tree = JsonText.parse(json);
        Set<Object> keys = new HashSet<>();
        Collection<?> candidates =
                tree instanceof Map<?, ?> object
                        ? object.keySet()
                        : tree instanceof List<?> array ? array : List.of(tree);
        for (Object key : candidates) {
            if (key instanceof String) {
                HeapLimit.built(keys.size());
                keys.add(key);
            }
        }
        return keys;
    }

    /** A value that was put together may be nested more deeply than one that is read. */
    static String canonical(Object tree) {
        return JsonText.checked(JsonText.format(tree));
    }

    private static Object container(String json, String refusal) {
        Object tree = JsonText.parse(json);
        if (isScalar(tree)) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(refusal);
        }
        return tree;
    }

    static Map<String, Object> copy(Map<?, ?> object) {
        Map<String, Object> copy = JsonTrees.newObject();
        object.forEach(
                (key, value) -> {
                    HeapLimit.built(copy.size());
                    copy.put((String) key, value);
                });
        return copy;
    }

    private static boolean isScalar(Object tree) {
        return !(tree instanceof Map || tree instanceof List);
    }
}
