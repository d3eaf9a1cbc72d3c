package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ArrayValues;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The array that {@code SET a[i] = value} or {@code SET a[i:j] = values} leaves. NULLs fill any gap
 * after the old end.
 */
public final class ArrayAssignments {
    /** The upper bound of a slice that has none written. */
    private static final int OPEN_END = Integer.MAX_VALUE;

    private ArrayAssignments() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("[]=(any[],int4,any) any[]", "element");
        family.immutable("[:]=(any[],int4,int4,any[]) any[]", "slice");
    }

    public static Object element(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        int subscript = subscript(arguments[1]);
        List<@Nullable Object> array = reaching(elements(arguments[0]), subscript, subscript);
        array.set(subscript - 1, arguments[2]);
        return array;
    }

    public static Object slice(EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        int first = subscript(arguments[1]);
        int last = subscript(arguments[2]);
        if (arguments[3] == null) {
            return elements(arguments[0]);
        }
        List<@Nullable Object> old = elements(arguments[0]);
        List<@Nullable Object> source = elements(arguments[3]);
        if (last == OPEN_END) {
            if (old.isEmpty()) {
                throw SqlState.ARRAY_SUBSCRIPT_ERROR.error(
                        "array slice subscript must provide both boundaries");
            }
            last = old.size();
        }
        if (last < first) {
            throw SqlState.ARRAY_SUBSCRIPT_ERROR.error(
                    "upper bound cannot be less than lower bound");
        }
        if (source.size() <= (long) last - first) {
            throw SqlState.ARRAY_SUBSCRIPT_ERROR.error("source array too small");
        }
        List<@Nullable Object> array = reaching(old, first, last);
        for (int i = first; i <= last; i++) {
            array.set(i - 1, source.get(i - first));
        }
        return array;
    }

    private static List<@Nullable Object> elements(@Nullable Object array) {
        return array == null ? List.of() : ArrayValues.elements(array);
    }

    private static int subscript(@Nullable Object value) {
        if (value == null) {
            throw SqlState.NULL_VALUE_NOT_ALLOWED.error(
                    "array subscript in assignment must not be null");
        }
        return (Integer) value;
    }

    /** A copy that has the subscripts from {@code first} to {@code last}. */
    private static List<@Nullable Object> reaching(
            List<@Nullable Object> old, int first, int last) {
        if (first < 1 || (first > 1 && old.isEmpty())) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("arrays whose first subscript is not 1 are not supported")
                    .withDetail("The assignment would make the array start at " + first + ".");
        }
        ArrayValues.requireRoom(last, 0);
        List<@Nullable Object> array = new ArrayList<>(old);
        array.addAll(Collections.nCopies(Math.max(0, last - old.size()), null));
        return array;
    }
}
