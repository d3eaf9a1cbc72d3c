package dev.holdfast.exec.io.csv;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.Words;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Splits the UTF-8 in a buffer into rows and fields. The buffer is a run of whole rows, or else the
 * part of a stream that a {@link RecordReader} has read so far.
 */
final class RecordSplitter {

    private static final int MAX_FIELDS = 1 << 16;

    private static final byte[] BYTE_ORDER_MARK = {(byte) 0xEF, (byte) 0xBB, (byte) 0xBF};

    private static final byte[] BACKSLASH_NULL = {'\\', 'N'};

    private enum Outcome {
        ROW,
        NO_ROW,
        CUT_SHORT,
        OPEN_QUOTE
    }

    private final Dialect dialect;
    private final FieldSyntax syntax;
    private final boolean lenient;
    private final byte[][] nullTexts;
    private final byte[] defaultText;
    private final int defaultLength;

    /** Has the bit {@code 1L << length} of each text that stands for NULL or for the default. */
    private long markerLengths;

    /** The bytes at which the scan of a plain field stops. */
    private final boolean[] stops;

    private final @Nullable PlainSplitter plainSplitter;

    /** Has a line feed at {@code limit}, so that no scan need test for the end. */
    byte[] data = {};

    private final long delimiters;
    private final long quotes;

    int position;
    int limit;

    /** Whether nothing follows {@link #limit}. */
    boolean exhausted;

    long line;

    /** COPY wants every line to end as the first did. */
    private int lineEnd;

    @Nullable String longRowHint;
    @Nullable String quoteHint;
    @Nullable String lineEndHint;
    private @Nullable RowInspector inspector;

    RecordSplitter(Dialect dialect, long firstLine) {
        this.line = firstLine;
        this.dialect = dialect;
        this.syntax = FieldSyntax.of(dialect);
        this.lenient = dialect.style().isLenient();
        this.nullTexts = new byte[dialect.nullTexts().size()][];
        for (int i = 0; i < nullTexts.length; i++) {
            nullTexts[i] = dialect.nullTexts().get(i).getBytes(StandardCharsets.UTF_8);
            markerLengths |= 1L << nullTexts[i].length;
        }
        this.defaultText =
                Objects.requireNonNullElse(dialect.defaultText(), "")
                        .getBytes(StandardCharsets.UTF_8);
        this.defaultLength = dialect.defaultText() == null ? -1 : defaultText.length;
        markerLengths |= defaultLength < 0 ? 0 : 1L << defaultLength;
        this.stops = new boolean[256];
        stops['\n'] = true;
        stops['\r'] = true;
        stops[dialect.delimiter() & 0xFF] = true;
        int quote = quote();
        stops[quote] = true;
        this.delimiters = Words.repeated(dialect.delimiter());
        this.quotes = Words.repeated(quote);
        List<byte[]> markers = new ArrayList<>(List.of(nullTexts));
        markers.add(defaultText);
        markers.add(BACKSLASH_NULL);
        this.plainSplitter = PlainSplitter.of(dialect, (byte) quote, markers);
    }

    private RecordSplitter(RecordSplitter whole, byte[] data, int from, int to, long line) {
        this.dialect = whole.dialect;
        this.syntax = whole.syntax;
        this.lenient = whole.lenient;
        this.nullTexts = whole.nullTexts;
        this.defaultText = whole.defaultText;
        this.defaultLength = whole.defaultLength;
        this.markerLengths = whole.markerLengths;
        this.stops = whole.stops;
        this.plainSplitter = whole.plainSplitter;
        this.delimiters = whole.delimiters;
        this.quotes = whole.quotes;
        this.lineEnd = whole.lineEnd;
        this.longRowHint = whole.longRowHint;
        this.quoteHint = whole.quoteHint;
        this.lineEndHint = whole.lineEndHint;
        this.inspector = whole.inspector;
        this.data = data;
        this.position = from;
        this.limit = to;
        this.line = line;
        this.exhausted = true;
    }

