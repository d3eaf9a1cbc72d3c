package dev.holdfast.exec.io.csv;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.file.FileErrors;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a stream of UTF-8 as rows and fields. An error is thrown only after the rows before it were
 * returned.
 */
public final class RecordReader {
    private static final int BUFFER_BYTES = 256 << 10;

    /** What is read at first for a single row. */
    private static final int ROW_BYTES = 512;

    private static final byte END_OF_FILE_MARK = 0x1A;

    private final InputStream in;
    private final int bufferBytes;
    private final String source;
    private final Dialect dialect;

    /** Works in the buffer of the last run. */
    private final RecordSplitter rows;

    private final RowCutter cutter;

    /** Where in the stream that buffer begins. */
    private long offset;

    private @Nullable SqlException failure;

    /** {@code source} names the stream in errors. */
    public RecordReader(InputStream in, String source, Dialect dialect, long firstLine) {
        this.in = in;
        // A small file is held whole, and a load may have thousands. One more byte shows its end.
        this.bufferBytes =
                in instanceof ByteArrayInputStream held
                        ? Math.min(BUFFER_BYTES, held.available() + 1)
                        : BUFFER_BYTES;
        this.source = source;
        this.dialect = dialect;
        this.rows = new RecordSplitter(dialect, firstLine);
        this.cutter = rows.newCutter();
    }

    /** Reads {@code in}, which starts with a row of the same file, as {@code like} would. */
    RecordReader(RecordReader like, InputStream in, long firstLine) {
        this.in = in;
        this.bufferBytes = BUFFER_BYTES;
        this.source = like.source;
        this.dialect = like.dialect;
        this.rows = like.part(new byte[0], 0, 0, firstLine);
        this.cutter = rows.newCutter();
        rows.exhausted = false;
    }

    /**
     * Sets the hint of the error for a row that is too long, where the user can raise the limit.
     */
    public void hintAtLongRows(String hint) {
        rows.longRowHint = hint;
    }

    /** Sets the hint of the error for a quote that is not closed where it should be. */
    public void hintAtOpenQuotes(String hint) {
        rows.quoteHint = hint;
    }

    /** Sets another way on than to mend the file, for the text format with mixed line ends. */
    public void hintAtMixedLineEnds(String hint) {
        rows.lineEndHint = hint;
    }

    /** Lets an inspector judge the rows from here on. */
    public void inspectWith(RowInspector inspector) {
        rows.inspectWith(inspector);
    }

    /** Reads up to {@code maxRows} rows. Returns false at the end. */
    public boolean read(Records into, int maxRows) {
        if (failure != null) {
            throw failure;
        }
        into.clear();
        try {
            int least = maxRows == 1 ? ROW_BYTES : bufferBytes;
            refill(into, least);
            while (rows.scan(into, maxRows)) {
                long doubled =
                        Math.min(2L * (rows.limit - rows.position), dialect.maxRowBytes() + 3L);
                refill(into, (int) Math.max(least, doubled));
            }
        } catch (SqlException e) {
            failure = e;
            if (into.size == 0) {
                throw e;
            }
        }
        into.offset = offset;
        into.end = rows.position;
        return into.size > 0;
    }

    /**
     * Moves the bytes of up to {@code maxRows} rows to {@code into}, and returns that by which any
     * thread can split them. Returns null where the next rows must be {@link #read}.
     */
    @Nullable RecordSplitter cut(Records into, int maxRows) {
        if (failure != null || !rows.knowsLineEnds()) {
            return null;
        }
        into.clear();
        refill(into, bufferBytes);
        cutter.cut(rows.data, rows.limit, maxRows);
        if (cutter.end == 0) {
            return null;
        }
        RecordSplitter part = part(rows.data, 0, cutter.end, rows.line);
        into.offset = offset;
        into.end = cutter.end;
        rows.position = cutter.end;
        rows.line += cutter.lines;
        return part;
    }

    /** As {@link RecordSplitter#part}. */
    RecordSplitter part(byte[] bytes, int from, int to, long firstLine) {
        return rows.part(bytes, from, to, firstLine);
    }

    /** Learns how lines must end from the next row of {@code first}, which is thrown away. */
    void endLinesAs(RecordReader first) {
        if (!rows.knowsLineEnds()) {
            first.passRows(first.position() + 1);
            rows.endLinesAs(first.rows);
        }
    }

    /** Where in the stream the next row starts. */
    long position() {
        return offset + rows.position;
    }

    /** The line of the next row. */
    long line() {
        return rows.line;
    }

    /** Passes over the rows that start before a place in the stream. False if none is left. */
    boolean passRows(long end) {
        rows.inspectOnlyBoundaries();
        Records passed = new Records();
        while (position() < end && !isDrained()) {
            if (!passWholeRows(passed, end)) {
                read(passed, 1);
            }
        }
        return !isDrained();
    }

    private boolean passWholeRows(Records passed, long end) {
        if (!rows.knowsLineEnds()) {
            return false;
        }
        refill(passed, bufferBytes);
        int most = BUFFER_BYTES;
        cutter.cut(rows.data, rows.limit, most);
        while (cutter.end > end - offset) {
            most = Math.min(most, cutter.lines) / 2;
            cutter.cut(rows.data, rows.limit, most);
        }
        rows.position = cutter.end;
        rows.line += cutter.lines;
        return cutter.end > 0;
    }

    /** Whether all of the stream has been returned. */
    boolean isDrained() {
        return rows.exhausted && rows.position == rows.limit;
    }

    /** Called at the end, by one who keeps the reader for its {@link #part}s. */
    void releaseBuffer() {
        rows.data = new byte[0];
        rows.position = 0;
        rows.limit = 0;
    }

    SqlException failed(IOException cause) {
        return FileErrors.failed("read", source, cause);
    }

    /** Moves the unread bytes to the run's own buffer, and reads until there are {@code wanted}. */
    private void refill(Records into, int wanted) {
        int kept = rows.limit - rows.position;
        int size = rows.exhausted ? kept : Math.max(kept, wanted);
        if (into.data.length < size + Long.BYTES) {
            into.data = new byte[size + Long.BYTES];
        }
        byte[] data = into.data;
        System.arraycopy(rows.data, rows.position, data, 0, kept);
        offset += rows.position;
        rows.data = data;
        rows.position = 0;
        int limit;
        try {
            limit = kept + (size > kept ? in.readNBytes(data, kept, size - kept) : 0);
        } catch (IOException e) {
            throw failed(e);
        }
        rows.exhausted |= limit < size;
        while (rows.exhausted
                && dialect.style().isLenient()
                && limit > 0
                && data[limit - 1] == END_OF_FILE_MARK) {
            limit--;
        }
        data[limit] = '\n';
        rows.limit = limit;
    }
}
