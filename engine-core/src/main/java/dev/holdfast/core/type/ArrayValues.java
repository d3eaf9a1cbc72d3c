package dev.holdfast.core.type;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The boxed form of an array: a list that nobody changes, in which null is a NULL element. */
public final class ArrayValues {

    private ArrayValues() {}

    /** Refuses an array that is about to be boxed, if it would take too much of the heap. */
    public static void requireRoom(long elements, long bytes) {
        ValueText.checkedSize(bytes + elements * Integer.BYTES);
        HeapLimit.requireObjects(elements, 0);
    }

    @SuppressWarnings("unchecked") // The list is only read.
    public static List<@Nullable Object> elements(Object array) {
        return (List<@Nullable Object>) array;
    }

    /** Converts the elements that are not NULL. An error names the element that caused it. */
    public static List<@Nullable Object> map(Object array, UnaryOperator<Object> conversion) {
        HeapLimit.requireObjects(elements(array).size(), 0);
        List<@Nullable Object> converted = new ArrayList<>(elements(array).size());
        for (Object element : elements(array)) {
            HeapLimit.built(converted.size());
            Cancellation.checkIfLong(element instanceof String text ? text.length() : 0);
            try {
                converted.add(element == null ? null : conversion.apply(element));
            } catch (SqlException e) {
                throw blame(e, converted.size());
            }
        }
        return converted;
    }

    /** A list of the same elements, which the caller may change. */
    public static List<@Nullable Object> copy(Object array) {
        return map(array, UnaryOperator.identity());
    }

    /** Adds to an error that it is about the element at {@code index}, from 0. */
    public static SqlException blame(SqlException error, int index) {
        String where = "Array element " + (index + 1) + " is at fault.";
        return error.withDetail(error.detail() == null ? where : error.detail() + " " + where);
    }

    public static SqlException multidimensional() {
        return SqlState.FEATURE_NOT_SUPPORTED.error(
                "arrays of more than one dimension are not supported");
    }
}
