package dev.holdfast.exec.io.json;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.csv.Dialect;
import java.io.IOException;
import java.io.InputStream;

/**
 * Finds the text of each row without parsing it, so that a broken row does not hide the next one,
 * and no row takes more memory than the limit.
 */
final class JsonSplitter {
    private enum Form {
        LINES,
        ARRAY,
        INDENTED
    }

    private static final int CHUNK = 1 << 16;
    private static final int END = -1;

    /** The row that was last found is from {@link #start} to {@link #end} of these. */
    byte[] data = new byte[CHUNK];

    int start;
    int end;

    /** Its line. Rows that share a line count on from it, so that each has a number of its own. */
    long number;

    private final InputStream in;
    private final int maxRowBytes;
    private final ReadContext context;
    private final Form form;
    private int position;
    private int limit;
    private long line = 1;
    private boolean inArray;

    JsonSplitter(InputStream in, FormOptions options, ReadContext context) throws IOException {
        this.in = in;
        this.maxRowBytes = Math.min(options.maxRowBytes(), Dialect.MAX_ROW_BYTES);
        this.context = context;
        while (line <= options.layout().skippedLines() && peek(0) != END) {
            take();
            start = position;
        }
        int first = skipSpace();
        this.form =
                first == '['
                        ? Form.ARRAY
                        : first == '{' && isIndented() ? Form.INDENTED : Form.LINES;
    }

    String form() {
        return switch (form) {
            case LINES -> "JSON Lines";
            case ARRAY -> "a JSON array";
            case INDENTED -> "JSON objects";
        };
    }

    /** Whether the first object's brace is alone on its line, and not for having been cut off. */
    private boolean isIndented() throws IOException {
        boolean lineEnded = false;
        int ahead = 1;
        for (; isSpace(peek(ahead)); ahead++) {
            lineEnded |= peek(ahead) == '\n' || peek(ahead) == '\r';
        }
        return lineEnded && peek(ahead) == '"';
    }

    /** Finds the next row. False at the end. */
    boolean next() throws IOException {
        if (form == Form.ARRAY ? !toNextElement() : skipSpace() == END) {
            return false;
        }
        number = Math.max(number + 1, line);
        if (form == Form.LINES) {
            takeLine();
        } else {
            takeValue();
        }
        end = position;
        requireWithinLimit();
        return true;
    }

    /** Arrays that were joined are read in turn. */
    private boolean toNextElement() throws IOException {
        while (true) {
            int next = skipSpace();
            if (!inArray && next == END) {
                return false;
            }
            if (inArray ? next != ',' && next != ']' : next != '[') {
                throw broken(
                        next == END
                                ? "is cut short"
                                : inArray ? "lacks a comma" : "has other text after its array");
            }
            take();
            inArray = next != ']';
            if (inArray && (skipSpace() != ']' || next == ',')) {
                return true;
            }
        }
    }

    private void takeLine() throws IOException {
        do {
            int at = position;
            while (at < limit && data[at] != '\n' && data[at] != '\r') {
                at++;
            }
            position = at;
        } while (position == limit && fill());
    }

    /** After a bracket or a quote that is not closed, nothing shows where the next row starts. */
    private void takeValue() throws IOException {
        int depth = 0;
        do {
            int next = peek(0);
            if (depth == 0 && (next == ',' || next == ']' || next == '}')) {
                throw broken("lacks a value");
            }
            take();
            if (next == '"') {
                takeString();
            } else if (next == '{' || next == '[') {
                depth++;
            } else if (next == '}' || next == ']') {
                depth--;
            } else if (depth == 0) {
                while (peek(0) > ' ' && peek(0) != ',' && peek(0) != ']') {
                    take();
                }
            }
        } while (depth > 0);
    }

    private void takeString() throws IOException {
        for (int next = 0; next != '"'; ) {
            if (peek(0) == '\n') {
                throw broken("has a string that is not closed");
            }
            next = take();
            if (next == '\\') {
                take();
            }
        }
    }

    /** Passes over white space and byte-order marks, and returns the byte after them. */
    private int skipSpace() throws IOException {
        while (true) {
            start = position;
            int next = peek(0);
            if (isSpace(next)) {
                take();
            } else if (next == 0xEF && peek(1) == 0xBB && peek(2) == 0xBF) {
                position += 3;
            } else {
                return next;
            }
        }
    }

    private static boolean isSpace(int next) {
        return next == ' ' || next == '\n' || next == '\r' || next == '\t';
    }

    private int take() throws IOException {
        int next = peek(0);
        if (next == END) {
            throw broken("is cut short");
        }
        position++;
        line += next == '\n' || (next == '\r' && peek(0) != '\n') ? 1 : 0;
        return next;
    }

    private int peek(int ahead) throws IOException {
        while (position + ahead >= limit) {
            if (!fill()) {
                return END;
            }
        }
        return data[position + ahead] & 0xFF;
    }

    /** Reads more, and keeps what there is from {@link #start} on. */
    private boolean fill() throws IOException {
        context.checkInterrupts();
        if (limit == data.length) {
            int kept = limit - start;
            if (kept > maxRowBytes + CHUNK) {
                throw tooLong();
            }
            byte[] room =
                    kept > data.length / 2
                            ? new byte
                                    [(int)
                                            Math.max(
                                                    data.length,
                                                    Math.min(
                                                            2L * data.length,
                                                            maxRowBytes + 2L * CHUNK))]
                            : data;
            System.arraycopy(data, start, room, 0, kept);
            data = room;
            position -= start;
            limit = kept;
            start = 0;
        }
        int count = in.read(data, limit, data.length - limit);
        limit += Math.max(0, count);
        return count >= 0;
    }

    private void requireWithinLimit() {
        if (end - start > maxRowBytes) {
            throw tooLong();
        }
    }

    private SqlException tooLong() {
        return SqlState.PROGRAM_LIMIT_EXCEEDED
                .error("the row at line " + line + " is longer than " + maxRowBytes + " bytes")
                .withHint("If the row is meant to be so long, give --max-row-bytes.");
    }

    private SqlException broken(String how) {
        return SqlState.BAD_COPY_FILE_FORMAT.error("the JSON " + how + " on line " + line);
    }

    /** Whether a row that is no JSON leaves the bounds of the others certain. */
    boolean isolatesRows() {
        return form == Form.LINES;
    }
}
