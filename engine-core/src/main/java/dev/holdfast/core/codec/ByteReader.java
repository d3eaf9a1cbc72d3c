package dev.holdfast.core.codec;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.FixedValues;
import dev.holdfast.core.vector.Vector;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Reads what {@link ByteWriter} wrote. The bytes have passed their checksum already. */
public final class ByteReader {

    private final ByteBuffer buffer;
    private final UnaryOperator<SqlType> types;

    public ByteReader(byte[] bytes) {
        this(bytes, UnaryOperator.identity());
    }

    /**
     * Passes each type that it reads through {@code types}, an array's element before the array.
     */
    public ByteReader(byte[] bytes, UnaryOperator<SqlType> types) {
        this.types = types;

        this.buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    public boolean hasMore() {
        return buffer.hasRemaining();
    }

    public int readByte() {
        return buffer.get();
    }

    public boolean readBoolean() {
        return buffer.get() != 0;
    }

    public int readInt() {
        return buffer.getInt();
    }

    public long readLong() {
        return buffer.getLong();
    }

    public byte[] readBytes() {
        byte[] value = new byte[readInt()];
        buffer.get(value);
        return value;
    }

    public String readString() {
        return new String(readBytes(), StandardCharsets.UTF_8);
    }

    public int[] readInts() {
        int[] values = new int[readInt()];
        for (int i = 0; i < values.length; i++) {
            values[i] = readInt();
        }
        return values;
    }

    public SqlType readType() {
        return types.apply(TypeCodec.read(this));
    }

    public @Nullable Object readValue(SqlType type) {
        return readBoolean() ? type.dataType().decode(type, readBytes()) : null;
    }

    public Vector readVector(int rows, Arena arena) {
        Vector vector = arena.vector(readType()).reserve(rows);
        readMemory(vector.validityAddress(), Bits.bytes(rows));
        if (vector.layout() == Layout.VARIABLE) {
            readMemory(vector.valuesAddress(), (rows + 1) * Integer.BYTES);
            vector.reserveBytes(vector.offset(rows));
            readMemory(vector.bytesAddress(), vector.offset(rows));
        } else {
            readMemory(vector.valuesAddress(), FixedValues.bytes(vector.layout(), rows));
        }
        return vector;
    }

    private void readMemory(long address, int length) {
        Memory.copy(buffer.array(), buffer.position(), address, length);
        buffer.position(buffer.position() + length);
    }
}
