package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The boxed form of an array: a list that nobody changes, in which null is a NULL element. */
public final class ArrayValues {
    /** About how much heap a boxed element takes beside its bytes. */
    private static final int ELEMENT_BYTES = 48;

    private ArrayValues() {}

    /** Refuses an array that is about to be boxed, if it would take too much of the heap. */
    public static void requireRoom(long elements, long bytes) {
        ValueText.checkedSize(bytes + elements * Integer.BYTES);
        if (elements * ELEMENT_BYTES > Runtime.getRuntime().maxMemory() / 3) {
            throw ValueText.outOfHeap("An array of " + elements + " elements", "a third");
        }
    }

    @SuppressWarnings("unchecked") // The list is only read.
    public static List<@Nullable Object> elements(Object array) {
        return (List<@Nullable Object>) array;
    }

    /** Converts the elements that are not NULL. An error names the element that caused it. */
    public static List<@Nullable Object> map(Object array, UnaryOperator<Object> conversion) {
        List<@Nullable Object> converted = new ArrayList<>();
        for (Object element : elements(array)) {
            try {
                converted.add(element == null ? null : conversion.apply(element));
            } catch (SqlException e) {
                throw blame(e, converted.size());
            }
        }
        return converted;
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