    /** Lets an inspector judge the rows from here on. */
    void inspectWith(RowInspector inspector) {
        this.inspector = inspector;
        markerLengths |= 1L << BACKSLASH_NULL.length;
    }

    /** From here on every row counts and none is judged, but each still ends where it would. */
    void inspectOnlyBoundaries() {
        if (inspector != null) {
            inspector = new BoundaryInspector(inspector);
        }
    }

    private record BoundaryInspector(RowInspector full) implements RowInspector {
        @Override
        public boolean dropsByteOrderMark() {
            return full.dropsByteOrderMark();
        }

        @Override
        public boolean readsBackslashNull() {
            return false;
        }

        @Override
        public boolean keepsBlankRow(int width) {
            return true;
        }

        @Override
        public boolean keeps(Records records, int row, boolean multiline) {
            return true;
        }
    }

    /** Takes from another splitter of the same file how its lines must end. */
    void endLinesAs(RecordSplitter other) {
        lineEnd = other.lineEnd;
    }

    /**
     * A splitter like this one, of some whole rows. If the last has no line end, there is a line
     * feed at {@code to}.
     */
    RecordSplitter part(byte[] bytes, int from, int to, long firstLine) {
        return new RecordSplitter(this, bytes, from, to, firstLine);
    }

    /** Adds the rows of a {@link #part}, up to one that fails. */
    void split(Records into) {
        if (plainSplitter == null) {
            scan(into, Integer.MAX_VALUE);
            return;
        }
        plainSplitter.findStops(into, limit);
        for (int stop = 0; position < limit; ) {
            stop = splitRow(into, plainSplitter, stop);
        }
    }

    /** Goes from the first stop of one row to that of the next. */
    private int splitRow(Records into, PlainSplitter plain, int first) {
        int firstField = into.fieldCount;
        int last =
                data[position] == BYTE_ORDER_MARK[0]
                        ? -1
                        : plain.addRow(into, position, first, this);
        if (last < 0 || last - first >= MAX_FIELDS) {
            into.dropOpenRow();
            scan(into, into.size + 1);
        } else if (endRow(into, firstField, into.stops[last], false) != Outcome.ROW) {
            into.dropOpenRow();
        }
        int next = Math.max(first, last + 1);
        while (into.stops[next] < position) {
            next++;
        }
        return next;
    }

    /** Adds those rows of a {@link #part} that start on certain lines. */
    void split(Records into, RoaringBitmap lines) {
        for (long wanted = lines.nextValue((int) line); wanted >= 0 && position < limit; ) {
            int row = into.size;
            scan(into, row + 1);
            if (into.size > row && into.line(row) != wanted) {
                into.dropLastRow();
            }
            if (line > wanted) {
                wanted = lines.nextValue((int) line);
            }
        }
    }

    /** Adds rows until there are {@code maxRows}. Returns true if the first needs more bytes. */
    boolean scan(Records into, int maxRows) {
        while (into.size < maxRows && (position < limit || !exhausted)) {
            if (inspector != null && isAtByteOrderMark() && inspector.dropsByteOrderMark()) {
                position += BYTE_ORDER_MARK.length;
                continue;
            }
            Outcome outcome = scanRow(into);
            if (outcome != Outcome.ROW) {
                into.dropOpenRow();
            }
            if (outcome == Outcome.CUT_SHORT || outcome == Outcome.OPEN_QUOTE) {
                if (into.size > 0 && !exhausted) {
                    break;
                }
                requireRowMayGoOn(outcome);
                return true;
            }
        }
        return false;
    }

    RowCutter newCutter() {
        return new RowCutter(dialect, syntax, (byte) quote());
    }

    /** Until a line has ended, it is not known how all the others must. */
    boolean knowsLineEnds() {
        return lineEnd != 0 || lenient;
    }

    /** The byte that makes a field more than plain text. */
    private int quote() {
        return dialect.style() == Dialect.Style.TEXT ? '\\' : dialect.quote() & 0xFF;
    }

    private boolean isAtByteOrderMark() {
        return data[position] == BYTE_ORDER_MARK[0]
                && spells(position, position + BYTE_ORDER_MARK.length, BYTE_ORDER_MARK);
    }

