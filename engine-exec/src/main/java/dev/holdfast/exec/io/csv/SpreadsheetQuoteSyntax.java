package dev.holdfast.exec.io.csv;

/**
 * Quotes as spreadsheets read them: one that does not begin a field, as in {@code 5" pipe}, is
 * text.
 */
record SpreadsheetQuoteSyntax(byte delimiter, byte quote, byte escape) implements FieldSyntax {
    @Override
    public int end(byte[] data, int start, int limit) {
        int at = skipSpaces(data, start, limit);
        at = at < limit && data[at] == quote ? closingQuote(data, at + 1, limit) : at;
        while (at != UNCLOSED
                && at < limit
                && data[at] != delimiter
                && !FieldSyntax.isLineEnd(data[at])) {
            at++;
        }
        return at;
    }

    @Override
    public int decode(Records records, int field) {
        byte[] data = records.data;
        int end = records.ends[field];
        int opening = skipSpaces(data, records.starts[field], end);
        if (data[opening] != quote) {
            return 0;
        }
        int closing = closingQuote(data, opening + 1, end);
        if (skipSpaces(data, closing + 1, end) < end) {
            return Records.MALFORMED;
        }
        int to = opening + 1;
        for (int at = to; at < closing; at++) {
            data[to++] = data[escapes(data, at, closing) ? ++at : at];
        }
        records.starts[field] = opening + 1;
        records.ends[field] = to;
        return Records.QUOTED;
    }

    private int closingQuote(byte[] data, int from, int limit) {
        for (int at = from; at < limit; at++) {
            if (escapes(data, at, limit)) {
                at++;
            } else if (data[at] == quote) {
                return at;
            }
        }
        return UNCLOSED;
    }

    private boolean escapes(byte[] data, int at, int limit) {
        return data[at] == escape
                && at + 1 < limit
                && (data[at + 1] == quote
                        || data[at + 1] == escape
                        // MySQL escapes a line feed in quotes too.
                        || (escape == '\\' && data[at + 1] == '\n'));
    }

    private int skipSpaces(byte[] data, int from, int limit) {
        int at = from;
        while (at < limit && data[at] == ' ' && delimiter != ' ') {
            at++;
        }
        return at;
    }
}
