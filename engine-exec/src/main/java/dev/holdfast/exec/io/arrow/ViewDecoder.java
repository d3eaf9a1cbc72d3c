package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Vector;
import java.util.List;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.vector.BaseVariableWidthViewVector;
import org.apache.arrow.vector.FieldVector;

/**
 * Reads Utf8View and BinaryView, where a short value is in its view and a long one in any of some
 * buffers.
 */
final class ViewDecoder extends ColumnDecoder {
    private static final int VIEW_BYTES = 16;
    private static final int INLINE_BYTES = 12;
    private static final int BUFFER_INDEX_AT = 8;
    private static final int BUFFER_OFFSET_AT = 12;

    private long views;
    private List<ArrowBuf> buffers = List.of();

    ViewDecoder(SqlType type) {
        super(type);
    }

    @Override
    void loadValues(FieldVector source, int rows) {
        views = address(source.getDataBuffer(), (long) rows * VIEW_BYTES);
        buffers = ((BaseVariableWidthViewVector) source).getDataBuffers();
    }

    @Override
    void decodeValues(int from, int count, Vector target, Faults faults) {
        for (int row = 0; row < count; row++) {
            if (target.isNull(row)) {
                target.setNull(row);
            } else {
                long view = views + (long) (from + row) * VIEW_BYTES;
                int length = Memory.getInt(view);
                long value = locate(view, length);
                Memory.copy(value, target.openBytes(row, length), length);
            }
        }
        if (type().kind().isText()) {
            TextCheck.check(target, count, faults);
        }
    }

    private long locate(long view, int length) {
        if (length >= 0 && length <= INLINE_BYTES) {
            return view + Integer.BYTES;
        }
        int buffer = Memory.getInt(view + BUFFER_INDEX_AT);
        long offset = Memory.getInt(view + BUFFER_OFFSET_AT);
        if (length < 0 || buffer < 0 || buffer >= buffers.size() || offset < 0) {
            throw malformed("a view points outside its bytes");
        }
        return address(buffers.get(buffer), offset + length) + offset;
    }
}
