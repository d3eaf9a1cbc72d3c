package dev.holdfast.core.codec;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.NumericNaN;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.FixedValues;
import dev.holdfast.core.vector.Vector;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A growing array of bytes that {@link ByteReader} reads back. */
public final class ByteWriter {
    private ByteBuffer buffer = ByteBuffer.allocate(256).order(ByteOrder.LITTLE_ENDIAN);

    private boolean beyondFormat1;

    /**
     * Notes that what is being written is something that the first version of the file format
     * lacks.
     */
    public void markBeyondFormat1() {
        beyondFormat1 = true;
    }

    public boolean isBeyondFormat1() {
        return beyondFormat1;
    }

    public int size() {
        return buffer.position();
    }

    public void writeByte(int value) {
        room(1).put((byte) value);
    }

    public void writeBoolean(boolean value) {
        writeByte(value ? 1 : 0);
    }

    public void writeInt(int value) {
        room(Integer.BYTES).putInt(value);
    }

    public void writeLong(long value) {
        room(Long.BYTES).putLong(value);
    }

    public void writeBytes(byte[] bytes) {
        writeInt(bytes.length);
        room(bytes.length).put(bytes);
    }

    public void writeString(String text) {
        writeBytes(text.getBytes(StandardCharsets.UTF_8));
    }

    public void writeInts(int[] values, int count) {
        writeInt(count);
        for (int i = 0; i < count; i++) {
            writeInt(values[i]);
        }
    }

    public void writeType(SqlType type) {
        TypeCodec.write(type, this);
    }

    /** Writes a boxed value. */
    public void writeValue(SqlType type, @Nullable Object value) {
        writeBoolean(value != null);
        if (value != null) {
            writeBytes(type.dataType().encode(type, value));
            beyondFormat1 |= NumericNaN.isWithin(value);
        }
    }

    public void writeVector(Vector vector, int rows) {
        writeType(vector.type());
        writeMemory(vector.validityAddress(), Bits.bytes(rows));
        if (vector.layout() == Layout.VARIABLE) {
            writeMemory(vector.valuesAddress(), (rows + 1) * Integer.BYTES);
            writeMemory(vector.bytesAddress(), vector.offset(rows));
        } else {
            writeMemory(vector.valuesAddress(), FixedValues.bytes(vector.layout(), rows));
        }
    }

    public byte[] toBytes() {
        return Arrays.copyOf(buffer.array(), size());
    }

    private void writeMemory(long address, int length) {
        Memory.copy(address, room(length).array(), size(), length);
        buffer.position(size() + length);
    }

    private ByteBuffer room(int bytes) {
        if (buffer.remaining() < bytes) {
            int capacity = Math.max(Math.addExact(size(), bytes), buffer.capacity() * 2);
            buffer =
                    ByteBuffer.allocate(capacity).order(ByteOrder.LITTLE_ENDIAN).put(buffer.flip());
        }
        return buffer;
    }
}
