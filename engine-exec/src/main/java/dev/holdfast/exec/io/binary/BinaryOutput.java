package dev.holdfast.exec.io.binary;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.vector.Vector;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** A buffer that grows, and takes numbers with the most significant byte first. */
public final class BinaryOutput {
    private static final VarHandle INTS =
            MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
    private static final int NULL_LENGTH = -1;

    private final int usualCapacity;
    private byte[] bytes;
    private int size;

    public BinaryOutput(int capacity) {
        this.usualCapacity = capacity;
        this.bytes = new byte[capacity];
    }

    public int size() {
        return size;
    }

    /** Forgets what lies beyond {@code kept} bytes. */
    public void truncate(int kept) {
        size = kept;
    }

    public BinaryOutput int8(int value) {
        reserve(1);
        bytes[size++] = (byte) value;
        return this;
    }

    public BinaryOutput int16(int value) {
        return int8(value >> Byte.SIZE).int8(value);
    }

    public BinaryOutput int32(int value) {
        reserve(Integer.BYTES);
        INTS.set(bytes, size, value);
        size += Integer.BYTES;
        return this;
    }

    public BinaryOutput int64(long value) {
        return int32((int) (value >> Integer.SIZE)).int32((int) value);
    }

    public BinaryOutput bytes(byte[] source) {
        return bytes(source, 0, source.length);
    }

    public BinaryOutput bytes(byte[] source, int from, int length) {
        reserve(length);
        System.arraycopy(source, from, bytes, size, length);
        size += length;
        return this;
    }

    public BinaryOutput text(String text) {
        return bytes(text.getBytes(StandardCharsets.UTF_8));
    }

    /** A text that a zero byte ends. One within it would end it early, and is replaced. */
    public BinaryOutput terminatedText(String text) {
        return text(text.replace('\0', '\uFFFD')).int8(0);
    }

    /** The stored bytes of a value of variable width. */
    public void storedBytes(Vector values, int row) {
        int length = values.length(row);
        reserve(length);
        Memory.copy(values.address(row), bytes, size, length);
        size += length;
    }

    public void nullValue() {
        int32(NULL_LENGTH);
    }

    /** Leaves room for a length, and returns where what it counts starts. */
    public int openValue() {
        return int32(0).size;
    }

    /** Writes the length of the value that {@link #openValue} began. */
    public void closeValue(int start) {
        setInt32(start - Integer.BYTES, size - start);
    }

    public void setInt32(int position, int value) {
        INTS.set(bytes, position, value);
    }

    /** Writes a part of what it holds. */
    public void writeTo(OutputStream out, int from, int length) throws IOException {
        out.write(bytes, from, length);
    }

    /** Empties it, and gives back the room that a long value took. */
    public void clear() {
        size = 0;
        if (bytes.length > 16L * usualCapacity) {
            bytes = new byte[usualCapacity];
        }
    }

    private void reserve(int more) {
        if (more > bytes.length - size) {
            int needed = ValueText.checkedSize((long) size + more);
            bytes = Arrays.copyOf(bytes, needed + Math.min(needed / 2, bytes.length));
        }
    }
}
