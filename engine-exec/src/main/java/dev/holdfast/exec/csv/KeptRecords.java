package dev.holdfast.exec.csv;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Vector;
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
     * One buffer: the first field of each row and one more, the start and end of each field, and
     * the text.
     */
    private final Vector buffer;

    private final long bounds;
    private final long text;

    KeptRecords(Records records, Arena arena) {
        int fields = records.firstFields[records.size];
        int length = 0;
        for (int field = 0; field < fields; field++) {
            length = Math.max(length, records.ends[field]);
        }
        long boundsAt = (records.size + 1L) * Integer.BYTES;
        long textAt = boundsAt + 2L * fields * Integer.BYTES;
        this.buffer =
                arena.vector(SqlType.BIGINT).reserve((int) ((textAt + length) / Long.BYTES) + 1);
        long base = buffer.valuesAddress();
        this.bounds = base + boundsAt;
        this.text = base + textAt;
        for (int row = 0; row <= records.size; row++) {
            Memory.putInt(base + (long) row * Integer.BYTES, records.firstFields[row]);
        }
        for (int field = 0; field < fields; field++) {
            long at = boundsOf(field);
            Memory.putInt(
                    at,
                    (records.marks[field] & Records.NULL) != 0
                            ? NULL_FIELD
                            : records.starts[field]);
            Memory.putInt(at + Integer.BYTES, records.ends[field]);
        }
        Memory.copy(records.data, 0, text, length);
    }

    long bytes() {
        return buffer.footprint();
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
        byte[] bytes = new byte[end - start];
        Memory.copy(text + start, bytes, 0, bytes.length);
        return new String(bytes, StandardCharsets.UTF_8);
    }

    private int firstField(int row) {
        return Memory.getInt(buffer.valuesAddress() + (long) row * Integer.BYTES);
    }

    private long boundsOf(int field) {
        return bounds + 2L * field * Integer.BYTES;
    }
}
