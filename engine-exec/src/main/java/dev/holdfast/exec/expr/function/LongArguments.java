package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.memory.Slice;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A batch of long values takes long even where each call is quick, so a statement may be stopped
 * before each call on one.
 */
public final class LongArguments {
    /** About how many bytes of text take as long as one element of an array. */
    private static final int ELEMENT_COST = 16;

    private LongArguments() {}

    public static void checkSlice(Slice value) {
        Cancellation.checkIfLong(value.length());
    }

    public static void check(@Nullable Object value) {
        if (value instanceof String text) {
            Cancellation.checkIfLong(text.length());
        } else if (value instanceof BigDecimal number) {
            Cancellation.checkIfLong(number.precision() + number.scale());
        } else if (value instanceof byte[] bytes) {
            Cancellation.checkIfLong(bytes.length);
        } else if (value instanceof List<?> array) {
            Cancellation.checkIfLong(Math.min(array.size(), Short.MAX_VALUE) * ELEMENT_COST);
        }
    }
}
