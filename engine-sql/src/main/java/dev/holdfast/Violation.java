package dev.holdfast;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which row broke which rule.
 *
 * @param table the name of the table whose rule it is
 * @param constraint the constraint's name, or null for a value that does not fit its column's type
 *     or length
 * @param columns the columns that the rule reads
 * @param values the row's value in each of those columns, as text; null for NULL, and for bytes
 *     that are no value at all
 * @param position the row's place in the statement's input, from 0, or -1 for a row that was
 *     already stored
 * @serial exclude
 */
@SuppressWarnings("InvalidBlockTag") // Else Javadoc 17 asks for comments on the hidden fields.
public record Violation(
        String table,
        @Nullable String constraint,
        List<String> columns,
        List<@Nullable String> values,
        long position)
        implements Serializable {
    /**
     * Copies the lists.
     *
     * @param table the name of the table
     * @param constraint the constraint's name, or null
     * @param columns the columns that the rule reads
     * @param values the row's value in each
     * @param position the row's place in the input, or -1
     */
    public Violation {
        columns = List.copyOf(columns);
        values = Collections.unmodifiableList(new ArrayList<>(values));
    }
}
