package dev.holdfast.core.memory;

import dev.holdfast.core.error.SqlState;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A reusable view of some bytes, off the heap or on it. Compiled expressions pass text around in
 * these, so that no row allocates. A slice also owns a scratch array in which a result is built.
 */
public final class Slice {
    private static final byte[] EMPTY = {};
    private static final int MAX_LENGTH = 1 << 30;

    /** Null when {@link #start} is a native address. */
    private byte @Nullable [] array = EMPTY;

    private long start;
    private int length;
    private byte[] scratch = EMPTY;

    public static Slice of(byte[] bytes) {
        return new Slice().view(bytes, 0, bytes.length);
    }

    public static Slice of(String text) {
        return of(text.getBytes(StandardCharsets.UTF_8));
    }

    public Slice view(long address, int length) {
        this.array = null;
        this.start = address;
        this.length = length;
        return this;
    }

    public Slice view(byte[] bytes, int offset, int length) {
        this.array = bytes;
        this.start = offset;
        this.length = length;
        return this;
    }

    public Slice view(Slice other, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, other.length);
        this.array = other.array;
        this.start = other.start + offset;
        this.length = length;
        return this;
    }

    /** Makes this slice {@code length} bytes of its own scratch array, which the caller fills. */
    public byte[] build(long length) {
        if (length > MAX_LENGTH) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error("a value cannot be longer than 1 GB");
        }
        if (scratch.length < length) {
            scratch = new byte[(int) Math.min(MAX_LENGTH, Math.max(length, 2L * scratch.length))];
        }
        view(scratch, 0, (int) length);
        return scratch;
    }

    public int length() {
        return length;
    }

    public byte byteAt(int index) {
        byte[] bytes = array;
        return bytes == null ? Memory.getByte(start + index) : bytes[(int) start + index];
    }

    public void copyTo(long address) {
        if (array == null) {
            Memory.copy(start, address, length);
        } else {
            Memory.copy(array, (int) start, address, length);
        }
    }

    public void copyTo(byte[] target, int offset) {
        if (array == null) {
            Memory.copy(start, target, offset, length);
        } else {
            System.arraycopy(array, (int) start, target, offset, length);
        }
    }

    public byte[] toBytes() {
        byte[] bytes = new byte[length];
        copyTo(bytes, 0);
        return bytes;
    }

    /** The number of UTF-8 characters. */
    public int characters() {
        int count = 0;
        for (int i = 0; i < length; i++) {
            count += (byteAt(i) & 0xC0) != 0x80 ? 1 : 0;
        }
        return count;
    }

    /** The number of bytes in the first {@code characters} characters, or in all there are. */
    public int bytesOf(int characters) {
        int seen = 0;
        for (int i = 0; i < length; i++) {
            if ((byteAt(i) & 0xC0) != 0x80 && seen++ == characters) {
                return i;
            }
        }
        return length;
    }

    public int lengthWithoutPadding() {
        int end = length;
        while (end > 0 && byteAt(end - 1) == ' ') {
            end--;
        }
        return end;
    }

    /** Orders by unsigned bytes, which for UTF-8 is by code point. */
    public static int compare(Slice left, Slice right) {
        return compare(left, left.length, right, right.length);
    }

    /** Orders as CHAR does, where trailing spaces do not count. */
    public static int comparePadded(Slice left, Slice right) {
        return compare(left, left.lengthWithoutPadding(), right, right.lengthWithoutPadding());
    }

    private static int compare(Slice left, int leftLength, Slice right, int rightLength) {
        for (int i = 0, shared = Math.min(leftLength, rightLength); i < shared; i++) {
            int order = (left.byteAt(i) & 0xFF) - (right.byteAt(i) & 0xFF);
            if (order != 0) {
                return order;
            }
        }
        return leftLength - rightLength;
    }

    @Override
    public String toString() {
        return new String(toBytes(), StandardCharsets.UTF_8);
    }
}
