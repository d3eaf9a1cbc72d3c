package dev.holdfast.core.error;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a refused row did wrong.
 *
 * @param constraint null for a type or length error
 * @param values the text of each of {@code columns}, null for NULL
 * @param position the row's place in the statement's input, from 0, or -1 for a stored row
 */
public record Offence(
        @Nullable String schema,
        String table,
        @Nullable String constraint,
        List<String> columns,
        List<@Nullable String> values,
        long position) {
    public Offence(
            String table,
            @Nullable String constraint,
            List<String> columns,
            List<@Nullable String> values,
            long position) {
        this(null, table, constraint, columns, values, position);
    }

    public Offence at(long otherPosition) {
        return new Offence(schema, table, constraint, columns, values, otherPosition);
    }
}
