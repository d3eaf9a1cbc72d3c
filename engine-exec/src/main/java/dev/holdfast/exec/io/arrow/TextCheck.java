package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.vector.Vector;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;

/** Finds the values that are not UTF-8, or that hold a NUL. */
final class TextCheck {
    private static final long LOW_BITS = 0x0101010101010101L;
    private static final long HIGH_BITS = 0x8080808080808080L;

    private final CharsetDecoder decoder = StandardCharsets.UTF_8.newDecoder();
    private final Slice value = new Slice();
    private ByteBuffer bytes = ByteBuffer.allocate(0);
    private CharBuffer characters = CharBuffer.allocate(0);

    private TextCheck() {}

    static void check(Vector text, int count, ColumnDecoder.Faults faults) {
        if (isPlain(text.bytesAddress(), text.offset(count))) {
            return;
        }
        TextCheck check = new TextCheck();
        for (int row = 0; row < count; row++) {
            if (!text.isNull(row)
                    && !isPlain(text.bytesAddress() + text.offset(row), text.length(row))) {
                int bad = check.firstBadByte(text, row);
                if (bad >= 0) {
                    faults.add(
                            row,
                            SqlState.CHARACTER_NOT_IN_REPERTOIRE.error(
                                    "invalid byte sequence for encoding \"UTF8\": 0x"
                                            + HexFormat.of().toHexDigits((byte) bad)));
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

    /** The value of that byte, or -1. */
    private int firstBadByte(Vector text, int row) {
        int length = text.length(row);
        if (bytes.capacity() < length) {
            bytes = ByteBuffer.wrap(new byte[length]);
            characters = CharBuffer.allocate(length);
        }
        text.getSlice(row, value).copyTo(bytes.array(), 0);
        boolean broken =
                decoder.reset()
                        .decode(bytes.clear().limit(length), characters.clear(), true)
                        .isError();
        for (int i = 0; i < bytes.position(); i++) {
            if (bytes.get(i) == 0) {
                return 0;
            }
        }
        return broken ? Byte.toUnsignedInt(bytes.get()) : -1;
    }
}
