package dev.holdfast.exec.io.xlsx;

/**
 * A cell that has a value.
 *
 * @param column from 0
 * @param style the index of its style, which tells a date from a number
 */
record Cell(int column, Kind kind, String value, int style) {
    enum Kind {
        NUMBER,
        STRING,
        /** The value is an index into the shared strings. */
        SHARED,
        BOOLEAN,
        ISO_DATE,
        ERROR,
        /** A formula whose result is not stored. The value is the formula. */
        NO_RESULT
    }

    /** As in B7. */
    String address(long row) {
        StringBuilder letters = new StringBuilder();
        for (int rest = column + 1; rest > 0; rest = (rest - 1) / 26) {
            letters.insert(0, (char) ('A' + (rest - 1) % 26));
        }
        return letters.append(row).toString();
    }
}
