package dev.holdfast.sql.embed;

import dev.holdfast.Violation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The engine's {@link Violation}. */
public record ViolationData(
        String table,
        @Nullable String constraint,
        List<String> columns,
        List<@Nullable String> values,
        long position)
        implements Violation {
    public ViolationData {
        columns = List.copyOf(columns);
        values = Collections.unmodifiableList(new ArrayList<>(values));
    }
}
