package dev.holdfast.exec.io.csv;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A run of rows, split into fields and unescaped. Fields are numbered through the whole run. It is
 * reused.
 */
public final class Records {
    static final byte QUOTED = 1;
    static final byte NULL = 2;
    static final byte DEFAULT = 4;

    /** Its quotes or escapes are still in place. */
    static final byte RAW = 8;

    /** Text follows its closing quote. */
    static final byte MALFORMED = 16;

    /** Has room after its last field for a whole word to be read. */
    byte[] data = {};

    int[] starts = new int[64];
    int[] ends = new int[64];
    byte[] marks = new byte[64];
    int fieldCount;

    /** For {@link PlainSplitter} and {@link ColumnParser} to work in. */
    int[] stops = {};

    long[] numbers = {};

    /** One more than there are rows. */
    int[] firstFields = new int[17];

    long[] lines = new long[16];

    /** Where each row starts in {@link #data}, and where the last ends. */
    int[] rowStarts = new int[16];

    int end;

    /** Where {@link #data} begins in its stream. */
    long offset;

    int size;
    final BitSet malformed = new BitSet();

    public int size() {
        return size;
    }

    /** Where in its stream the last row ends, after its line end. */
    public long streamEnd() {
        return offset + end;
    }

    /** The line on which a row starts, from 1. */
    public long line(int row) {
        return lines[row];
    }

    public int width(int row) {
        return firstFields[row + 1] - firstFields[row];
    }

    /** A field's length in bytes. */
    public int length(int row, int column) {
        int field = firstFields[row] + column;
        return ends[field] - starts[field];
    }

    public boolean isNull(int row, int column) {
        return (marks[firstFields[row] + column] & NULL) != 0;
    }

    /**
     * Whether a field has these bytes, but for the case of letters. A few other bytes match too.
     */
    public boolean resembles(int row, int column, byte[] text) {
        int start = starts[firstFields[row] + column];
        boolean same = length(row, column) == text.length;
        for (int i = 0; same && i < text.length; i++) {
            same = ((data[start + i] ^ text[i]) & ~('a' - 'A')) == 0;
        }
        return same;
    }

    public boolean isQuoted(int row, int column) {
        return (marks[firstFields[row] + column] & QUOTED) != 0;
    }

    /** A field's text, or null for NULL. Bytes that are not UTF-8 become U+FFFD. */
    public @Nullable String text(int row, int column) {
        int field = firstFields[row] + column;
        return (marks[field] & NULL) != 0 ? null : text(field);
    }

    /** The text of each field of a row, with that of a NULL as it was written. */
    public List<String> texts(int row) {
        List<String> texts = new ArrayList<>();
        for (int field = firstFields[row]; field < firstFields[row + 1]; field++) {
            texts.add(text(field));
        }
        return texts;
    }

    String text(int field) {
        return new String(data, starts[field], ends[field] - starts[field], StandardCharsets.UTF_8);
    }

    void clear() {
        size = 0;
        fieldCount = 0;
        malformed.clear();
    }

    void addField(int start, int end, int mark) {
        reserveFields(fieldCount + 1);
        starts[fieldCount] = start;
        ends[fieldCount] = end;
        marks[fieldCount++] = (byte) mark;
    }

    void endRow(long line, int start) {
        if (size == lines.length) {
            lines = Arrays.copyOf(lines, 2 * size);
            rowStarts = Arrays.copyOf(rowStarts, 2 * size);
            firstFields = Arrays.copyOf(firstFields, 2 * size + 1);
        }
        rowStarts[size] = start;
        lines[size++] = line;
        firstFields[size] = fieldCount;
    }

    /** Forgets the fields of the row that is being read. */
    void dropOpenRow() {
        fieldCount = firstFields[size];
    }

    void dropLastRow() {
        malformed.clear(--size);
        dropOpenRow();
    }

    void reserveFields(int count) {
        if (count > starts.length) {
            int room = Math.max(count + count / 8, 2 * starts.length);
            starts = Arrays.copyOf(starts, room);
            ends = Arrays.copyOf(ends, room);
            marks = Arrays.copyOf(marks, room);
        }
    }
}
