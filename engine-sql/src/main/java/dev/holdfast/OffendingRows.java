package dev.holdfast;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The stored rows that kept a table's definition from being changed. Immutable. */
public interface OffendingRows extends Serializable {
    /** One row, as text, with null for NULL. */
    interface Row extends Serializable {
        /** {@return its values in the key columns} */
        List<@Nullable String> key();

        /** {@return its values in the rule's columns} */
        List<@Nullable String> values();
    }

    /** {@return what identifies a row: the primary key, or every column if there is none} */
    List<String> keyColumns();

    /** {@return the columns that the broken rule reads} */
    List<String> ruleColumns();

    /** {@return the exact number of offending rows} */
    long count();

    /** {@return the first 100 of them, with duplicates of one value next to each other} */
    List<Row> rows();
}
