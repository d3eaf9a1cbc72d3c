package dev.holdfast.core.error;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The stored rows that keep a table's definition from being changed.
 *
 * @param keyColumns what identifies a row: the primary key, or else every column
 * @param ruleColumns the columns that the broken rule reads
 * @param count the exact number of offending rows
 * @param rows the first {@link #MAX_ROWS} of them, with duplicates of one value together
 */
public record Offenders(
        List<String> keyColumns, List<String> ruleColumns, long count, List<Row> rows) {
    public static final int MAX_ROWS = 100;

    /** The text of a row's key columns and of its rule columns, with null for NULL. */
    public record Row(List<@Nullable String> key, List<@Nullable String> values) {}

    /** The line that follows {@link #rows}, if they are not all. */
    public @Nullable String remainder() {
        return count == rows.size() ? null : "… and " + (count - rows.size()) + " more";
    }

    /** The sentence that comes before the rows. */
    public String summary() {
        return count == 1 ? "1 row is in the way." : count + " rows are in the way.";
    }
}