    private void requireRowMayGoOn(Outcome outcome) {
        int length = limit - position;
        if (outcome == Outcome.OPEN_QUOTE && (exhausted || length > dialect.maxRowBytes())) {
            throw unclosedQuote(
                    exhausted
                            ? "is never closed"
                            : "is still open after " + dialect.maxRowBytes() + " bytes");
        }
        requireRowFits(length - 1);
    }

    private void requireRowFits(int length) {
        if (length > dialect.maxRowBytes()) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED
                    .error(
                            "the row on line "
                                    + line
                                    + " is longer than "
                                    + dialect.maxRowBytes()
                                    + " bytes")
                    .withHint(longRowHint);
        }
    }

    private Outcome scanRow(Records into) {
        byte[] bytes = data;
        byte delimiter = dialect.delimiter();
        int firstField = into.fieldCount;
        boolean raw = false;
        int at = position;
        while (true) {
            int start = at;
            at = nextStop(bytes, at);
            int mark = 0;
            if (bytes[at] != delimiter && !FieldSyntax.isLineEnd(bytes[at])) {
                at = syntax.end(bytes, start, limit);
                if (at == FieldSyntax.UNCLOSED) {
                    return Outcome.OPEN_QUOTE;
                }
                mark = Records.RAW;
                raw = true;
            }
            if ((markerLengths >>> (at - start) & 1) != 0) {
                mark = markOf(start, at, mark);
            }
            into.addField(start, at, mark);
            if (bytes[at] != delimiter) {
                // The byte after a carriage return decides how long the line end is.
                return at + 1 >= limit && !exhausted
                        ? Outcome.CUT_SHORT
                        : endRow(into, firstField, at, raw);
            }
            if (into.fieldCount - firstField == MAX_FIELDS) {
                throw SqlState.TOO_MANY_COLUMNS.error(
                        "the row on line " + line + " has more than " + MAX_FIELDS + " fields");
            }
            at++;
        }
    }

    /** The first delimiter, line end or start of quoting. */
    private int nextStop(byte[] bytes, int from) {
        for (int at = from; ; ) {
            long word = Words.at(bytes, at);
            long hits =
                    Words.equal(word, delimiters)
                            | Words.equal(word, quotes)
                            | Words.below(word, '\r' + 1);
            if (hits == 0) {
                at += Long.BYTES;
            } else {
                at += Words.first(hits);
                if (stops[bytes[at] & 0xFF]) {
                    return at;
                }
                at++;
            }
        }
    }

    int markOf(int start, int end, int otherwise) {
        for (byte[] nullText : nullTexts) {
            if (spells(start, end, nullText)) {
                return Records.NULL;
            }
        }
        if (inspector != null && isBackslashNull(start, end) && inspector.readsBackslashNull()) {
            return Records.NULL;
        }
        return defaultLength >= 0 && spells(start, end, defaultText) ? Records.DEFAULT : otherwise;
    }

    private boolean spells(int start, int end, byte[] text) {
        return end - start == text.length
                && (end == start || Arrays.equals(data, start, end, text, 0, text.length));
    }

    /** A field that ends with the buffer may go on after it. */
    private boolean isBackslashNull(int start, int end) {
        return data[start] == '\\'
                && end - start == 2
                && data[start + 1] == 'N'
                && (end < limit || exhausted);
    }

    private Outcome endRow(Records into, int firstField, int end, boolean raw) {
        requireRowFits(end - position);
        int next = skipLineEnd(end);
        if (raw
                && dialect.style() == Dialect.Style.TEXT
                && end - position == 2
                && data[position] == '\\'
                && data[position + 1] == '.') {
            position = limit;
            exhausted = true;
            return Outcome.NO_ROW;
        }
        int innerLines = raw ? decode(into, firstField) : 0;
        if (dialect.style() == Dialect.Style.PADDED) {
            trim(into, firstField);
        }
        boolean kept =
                !lenient
                        || !isBlank(into, firstField)
                        || (inspector != null
                                && inspector.keepsBlankRow(into.fieldCount - firstField));
        if (kept) {
            into.endRow(line, position);
            if (inspector != null) {
                // The row does not count until it has passed, since the inspector may throw.
                int row = --into.size;
                kept = inspector.keeps(into, row, innerLines > 0);
                if (kept) {
                    into.size++;
                } else {
                    into.malformed.clear(row);
                }
            }
        }
        line += 1 + innerLines;
        position = next;
        return kept ? Outcome.ROW : Outcome.NO_ROW;
    }

    private int skipLineEnd(int at) {
        if (at == limit) {
            return at;
        }
        boolean pair = data[at] == '\r' && at + 1 < limit && data[at + 1] == '\n';
        int kind = pair ? '\r' + '\n' : data[at];
        if (kind != lineEnd && lineEnd != 0 && !lenient) {
            throw mixedLineEnds(
                    kind == '\n' || (pair && lineEnd == '\r') ? "newline" : "carriage return");
        }
        lineEnd = kind;
        return at + (pair ? 2 : 1);
    }

    /** In the text format the odd character may be part of a value, so the user must decide. */
    private SqlException mixedLineEnds(String what) {
        boolean csv = dialect.style() == Dialect.Style.CSV;
        SqlException error =
                SqlState.BAD_COPY_FILE_FORMAT
                        .error((csv ? "unquoted " : "literal ") + what + " found in data")
                        .withDetail("Line " + line + " does not end as the first line does.");
        return csv
                ? error
                : error.withHint(
                        "Mend the end of line "
                                + line
                                + (lineEndHint == null ? "." : ". " + lineEndHint));
    }

    /** Unescapes a row's fields, and returns the number of line ends in them. */
    private int decode(Records into, int firstField) {
        int innerLines = 0;
        for (int field = firstField; field < into.fieldCount; field++) {
            if (into.marks[field] != Records.RAW) {
                continue;
            }
            int inField = FieldSyntax.countLineEnds(data, into.starts[field], into.ends[field]);
            int mark = syntax.decode(into, field);
            if (mark == Records.MALFORMED) {
                if (!lenient) {
                    throw SqlState.BAD_COPY_FILE_FORMAT
                            .error("end-of-copy marker is not alone on its line")
                            .withDetail("It is on line " + line + ".");
                }
                if (inField > 0) {
                    throw unclosedQuote(
                            "runs on to a quote within a field on line "
                                    + (line + innerLines + inField));
                }
                // Programs that write tabs often quote nothing, so there the quotes are text.
                if (dialect.delimiter() != '\t') {
                    into.malformed.set(into.size);
                }
            }
            into.marks[field] = (byte) (mark & Records.QUOTED);
            innerLines += inField;
        }
        return innerLines;
    }

    private void trim(Records into, int firstField) {
        for (int field = firstField; field < into.fieldCount; field++) {
            if (into.marks[field] == 0) {
                while (into.starts[field] < into.ends[field] && data[into.starts[field]] == ' ') {
                    into.starts[field]++;
                }
                while (into.starts[field] < into.ends[field] && data[into.ends[field] - 1] == ' ') {
                    into.ends[field]--;
                }
                into.marks[field] = (byte) markOf(into.starts[field], into.ends[field], 0);
            }
        }
    }

    /** A lone {@code ""} is no blank row: it is how a file of one column holds an empty value. */
    private boolean isBlank(Records into, int firstField) {
        for (int field = firstField; field < into.fieldCount; field++) {
            for (int at = into.starts[field]; at < into.ends[field]; at++) {
                if (data[at] != ' ' && data[at] != '\t') {
                    return false;
                }
            }
        }
        return into.fieldCount > firstField + 1 || into.marks[firstField] != Records.QUOTED;
    }

    private SqlException unclosedQuote(String problem) {
        return SqlState.BAD_COPY_FILE_FORMAT
                .error("unterminated CSV quoted field")
                .withDetail("A quote in the row on line " + line + " " + problem + ".")
                .withHint(quoteHint);
    }
}
