package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.HeapLimit;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueOrder;
import dev.holdfast.core.type.ValueSet;
import dev.holdfast.core.type.ValueText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Constructors, operators and functions of arrays. Subscripts start at 1, and those of the
 * catalog's vectors at 0.
 */
public final class ArrayFunctions {
    private static final int COMPARISON_COST = 32;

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
        family.immutable("array_position(any[],any,int4) int4", "position");
        family.immutable("array_positions(any[],any) int4[]", "positions");
        family.immutable("array_fill(any,int4[]) any[]", "fill");
        family.immutable("trim_array(any[],int4) any[]", "trim");
        family.immutable("array_dims(any[]) text", "bounds");
        family.immutable("array_remove(any[],any) any[]", "remove");
        for (String element : List.of("int2", "int4")) {
            String vector = element.equals("int2") ? "int2vector" : "oidvector";
            family.immutable("[](" + vector + ",int4) " + element, "vectorElement");
            family.immutable("[:](" + vector + ",int4,int4) " + element + "[]", "vectorSlice");
            family.immutable("array_lower(" + vector + ",int4) int4", "vectorLower");
            family.immutable("array_upper(" + vector + ",int4) int4", "vectorUpper");
            family.immutable("array_dims(" + vector + ") text", "vectorBounds");
            family.immutable("array_position(" + vector + ",int4) int4", "vectorPosition");
        }
        family.immutable("array_replace(any[],any,any) any[]", "replace");
        family.immutable("array_reverse(any[]) any[]", "reverse");
        family.immutable("array_sort(any[]) any[]", "sort");
        family.immutable("array_sort(any[],bool) any[]", "sort");
        family.immutable("array_sort(any[],bool,bool) any[]", "sort");
        family.volatileFunction("array_shuffle(any[]) any[]", "shuffle");
        family.volatileFunction("array_sample(any[],int4) any[]", "sample");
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

    public static @Nullable Object vectorElement(List<?> vector, int subscript) {
        return subscript < 0 || subscript >= vector.size() ? null : vector.get(subscript);
    }

    public static List<?> vectorSlice(List<?> vector, int first, int last) {
        return slice(vector, Math.min(first, vector.size()) + 1, Math.min(last, vector.size()) + 1);
    }

    public static @Nullable Integer vectorLower(List<?> vector, int dimension) {
        return dimension == 1 ? Integer.valueOf(0) : null;
    }

    public static @Nullable Integer vectorUpper(List<?> vector, int dimension) {
        return dimension == 1 ? Integer.valueOf(vector.size() - 1) : null;
    }

    public static String vectorBounds(List<?> vector) {
        return "[0:" + (vector.size() - 1) + "]";
    }

    public static @Nullable Integer vectorPosition(List<?> vector, int value) {
        return vector.contains(value) ? Integer.valueOf(vector.indexOf(value)) : null;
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
        return shares(context, call, arrays, 0, true);
    }

    public static @Nullable Object isWithin(
            EvalContext context, Expr.Call call, @Nullable Object[] arrays) {
        return shares(context, call, arrays, 1, true);
    }

