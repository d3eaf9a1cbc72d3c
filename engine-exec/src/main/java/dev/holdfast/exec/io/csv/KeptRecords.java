package dev.holdfast.exec.io.csv;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.vector.Arena;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A copy of some {@link Records} off the heap. It is quick to make, since few rows are ever read
 * back.
 */
final class KeptRecords {
    private static final int NULL_FIELD = -1;

    /**
     * The addresses of the first field of each row and one more, of the start and end of each
     * field, and of the text.
     */
    private final long firstFields;

    private final long bounds;
    private final long text;
    private final long bytes;

    KeptRecords(Records records, Arena arena) {
        int fields = records.firstFields[records.size];
        int boundsAt = (records.size + 1) * Integer.BYTES;
        int indexBytes = Math.toIntExact(boundsAt + 2L * fields * Integer.BYTES);
        this.firstFields = arena.bytes(indexBytes);
        this.bounds = firstFields + boundsAt;
        copyInts(records.firstFields, records.size + 1, firstFields);
        int length = copyBounds(records.starts, records.ends, records.marks, fields, bounds);
        this.text = arena.bytes(length);
        Memory.copy(records.data, 0, text, length);
        this.bytes = (long) indexBytes + length;
    }

    private static void copyInts(int[] values, int count, long to) {
        for (int i = 0; i < count; i++) {
            Memory.putInt(to + (long) i * Integer.BYTES, values[i]);
        }
    }

    /** Returns where the last text ends. */
    private static int copyBounds(int[] starts, int[] ends, byte[] marks, int fields, long to) {
        int length = 0;
        for (int field = 0; field < fields; field++) {
            int start = (marks[field] & Records.NULL) != 0 ? NULL_FIELD : starts[field];
            Bits.putWord(
                    to, field, (long) ends[field] << Integer.SIZE | Integer.toUnsignedLong(start));
            length = Math.max(length, ends[field]);
        }
        return length;
    }

    long bytes() {
        return bytes;
    }

    /** Each field of a row, as {@link Records#text(int, int)} gave it. */
    List<@Nullable String> fields(int row) {
        List<@Nullable String> fields = new ArrayList<>();
        for (int field = firstField(row); field < firstField(row + 1); field++) {
            int start = Memory.getInt(boundsOf(field));
            fields.add(
                    start == NULL_FIELD
                            ? null
                            : text(start, Memory.getInt(boundsOf(field) + Integer.BYTES)));
        }
        return fields;
    }

    private String text(int start, int end) {
        byte[] utf8 = new byte[end - start];
        Memory.copy(text + start, utf8, 0, utf8.length);
        return new String(utf8, StandardCharsets.UTF_8);
    }

    private int firstField(int row) {
        return Memory.getInt(firstFields + (long) row * Integer.BYTES);
    }

    private long boundsOf(int field) {
        return bounds + 2L * field * Integer.BYTES;
    }
}
