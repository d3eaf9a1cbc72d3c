package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueOrder;
import dev.holdfast.core.type.ValueSet;
import dev.holdfast.core.type.ValueText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Constructors, operators and functions of arrays. Subscripts start at 1. */
public final class ArrayFunctions {
    private ArrayFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("ARRAY(any...) any[]", "construct");
        family.immutable("[](any[],int4) any", "element");
        family.immutable("[:](any[],int4,int4) any[]", "slice");
        family.immutable("cardinality(any[]) int4", "cardinality");
        family.immutable("array_length(any[],int4) int4", "length");
        family.immutable("array_upper(any[],int4) int4", "length");
        family.immutable("array_lower(any[],int4) int4", "lower");
        family.immutable("array_ndims(any[]) int4", "dimensions");
        family.immutable("@>(any[],any[]) bool", "contains");
        family.immutable("<@(any[],any[]) bool", "isWithin");
        family.immutable("&&(any[],any[]) bool", "overlaps");
        for (String signature :
                List.of(
                        "||(any[],any[])",
                        "||(any[],any)",
                        "||(any,any[])",
                        "array_cat(any[],any[])",
                        "array_append(any[],any)",
                        "array_prepend(any,any[])")) {
            family.immutable(signature + " any[]", "join");
        }
        family.immutable("array_position(any[],any) int4", "position");
        family.immutable("array_remove(any[],any) any[]", "remove");
        family.immutable("array_replace(any[],any,any) any[]", "replace");
        family.immutable("array_reverse(any[]) any[]", "reverse");
        family.immutable("array_sort(any[]) any[]", "sort");
        family.stable("array_to_string(any[],text) text", "toText");
        family.stable("array_to_string(any[],text,text) text", "toText");
        family.immutable("string_to_array(text,text) text[]", "split");
        family.immutable("string_to_array(text,text,text) text[]", "split");
    }

    public static Object construct(
            EvalContext context, Expr.Call call, @Nullable Object[] elements) {
        return Arrays.asList(elements);
    }

    public static @Nullable Object element(List<?> array, int subscript) {
        return subscript < 1 || subscript > array.size() ? null : array.get(subscript - 1);
    }

    public static List<?> slice(List<?> array, int first, int last) {
        int start = Math.max(first, 1) - 1;
        int end = Math.min(last, array.size());
        return start < end ? array.subList(start, end) : List.of();
    }

    public static int cardinality(List<?> array) {
        return array.size();
    }

    public static @Nullable Integer length(List<?> array, int dimension) {
        return dimension != 1 || array.isEmpty() ? null : Integer.valueOf(array.size());
    }

    public static @Nullable Integer lower(List<?> array, int dimension) {
        return dimension == 1 ? dimensions(array) : null;
    }

    public static @Nullable Integer dimensions(List<?> array) {
        return array.isEmpty() ? null : Integer.valueOf(1);
    }

    public static @Nullable Object contains(
            EvalContext context, Expr.Call call, @Nullable Object[] arrays) {
        return shares(call, arrays[0], arrays[1], true);
    }

    public static @Nullable Object isWithin(
            EvalContext context, Expr.Call call, @Nullable Object[] arrays) {
        return shares(call, arrays[1], arrays[0], true);
    }

    public static @Nullable Object overlaps(
            EvalContext context, Expr.Call call, @Nullable Object[] arrays) {
        return shares(call, arrays[0], arrays[1], false);
    }

    /** A NULL array adds nothing, and a NULL element adds itself. */
    public static @Nullable Object join(
            EvalContext context, Expr.Call call, @Nullable Object[] parts) {
        List<@Nullable Object> joined = new ArrayList<>();
        boolean anything = false;
        for (int i = 0; i < parts.length; i++) {
            Object part = parts[i];
            if (!call.function().parameter(i).isArray()) {
                joined.add(part);
                anything = true;
            } else if (part != null) {
                joined.addAll(ArrayValues.elements(part));
                anything = true;
            }
        }
        return anything ? joined : null;
    }

    public static @Nullable Object position(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        List<?> array = arguments[0] instanceof List<?> given ? given : List.of();
        for (int i = 0; i < array.size(); i++) {
            if (order(call).compare(array.get(i), arguments[1]) == 0) {
                return i + 1;
            }
        }
        return null;
    }

    public static @Nullable Object remove(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        return edited(
                arguments[0],
                array ->
                        array.removeIf(element -> order(call).compare(element, arguments[1]) == 0));
    }

    public static @Nullable Object replace(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        return edited(
                arguments[0],
                array -> {
                    for (int i = 0; i < array.size(); i++) {
                        if (order(call).compare(array.get(i), arguments[1]) == 0) {
                            array.set(i, arguments[2]);
                        }
                    }
                });
    }

    public static @Nullable Object reverse(List<?> array) {
        return edited(array, Collections::reverse);
    }

    public static @Nullable Object sort(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        return edited(arguments[0], array -> array.sort(order(call)));
    }

    public static @Nullable Object toText(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        if (!(arguments[0] instanceof List<?> array && arguments[1] instanceof String separator)) {
            return null;
        }
        StringJoiner text = new StringJoiner(separator);
        for (Object element : array) {
            if (element != null) {
                text.add(FormatFunctions.output(elementType(call), element, context));
            } else if (arguments.length > 2 && arguments[2] instanceof String forNull) {
                text.add(forNull);
            }
            ValueText.checkedSize(text.length());
        }
        return text.toString();
    }

    public static @Nullable Object split(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        if (!(arguments[0] instanceof String text)) {
            return null;
        }
        List<String> parts =
                text.isEmpty()
                        ? List.of()
                        : arguments[1] instanceof String separator
                                ? StringFunctions.split(text, separator)
                                : text.codePoints().mapToObj(Character::toString).toList();
        List<@Nullable Object> array = new ArrayList<>();
        parts.forEach(
                part -> array.add(arguments.length > 2 && part.equals(arguments[2]) ? null : part));
        return array;
    }

    /** Whether {@code array} holds all, or else any, of {@code sought}. NULL matches nothing. */
    private static @Nullable Boolean shares(
            Expr.Call call, @Nullable Object array, @Nullable Object sought, boolean all) {
        if (array == null || sought == null) {
            return null;
        }
        ValueSet held = new ValueSet(elementType(call), ArrayValues.elements(array));
        for (Object element : ArrayValues.elements(sought)) {
            if ((element != null && held.contains(element)) != all) {
                return !all;
            }
        }
        return all;
    }

    private static @Nullable Object edited(
            @Nullable Object array, Consumer<List<@Nullable Object>> edit) {
        if (array == null) {
            return null;
        }
        List<@Nullable Object> copy = new ArrayList<>(ArrayValues.elements(array));
        edit.accept(copy);
        return copy;
    }

    private static Comparator<@Nullable Object> order(Expr.Call call) {
        return (left, right) -> ValueOrder.compareNullsLast(elementType(call), left, right);
    }

    private static SqlType elementType(Expr.Call call) {
        return call.arguments().get(0).type().element();
    }
}