    public static @Nullable Object overlaps(
            EvalContext context, Expr.Call call, @Nullable Object[] arrays) {
        return shares(
                context, call, arrays, FixedArray.isFixed(call.arguments().get(1)) ? 1 : 0, false);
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
                ArrayValues.requireRoom(
                        (long) joined.size() + ArrayValues.elements(part).size(), 0);
                joined.addAll(ArrayValues.copy(part));
                anything = true;
            }
        }
        return anything ? joined : null;
    }

    public static @Nullable Object position(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        List<?> array = arguments[0] instanceof List<?> given ? given : List.of();
        Object first = arguments.length > 2 && !array.isEmpty() ? arguments[2] : Integer.valueOf(1);
        if (first == null) {
            throw SqlState.NULL_VALUE_NOT_ALLOWED.error("initial position must not be null");
        }
        Comparator<@Nullable Object> order = order(call);
        for (int i = Math.max((Integer) first, 1) - 1; i < array.size(); i++) {
            if (order.compare(array.get(i), arguments[1]) == 0) {
                return i + 1;
            }
        }
        return null;
    }

    public static @Nullable Object positions(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        if (!(arguments[0] instanceof List<?> array)) {
            return null;
        }
        Comparator<@Nullable Object> order = order(call);
        List<Integer> found = new ArrayList<>();
        for (int i = 0; i < array.size(); i++) {
            if (order.compare(array.get(i), arguments[1]) == 0) {
                HeapLimit.built(found.size());
                found.add(i + 1);
            }
        }
        return found;
    }

    public static Object fill(EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        if (!(arguments[1] instanceof List<?> lengths)
                || lengths.stream().anyMatch(Objects::isNull)) {
            throw SqlState.NULL_VALUE_NOT_ALLOWED.error("dimension values cannot be null");
        }
        if (lengths.size() > 1) {
            throw ArrayValues.multidimensional();
        }
        int length = lengths.isEmpty() ? 0 : (Integer) lengths.get(0);
        if (length < 0) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error("an array cannot have a negative length");
        }
        ArrayValues.requireRoom(length, 0);
        return Collections.nCopies(length, arguments[0]);
    }

    public static List<?> trim(List<?> array, int count) {
        if (count < 0 || count > array.size()) {
            throw SqlState.ARRAY_SUBSCRIPT_ERROR.error(
                    "number of elements to trim must be between 0 and " + array.size());
        }
        return array.subList(0, array.size() - count);
    }

    public static @Nullable String bounds(List<?> array) {
        return array.isEmpty() ? null : "[1:" + array.size() + "]";
    }

    public static @Nullable Object remove(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        Comparator<@Nullable Object> order = order(call);
        return edited(
                arguments[0],
                array -> array.removeIf(element -> order.compare(element, arguments[1]) == 0));
    }

    public static @Nullable Object replace(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        Comparator<@Nullable Object> order = order(call);
        return edited(
                arguments[0],
                array -> {
                    for (int i = 0; i < array.size(); i++) {
                        if (order.compare(array.get(i), arguments[1]) == 0) {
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
        if (Arrays.asList(arguments).contains(null)) {
            return null;
        }
        boolean descending = arguments.length > 1 && Boolean.TRUE.equals(arguments[1]);
        boolean nullsFirst = arguments.length > 2 ? Boolean.TRUE.equals(arguments[2]) : descending;
        Comparator<@Nullable Object> values = descending ? order(call).reversed() : order(call);
        return edited(
                arguments[0],
                array ->
                        array.sort(
                                nullsFirst
                                        ? Comparator.nullsFirst(values)
                                        : Comparator.nullsLast(values)));
    }

    public static List<?> shuffle(List<?> array) {
        return sample(array, array.size());
    }

    public static List<?> sample(List<?> array, int count) {
        if (count < 0 || count > array.size()) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "sample size must be between 0 and " + array.size());
        }
        List<@Nullable Object> copy = ArrayValues.copy(array);
        Collections.shuffle(copy, ThreadLocalRandom.current());
        return copy.subList(0, count);
    }

    public static @Nullable Object toText(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        if (!(arguments[0] instanceof List<?> array && arguments[1] instanceof String separator)) {
            return null;
        }
        StringBuilder text = new StringBuilder();
        int count = 0;
        for (Object element : array) {
            String part =
                    element != null
                            ? FormatFunctions.output(elementType(call), element, context)
                            : arguments.length > 2 ? (String) arguments[2] : null;
            if (part != null) {
                HeapLimit.built(count);
                ValueText.checkedSize(
                        text.append(count++ == 0 ? "" : separator).append(part).length());
            }
        }
        return text.toString();
    }

    public static @Nullable Object split(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        if (!(arguments[0] instanceof String text)) {
            return null;
        }
        String separator = (String) arguments[1];
        int count =
                text.isEmpty()
                        ? 0
                        : separator == null
                                ? StringFunctions.characters(text)
                                : StringFunctions.occurrences(text, separator) + 1;
        HeapLimit.requireObjects(count, text.length());
        List<@Nullable Object> array = new ArrayList<>(count);
        for (int i = 0, start = 0; i < count; i++) {
            HeapLimit.built(i);
            int end =
                    i == count - 1
                            ? text.length()
                            : separator == null
                                    ? text.offsetByCodePoints(start, 1)
                                    : StringFunctions.indexOf(text, separator, start);
            String part = text.substring(start, end);
            array.add(arguments.length > 2 && part.equals(arguments[2]) ? null : part);
            start = end + (separator == null ? 0 : separator.length());
        }
        return array;
    }

    /**
     * Whether the argument at {@code holder} holds all, or else any, of the other. NULL matches
     * nothing.
     */
    private static @Nullable Boolean shares(
            EvalContext context,
            Expr.Call call,
            @Nullable Object[] arrays,
            int holder,
            boolean all) {
        Object array = arrays[holder];
        Object sought = arrays[1 - holder];
        if (array == null || sought == null) {
            return null;
        }
        Expr source = call.arguments().get(holder);
        ValueSet held = FixedArray.isFixed(source) ? context.fixedArray(source).set() : null;
        held = held != null ? held : new ValueSet(elementType(call), ArrayValues.elements(array));
        int count = 0;
        for (Object element : ArrayValues.elements(sought)) {
            HeapLimit.built(count++);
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
        List<@Nullable Object> copy = ArrayValues.copy(array);
        edit.accept(copy);
        return copy;
    }

    private static Comparator<@Nullable Object> order(Expr.Call call) {
        int[] comparisons = {0};
        return (left, right) -> {
            comparisons[0] = Cancellation.checkAfter(comparisons[0] + COMPARISON_COST);
            LongArguments.check(left);
            return ValueOrder.compareNullsLast(elementType(call), left, right);
        };
    }

    private static SqlType elementType(Expr.Call call) {
        return call.arguments().get(0).type().element();
    }
}
