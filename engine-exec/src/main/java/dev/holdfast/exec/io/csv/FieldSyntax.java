package dev.holdfast.exec.io.csv;

/** The quoting of one style, for the fields that have any. */
interface FieldSyntax {
    int UNCLOSED = -1;

    static FieldSyntax of(Dialect dialect) {
        return switch (dialect.style()) {
            case TEXT -> new BackslashSyntax(dialect.delimiter());
            case CSV -> new CopyQuoteSyntax(dialect.delimiter(), dialect.quote(), dialect.escape());
            case SPREADSHEET, PADDED ->
                    new SpreadsheetQuoteSyntax(
                            dialect.delimiter(), dialect.quote(), dialect.escape());
        };
    }

    /**
     * Where the field's delimiter or line end is; {@code limit} if it has none, or {@link
     * #UNCLOSED} if a quote is open there.
     */
    int end(byte[] data, int start, int limit);

    /** Removes a field's quotes and escapes in place, and returns its marks. */
    int decode(Records records, int field);

    static boolean isLineEnd(byte value) {
        return value == '\n' || value == '\r';
    }

    static int countLineEnds(byte[] data, int start, int end) {
        int count = 0;
        for (int at = start; at < end; at++) {
            count += data[at] == '\n' || (data[at] == '\r' && data[at + 1] != '\n') ? 1 : 0;
        }
        return count;
    }
}
