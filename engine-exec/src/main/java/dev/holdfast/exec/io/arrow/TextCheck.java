package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.io.Utf8;

/** Finds the values that are not UTF-8, or that hold a NUL. */
final class TextCheck {
    private static final long LOW_BITS = 0x0101010101010101L;
    private static final long HIGH_BITS = 0x8080808080808080L;

    private TextCheck() {}

    static void check(Vector text, int count, ColumnDecoder.Faults faults) {
        if (isPlain(text.bytesAddress(), text.offset(count))) {
            return;
        }
        Slice value = new Slice();
        byte[] bytes = {};
        for (int row = 0; row < count; row++) {
            if (!text.isNull(row)
                    && !isPlain(text.bytesAddress() + text.offset(row), text.length(row))) {
                int length = text.length(row);
                bytes = bytes.length < length ? new byte[length] : bytes;
                text.getSlice(row, value).copyTo(bytes, 0);
                try {
                    Utf8.require(bytes, 0, length);
                } catch (SqlException e) {
                    faults.add(row, e);
                }
            }
        }
    }

    /** Whether every byte is from 1 to 127. Taking 1 from a NUL sets its high bit. */
    private static boolean isPlain(long address, int length) {
        long seen = 0;
        int at = 0;
        for (; at + Long.BYTES <= length; at += Long.BYTES) {
            long word = Memory.getLong(address + at);
            seen |= word | (word - LOW_BITS);
        }
        for (; at < length; at++) {
            long single = Memory.getByte(address + at);
            seen |= single | (single - 1);
        }
        return (seen & HIGH_BITS) == 0;
    }
}
