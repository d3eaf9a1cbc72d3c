package dev.holdfast.exec.io.csv;

/**
 * Has a say in the rows of a file that people made, where COPY would take each line as it comes. No
 * answer depends on the rows before, so parts of a file can be read apart, on any thread.
 */
public interface RowInspector {
    /** Whether a byte-order mark at the start of a row is dropped. */
    boolean dropsByteOrderMark();

    /** Whether an unquoted {@code \N} is NULL, though it is not one of the dialect's texts. */
    boolean readsBackslashNull();

    /** Whether a row of so many fields, all blank, is data. */
    boolean keepsBlankRow(int width);

    /**
     * Whether a row is data.
     *
     * @param multiline whether some field of it has a line end
     * @throws SqlException if the row shows that the file is being misread
     */
    boolean keeps(Records records, int row, boolean multiline);
}
