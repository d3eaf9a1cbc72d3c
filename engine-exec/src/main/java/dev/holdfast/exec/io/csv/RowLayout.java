package dev.holdfast.exec.io.csv;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the fields of a file's rows are.
 *
 * @param names a name for each field that a row must have
 * @param columns the fields that are loaded
 * @param emptyTail how many more fields a row may have, if they are empty
 * @param hidden the fields that are no part of a row's data
 */
public record RowLayout(
        List<String> names, List<FileColumn> columns, int emptyTail, BitSet hidden) {
    /** Takes the hidden fields out of a row. */
    <T extends @Nullable String> List<T> withoutHidden(List<T> fields) {
        for (int field = hidden.previousSetBit(fields.size() - 1);
                field >= 0;
                field = hidden.previousSetBit(field - 1)) {
            fields.remove(field);
        }
        return fields;
    }

    /** Why a row does not fit, or null if it does. */
    @Nullable SqlException shapeError(Records records, int row) {
        int width = records.width(row);
        if (records.malformed.get(row)) {
            return SqlState.BAD_COPY_FILE_FORMAT
                    .error("text follows the closing quote of a field")
                    .withHint(
                            "Double each quote within a quoted field. If backslashes escape them, give --escape '\\'.");
        }
        if (width == names.size() || (width > names.size() && hasOnlyEmptyTail(records, row))) {
            return null;
        }
        String fields = width + (width == 1 ? " field" : " fields");
        return SqlState.BAD_COPY_FILE_FORMAT
                .error(
                        width < names.size()
                                ? "missing data for column \"" + names.get(width) + "\""
                                : "extra data after last expected column")
                .withDetail("The row has " + fields + ", not " + names.size() + ".");
    }

    private boolean hasOnlyEmptyTail(Records records, int row) {
        for (int field = records.firstFields[row] + names.size();
                field < records.firstFields[row + 1];
                field++) {
            if (records.ends[field] > records.starts[field]) {
                return false;
            }
        }
        return records.width(row) - names.size() <= emptyTail;
    }
}
