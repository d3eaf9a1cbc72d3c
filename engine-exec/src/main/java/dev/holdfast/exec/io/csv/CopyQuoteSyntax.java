package dev.holdfast.exec.io.csv;

/** The quotes of PostgreSQL's CSV, which open and close anywhere in a field. */
record CopyQuoteSyntax(byte delimiter, byte quote, byte escape) implements FieldSyntax {
    @Override
    public int end(byte[] data, int start, int limit) {
        boolean open = false;
        for (int at = start; at < limit; at++) {
            if (open && escapes(data, at, limit)) {
                at++;
            } else if (data[at] == quote) {
                open = !open;
            } else if (!open && (data[at] == delimiter || FieldSyntax.isLineEnd(data[at]))) {
                return at;
            }
        }
        return open ? UNCLOSED : limit;
    }

    @Override
    public int decode(Records records, int field) {
        byte[] data = records.data;
        int end = records.ends[field];
        int to = records.starts[field];
        boolean open = false;
        for (int at = to; at < end; at++) {
            if (open && escapes(data, at, end)) {
                data[to++] = data[++at];
            } else if (data[at] == quote) {
                open = !open;
            } else {
                data[to++] = data[at];
            }
        }
        records.ends[field] = to;
        return Records.QUOTED;
    }

    private boolean escapes(byte[] data, int at, int limit) {
        return data[at] == escape
                && at + 1 < limit
                && (data[at + 1] == quote || data[at + 1] == escape);
    }
}
