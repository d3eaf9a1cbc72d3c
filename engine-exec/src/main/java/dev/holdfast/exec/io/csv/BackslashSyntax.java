package dev.holdfast.exec.io.csv;

/** The escapes of PostgreSQL's text format. */
record BackslashSyntax(byte delimiter) implements FieldSyntax {
    static final String CONTROLS = "\b\f\n\r\t\u000B\\";
    static final String CONTROL_NAMES = "bfnrtv\\";

    @Override
    public int end(byte[] data, int start, int limit) {
        int at = start;
        while (at < limit && data[at] != delimiter && !FieldSyntax.isLineEnd(data[at])) {
            at += data[at] == '\\' ? 2 : 1;
        }
        return Math.min(at, limit);
    }

    /** The end-of-data marker, {@code \.}, is reported as malformed. */
    @Override
    public int decode(Records records, int field) {
        byte[] data = records.data;
        int end = records.ends[field];
        int to = records.starts[field];
        for (int at = to; at < end; ) {
            byte next = data[at++];
            if (next != '\\') {
                data[to++] = next;
            } else if (at < end) {
                if (data[at] == '.') {
                    return Records.MALFORMED;
                }
                boolean hex =
                        data[at] == 'x' && at + 1 < end && Character.digit(data[at + 1], 16) >= 0;
                int radix = hex ? 16 : 8;
                int first = hex ? at + 1 : at;
                int value = 0;
                int last = first;
                while (last < Math.min(end, at + 3) && Character.digit(data[last], radix) >= 0) {
                    value = value * radix + Character.digit(data[last++], radix);
                }
                data[to++] = last > first ? (byte) value : named(data[at]);
                at = Math.max(last, at + 1);
            }
        }
        records.ends[field] = to;
        return 0;
    }

    private static byte named(byte letter) {
        int control = CONTROL_NAMES.indexOf(letter);
        return control < 0 ? letter : (byte) CONTROLS.charAt(control);
    }
}
