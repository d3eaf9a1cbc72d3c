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
 * @param separatorEndsRows whether rows end in a separator, so that one whose last field is empty,
 *     and has no more after it, lacks a field
 * @param hidden the fields that are no part of a row's data
 */
public record RowLayout(
        List<String> names,
        List<FileColumn> columns,
        int emptyTail,
        boolean separatorEndsRows,
        BitSet hidden) {
    /** Takes the hidden fields out of a row. */
    <T extends @Nullable String> List<T> withoutHidden(List<T> fields) {
        for (int field = hidden.previousSetBit(fields.size() - 1);
                field >= 0;
                field = hidden.previousSetBit(field - 1)) {
            fields.remove(field);
        }
        return fields;
    }

    /** Whether a row has its fields, and no others. */
    public boolean fits(Records records, int row) {
        int width = width(records, row);
        return !records.malformed.get(row)
                && (width == names.size()
                        || (width > names.size() && hasOnlyEmptyTail(records, row)));
    }

    /**
     * The first row from {@code from} on that may have a {@link #shapeError}, or else the number of
     * rows. In its caller, this loop would have the JIT compile all the parsing of a batch as one
     * unit.
     */
    int nextDoubtful(Records records, int from) {
        int row = from;
        while (row < records.size && hidden.isEmpty() && fits(records, row)) {
            row++;
        }
        return row;
    }

    /** Why a row does not fit, or null if it does. */
    @Nullable SqlException shapeError(Records records, int row) {
        if (fits(records, row)) {
            return hidden.isEmpty() ? null : LongRows.unchanged(records, row, this);
        }
        if (records.malformed.get(row)) {
            return SqlState.BAD_COPY_FILE_FORMAT
                    .error("text follows the closing quote of a field")
                    .withHint(
                            "Double each quote within a quoted field. If backslashes escape them, give --escape '\\'. If the file's quotes are only text, give --quote ''.");
        }
        int width = width(records, row);
        String fields = width + (width == 1 ? " field" : " fields");
        return SqlState.BAD_COPY_FILE_FORMAT
                .error(
                        width < names.size()
                                ? "missing data for column \"" + names.get(width) + "\""
                                : "extra data after last expected column")
                .withDetail("The row has " + fields + ", not " + names.size() + ".")
                .withHint(
                        endsInBackslash(records, row)
                                ? "If a backslash escapes the separator or line end after it, as in MySQL's files, give --input-format text."
                                : null);
    }

    private int width(Records records, int row) {
        int width = records.width(row);
        return separatorEndsRows && width == names.size() && records.length(row, width - 1) == 0
                ? width - 1
                : width;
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

    private static boolean endsInBackslash(Records records, int row) {
        for (int field = records.firstFields[row]; field < records.firstFields[row + 1]; field++) {
            if (records.ends[field] > records.starts[field]
                    && records.data[records.ends[field] - 1] == '\\') {
                return true;
            }
        }
        return false;
    }
}
