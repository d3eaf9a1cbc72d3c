package dev.holdfast.exec.io.csv;

import dev.holdfast.exec.io.Words;

/**
 * Finds where a run of whole rows ends and counts its lines, many times faster than the rows can be
 * split. That is all that must be done in the order of the file. It looks only at line ends and at
 * fields with quotes or escapes, and stops before a row that it is not sure of.
 */
final class RowCutter {
    private static final int BLOCK_BYTES = 512;
    private static final long FEEDS = Words.repeated('\n');
    private static final long RETURNS = Words.repeated('\r');

    private final FieldSyntax syntax;
    private final byte delimiter;
    private final byte quote;
    private final long quotes;
    private final boolean encloses;

    /** Where the last run ends, and its lines. */
    int end;

    int lines;

    /** {@code quote} is the byte that makes a field more than plain text. */
    RowCutter(Dialect dialect, FieldSyntax syntax, byte quote) {
        this.syntax = syntax;
        this.delimiter = dialect.delimiter();
        this.encloses = dialect.style() != Dialect.Style.TEXT && dialect.escape() == quote;
        this.quote = quote;
        // A line feed as the quote stands for none. NUL is as good as none, being so rare.
        this.quotes = quote == '\n' ? 0 : Words.repeated(quote);
    }

    /**
     * Cuts at most {@code maxRows} rows from the start of {@code data}, which has room for a word
     * after {@code limit}.
     */
    void cut(byte[] data, int limit, int maxRows) {
        int at = 0;
        lines = 0;
        for (; at + BLOCK_BYTES < limit; at += BLOCK_BYTES) {
            int feeds = plainFeeds(data, at);
            if (feeds < 0 || lines + feeds > maxRows) {
                break;
            }
            lines += feeds;
        }
        while (at > 0 && data[at - 1] != '\n') {
            at--;
        }
        end = at;
        for (int rows = lines; rows < maxRows && addRow(data, limit); ) {
            rows++;
        }
    }

    /** The line feeds in a block; negative if it has a quote, or a carriage return by itself. */
    private int plainFeeds(byte[] data, int from) {
        // Each byte of this counts the line feeds in its place.
        long feeds = 0;
        long others = 0;
        for (int at = from; at < from + BLOCK_BYTES; at += Long.BYTES) {
            long word = Words.at(data, at);
            feeds += Words.allEqual(word, FEEDS) >>> 7;
            others |= Words.equal(word, quotes) | Words.equal(word, RETURNS);
        }
        return others == 0 || hasOnlyPairs(data, from) ? Words.sum(feeds) : -1;
    }

    private boolean hasOnlyPairs(byte[] data, int from) {
        long others = 0;
        for (int at = from; at < from + BLOCK_BYTES; at += Long.BYTES) {
            long word = Words.at(data, at);
            others |=
                    Words.equal(word, quotes)
                            | (Words.allEqual(word, RETURNS)
                                    & ~Words.allEqual(Words.at(data, at + 1), FEEDS));
        }
        return others == 0;
    }

    /** Adds the row at {@link #end}, if its line end is there and cannot go on. */
    private boolean addRow(byte[] data, int limit) {
        int innerLines = 0;
        int at = end;
        while (true) {
            int from = at;
            at = nextStop(data, at);
            if (at >= limit || (at + 1 == limit && data[at] != '\n')) {
                return false;
            }
            if (FieldSyntax.isLineEnd(data[at])) {
                break;
            }
            if (encloses && (at == end || data[at - 1] == delimiter)) {
                // The usual quoted field has no line end and no quote within.
                int closing = nextStop(data, at + 1);
                if (closing + 1 < limit
                        && data[closing] == quote
                        && (data[closing + 1] == delimiter
                                || FieldSyntax.isLineEnd(data[closing + 1]))) {
                    at = closing + 1;
                    continue;
                }
            }
            int start = at;
            while (start > from && data[start - 1] != delimiter) {
                start--;
            }
            if (start == end && isUnsure(data, start)) {
                return false;
            }
            at = syntax.end(data, start, limit);
            if (at == FieldSyntax.UNCLOSED) {
                return false;
            }
            innerLines += FieldSyntax.countLineEnds(data, start, at);
        }
        end = at + (data[at] == '\r' && data[at + 1] == '\n' ? 2 : 1);
        lines += 1 + innerLines;
        return true;
    }

    /**
     * A row may start with a byte-order mark that is dropped, or be the mark that ends the text
     * format.
     */
    private static boolean isUnsure(byte[] data, int start) {
        return (data[start] == (byte) 0xEF && data[start + 1] == (byte) 0xBB)
                || (data[start] == '\\' && data[start + 1] == '.');
    }

    /** The next line end or quote. There is a line feed at the limit. */
    private int nextStop(byte[] data, int from) {
        for (int at = from; ; ) {
            long word = Words.at(data, at);
            long hits =
                    Words.equal(word, FEEDS)
                            | Words.equal(word, RETURNS)
                            | Words.equal(word, quotes);
            if (hits == 0) {
                at += Long.BYTES;
                continue;
            }
            at += Words.first(hits);
            if (data[at] == quote || FieldSyntax.isLineEnd(data[at])) {
                return at;
            }
            at++;
        }
    }
}
