package dev.holdfast;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The stored rows that kept a table's definition from being changed.
 *
 * @param keyColumns what identifies a row: the primary key, or every column if there is none
 * @param ruleColumns the columns that the broken rule reads
 * @param count the exact number of offending rows
 * @param rows the first 100 of them, with duplicates of one value next to each other
 * @serial exclude
 */
@SuppressWarnings("InvalidBlockTag") // The serial tag is valid on a type.
public record OffendingRows(
        List<String> keyColumns, List<String> ruleColumns, long count, List<Row> rows)
        implements Serializable {
    /**
     * One row, as text, with null for NULL.
     *
     * @param key its values in the key columns
     * @param values its values in the rule's columns
     * @serial exclude
     */
    public record Row(List<@Nullable String> key, List<@Nullable String> values)
            implements Serializable {}
}
