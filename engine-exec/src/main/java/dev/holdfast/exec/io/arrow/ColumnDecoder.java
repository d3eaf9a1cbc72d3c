package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Vector;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.vector.ExtensionTypeVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.NullVector;

/** Reads Arrow vectors of one type as values of the SQL type that is nearest to it. */
abstract class ColumnDecoder {
    /** Takes the values that their SQL type cannot hold. */
    interface Faults {
        void add(int index, SqlException error);
    }

    private final SqlType type;
    private String name = "";
    private long validity;

    ColumnDecoder(SqlType type) {
        this.type = type;
    }

    final SqlType type() {
        return type;
    }

    /**
     * Turns to the first {@code rows} rows of a vector, once its buffers are known to hold them.
     */
    final void load(FieldVector source, int rows) {
        name = source.getName();
        if (source.getValueCount() < rows) {
            throw malformed("it has " + source.getValueCount() + " values for " + rows + " rows");
        }
        if (rows > 0) {
            FieldVector storage =
                    source instanceof ExtensionTypeVector<?> extension
                            ? (FieldVector) extension.getUnderlyingVector()
                            : source;
            validity =
                    storage instanceof NullVector
                            ? 0
                            : address(storage.getValidityBuffer(), bitmapBytes(rows));
            loadValues(storage, rows);
        }
    }

    /**
     * Makes {@code target} a run of the loaded rows. A value that goes to {@code faults} becomes
     * NULL.
     */
    final void decode(int from, int count, Vector target, Faults faults) {
        target.reserve(count);
        if (count == 0) {
            return;
        }
        if (validity == 0) {
            target.fill(0, count, null);
        } else {
            copyBits(validity, from, target.validityAddress(), count);
            decodeValues(
                    from,
                    count,
                    target,
                    (index, error) -> {
                        Bits.put(target.validityAddress(), index, false);
                        faults.add(index, error);
                    });
        }
    }

    abstract void loadValues(FieldVector source, int rows);

    /** The validity bits are in {@code target} already. */
    abstract void decodeValues(int from, int count, Vector target, Faults faults);

    final long address(ArrowBuf buffer, long bytes) {
        if (buffer.capacity() < bytes || (bytes > 0 && buffer.refCnt() <= 0)) {
            throw malformed("a buffer is too short or has been released");
        }
        return buffer.memoryAddress();
    }

    final SqlException malformed(String reason) {
        return SqlState.INVALID_BINARY_REPRESENTATION.error(
                "Arrow vector \"" + name + "\" is malformed: " + reason);
    }

    static long offset(long offsets, int width, int row) {
        long at = offsets + (long) row * width;
        return width == Integer.BYTES ? Memory.getInt(at) : Memory.getLong(at);
    }

    static long bitmapBytes(int bits) {
        return (bits + 7L) / Byte.SIZE;
    }

    /** Unlike ours, a caller's bitmap need not end on a word. */
    static void copyBits(long source, int from, long target, int count) {
        if (from % Byte.SIZE == 0) {
            Memory.copy(source + from / Byte.SIZE, target, bitmapBytes(count));
        } else {
            for (int i = 0; i < count; i++) {
                Bits.put(target, i, Bits.get(source, from + i));
            }
        }
    }
}
