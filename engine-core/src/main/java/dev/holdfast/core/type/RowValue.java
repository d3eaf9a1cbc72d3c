package dev.holdfast.core.type;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The boxed form of a row: its fields in order, in a list that nobody changes. */
public record RowValue(List<@Nullable Object> fields) {
    /** A value that was built before its type gained a field has NULL there. */
    public @Nullable Object get(int position) {
        return position < fields.size() ? fields.get(position) : null;
    }
}
