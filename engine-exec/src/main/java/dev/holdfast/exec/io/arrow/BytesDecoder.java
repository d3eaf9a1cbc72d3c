package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Vector;
import org.apache.arrow.vector.FieldVector;

/** Reads text or bytes that lie end to end, with offsets of 32 or 64 bits. */
final class BytesDecoder extends ColumnDecoder {
    private final int offsetWidth;
    private long offsets;
    private long bytes;
    private long byteCount;

    BytesDecoder(SqlType type, int offsetWidth) {
        super(type);
        this.offsetWidth = offsetWidth;
    }

    @Override
    void loadValues(FieldVector source, int rows) {
        offsets = address(source.getOffsetBuffer(), (rows + 1L) * offsetWidth);
        byteCount = source.getDataBuffer().capacity();
        bytes = address(source.getDataBuffer(), byteCount);
    }

    @Override
    void decodeValues(int from, int count, Vector target, Faults faults) {
        long start = offset(offsets, offsetWidth, from);
        long end = offset(offsets, offsetWidth, from + count);
        if (start < 0 || end < start || end > byteCount) {
            throw malformed("its offsets point outside its bytes");
        }
        target.reserveBytes(end - start);
        long previous = start;
        for (int row = 0; row <= count; row++) {
            long next = offset(offsets, offsetWidth, from + row);
            if (next < previous || next > end) {
                throw malformed("its offsets are not in order");
            }
            Memory.putInt(
                    target.valuesAddress() + (long) row * Integer.BYTES, (int) (next - start));
            previous = next;
        }
        Memory.copy(bytes + start, target.bytesAddress(), end - start);
        if (type().kind().isText()) {
            TextCheck.check(target, count, faults);
        }
    }
}
