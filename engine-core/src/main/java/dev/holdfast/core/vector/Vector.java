package dev.holdfast.core.vector;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.type.DataType;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.NumericNaN;
import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.BaseFixedWidthVector;
import org.apache.arrow.vector.BaseVariableWidthVector;
import org.apache.arrow.vector.BigIntVector;
import org.apache.arrow.vector.BitVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.FixedSizeBinaryVector;
import org.apache.arrow.vector.FixedWidthVector;
import org.apache.arrow.vector.Float4Vector;
import org.apache.arrow.vector.Float8Vector;
import org.apache.arrow.vector.IntVector;
import org.apache.arrow.vector.SmallIntVector;
import org.apache.arrow.vector.VarBinaryVector;
import org.apache.arrow.vector.types.FloatingPointPrecision;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.Field;
import org.jspecify.annotations.Nullable;

/**
 * An Arrow vector with its buffer addresses at hand, for access without bounds checks.
 *
 * <p>A writer calls {@link #reserve} first. It writes variable-width rows in order from row 0,
 * since each begins where the one before ends. The value under a NULL is unspecified.
 */
public final class Vector {
    private static final int FIRST_BYTES = 1024;
    private static final int MAX_BYTES = 1 << 30;
    private static final int MANY_ROWS = 1 << 16;

    private final Layout layout;
    private final FieldVector arrow;
    private SqlType type;
    private int capacity;
    private long byteCapacity;
    private long validity;
    private long values;
    private long bytes;

    Vector(SqlType type, BufferAllocator allocator) {
        this.type = type;
        this.layout = type.layout();
        this.arrow = newArrow(layout, allocator);
    }

    public SqlType type() {
        return type;
    }

    public Layout layout() {
        return layout;
    }

    /** The validity bitmap: a set bit is a value, a clear one NULL. */
    public long validityAddress() {
        return validity;
    }

    /** The values, or for a variable layout their 32-bit offsets, one more than there are rows. */
    public long valuesAddress() {
        return values;
    }

    /** The bytes of a variable layout. */
    public long bytesAddress() {
        return bytes;
    }

    /** Makes room for {@code rows} rows and keeps those there are. Addresses may change. */
    public Vector reserve(int rows) {
        if (rows > capacity || capacity == 0) {
            grow(Math.max(1, Bits.words(rows)) * Long.SIZE);
        }
        return this;
    }

    /** Makes room for {@code total} bytes of variable-width values. Addresses may change. */
    public void reserveBytes(long total) {
        if (total > byteCapacity) {
            if (total > MAX_BYTES) {
                throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                        "the values of one column in one batch cannot exceed 1 GB");
            }
            ((BaseVariableWidthVector) arrow)
                    .reallocDataBuffer(Math.min(MAX_BYTES, Math.max(total, 2 * byteCapacity)));
            readAddresses();
        }
    }

    public boolean isNull(int row) {
        return !Bits.get(validity, row);
    }

    public boolean hasNulls(int rows) {
        return !Bits.all(validity, rows);
    }

    /**
     * Whether one of the first rows of scaled longs may be NaN. What lies under a NULL counts too.
     */
    public boolean mayHaveNaN(int rows) {
        if (!NumericNaN.mayExist()) {
            return false;
        }
        long signs = 0;
        for (int row = 0; row < rows; row++) {
            long units = Memory.getLong(values + ((long) row << 3));
            // Only the greatest long turns negative by one more. Without a branch, this becomes
            // SIMD.
            signs |= ~units & (units + 1);
        }
        return signs < 0;
    }

    /** Whether one of the first rows, of any type, is or holds a numeric NaN. */
    public boolean hasNaN(int rows) {
        if (type.isScaledLong() ? !mayHaveNaN(rows) : !NumericNaN.fits(type)) {
            return false;
        }
        for (int row = 0; row < rows; row++) {
            boolean plainNumber =
                    layout == Layout.VARIABLE
                            && type.kind() == TypeKind.NUMERIC
                            && length(row) != Short.BYTES;
            if (!plainNumber && NumericNaN.isWithin(get(row))) {
                return true;
            }
        }
        return false;
    }

    public boolean getBoolean(int row) {
        return Bits.get(values, row);
    }

    /** Reads any integer layout. */
    public long getLong(int row) {
        if (layout == Layout.INT64) {
            return Memory.getLong(values + ((long) row << 3));
        }
        return layout == Layout.INT32 ? getInt(row) : Memory.getShort(values + ((long) row << 1));
    }

    /** Reads the INT32 layout. */
    public int getInt(int row) {
        return Memory.getInt(values + ((long) row << 2));
    }

    /** Reads the first rows of the INT32 layout. */
    public void getInts(int[] into, int count) {
        long from = values;
        for (int i = 0; i < count; i++) {
            into[i] = Memory.getInt(from + ((long) i << 2));
        }
    }

    /** Reads either float layout. */
    public double getDouble(int row) {
        return layout == Layout.FLOAT32
                ? Float.intBitsToFloat(getInt(row))
                : Double.longBitsToDouble(Memory.getLong(values + ((long) row << 3)));
    }

    public int offset(int row) {
        return getInt(row);
    }

    public int length(int row) {
        return getInt(row + 1) - getInt(row);
    }

    /** Points {@code view} at a variable-width value. */
    public Slice getSlice(int row, Slice view) {
        return view.view(bytes + offset(row), length(row));
    }

    /** The boxed value. */
    public @Nullable Object get(int row) {
        if (isNull(row)) {
            return null;
        }
        return switch (layout) {
            case BIT -> getBoolean(row);
            case INT16, INT32 -> (int) getLong(row);
            case INT64 ->
                    type.isScaledLong()
                            ? Numerics.ofUnits(getLong(row), type.scale())
                            : Long.valueOf(getLong(row));
            case FLOAT32 -> (float) getDouble(row);
            case FLOAT64 -> getDouble(row);
            case BYTES16 -> ((DataType.Wide) type.dataType()).read(address(row));
            case VARIABLE -> {
                byte[] stored = new byte[length(row)];
                Memory.copy(address(row), stored, 0, stored.length);
                yield type.dataType().decode(type, stored);
            }
        };
    }

    public void setNull(int row) {
        Bits.put(validity, row, false);
        if (layout == Layout.VARIABLE) {
            setEnd(row, offset(row));
        }
    }

    public void setBoolean(int row, boolean value) {
        Bits.put(validity, row, true);
        Bits.put(values, row, value);
    }

    /** Writes any integer layout. The value must fit. */
    public void setLong(int row, long value) {
        Bits.put(validity, row, true);
        if (layout == Layout.INT64) {
            Memory.putLong(values + ((long) row << 3), value);
        } else if (layout == Layout.INT32) {
            Memory.putInt(values + ((long) row << 2), (int) value);
        } else {
            Memory.putShort(values + ((long) row << 1), (short) value);
        }
    }

    /** Becomes these values of the INT32 layout, making room for them. */
    public Vector setInts(int[] from, int count) {
        reserve(count);
        Memory.fill(validity, (long) Bits.words(count) * Long.BYTES, -1);
        long to = values;
        for (int i = 0; i < count; i++) {
            Memory.putInt(to + ((long) i << 2), from[i]);
        }
        return this;
    }

    /** Writes either float layout. */
    public void setDouble(int row, double value) {
        Bits.put(validity, row, true);
        if (layout == Layout.FLOAT32) {
            Memory.putInt(values + ((long) row << 2), Float.floatToRawIntBits((float) value));
        } else {
            Memory.putLong(values + ((long) row << 3), Double.doubleToRawLongBits(value));
        }
    }

    public void setSlice(int row, Slice value) {
        value.copyTo(openBytes(row, value.length()));
    }

    /** Makes {@code row} a value of {@code length} bytes and returns where to write them. */
    public long openBytes(int row, int length) {
        int start = offset(row);
        reserveBytes((long) start + length);
        Bits.put(validity, row, true);
        setEnd(row, start + length);
        return bytes + start;
    }

    /** Writes a boxed value, which must fit the type. */
    public void set(int row, @Nullable Object value) {
        if (value == null) {
            setNull(row);
            return;
        }
        switch (layout) {
            case BIT -> setBoolean(row, (Boolean) value);
            case INT16, INT32, INT64 ->
                    setLong(
                            row,
                            type.isScaledLong()
                                    ? Numerics.units(value, type.scale())
                                    : ((Number) value).longValue());
            case FLOAT32, FLOAT64 -> setDouble(row, ((Number) value).doubleValue());
            case BYTES16 -> {
                Bits.put(validity, row, true);
                ((DataType.Wide) type.dataType()).write(value, address(row));
            }
            case VARIABLE -> {
                byte[] stored = type.dataType().encode(type, value);
                Memory.copy(stored, 0, openBytes(row, stored.length), stored.length);
            }
        }
    }

    /** Copies one row from a vector of the same encoding. */
    public void copyRow(Vector source, int from, int to) {
        if (source.isNull(from)) {
            setNull(to);
        } else if (layout == Layout.VARIABLE) {
            int length = source.length(from);
            Memory.copy(source.bytes + source.offset(from), openBytes(to, length), length);
        } else {
            Bits.put(validity, to, true);
            FixedValues.copyOne(layout, source.values, from, values, to);
        }
    }

    /** Copies a run of rows from a vector of the same encoding, making room for them. */
    public void copyRun(Vector source, int from, int to, int count) {
        reserve(to + count);
        Bits.copy(source.validity, from, validity, to, count);
        if (layout != Layout.VARIABLE) {
            FixedValues.copyRun(layout, source.values, from, values, to, count);
            return;
        }
        int sourceStart = source.offset(from);
        int length = source.offset(from + count) - sourceStart;
        int start = offset(to);
        reserveBytes((long) start + length);
        Memory.copy(source.bytes + sourceStart, bytes + start, length);
        for (int i = 0; i < count; i++) {
            setEnd(to + i, source.offset(from + i + 1) - sourceStart + start);
        }
    }

    /** Becomes the rows of {@code source} at {@code positions}. */
    public void gather(Vector source, int[] positions, int count) {
        reserve(count);
        if (FixedValues.gather(layout, source.values, positions, count, values)) {
            Bits.gather(source.validity, positions, count, validity);
            return;
        }
        for (int i = 0; i < count; i++) {
            copyRow(source, positions[i], i);
        }
    }

    /** Writes the same boxed value to a run of rows, making room for them. */
    public void fill(int from, int count, @Nullable Object value) {
        reserve(from + count);
        if (count > 0) {
            set(from, value);
        }
        if (layout == Layout.VARIABLE && count > 1) {
            // The copies below read this vector's own bytes, which must not move meanwhile.
            reserveBytes(offset(from) + (long) length(from) * count);
        }
        for (int done = 1; done < count; done *= 2) {
            copyRun(this, from, from + done, Math.min(done, count - done));
        }
    }

    /** The bytes of off-heap memory that this vector holds. */
    public long footprint() {
        return (long) capacity
                        * Math.max(1, layout == Layout.VARIABLE ? Integer.BYTES : layout.width())
                + byteCapacity;
    }

    /** Where the bytes of a value lie, in any layout but BIT. */
    public long address(int row) {
        return layout == Layout.VARIABLE
                ? bytes + offset(row)
                : values + (long) row * layout.width();
    }

    void retype(SqlType sameLayout) {
        type = sameLayout;
    }

    void free() {
        arrow.close();
    }

    private void setEnd(int row, int end) {
        Memory.putInt(values + ((long) (row + 1) << 2), end);
    }

    private void grow(int rows) {
        try {
            reallocate(rows);
        } finally {
            // Also after a failure, because an earlier step may have moved the buffers.
            // Whole words only, because bitmaps are read and written a word at a time.
            capacity = arrow.getValueCapacity() & -Long.SIZE;
            readAddresses();
        }
    }

    private void reallocate(int rows) {
        if (arrow instanceof BaseVariableWidthVector variable) {
            if (capacity == 0) {
                variable.allocateNew(FIRST_BYTES, rows);
            }
            while (variable.getValueCapacity() < rows) {
                variable.reallocValidityAndOffsetBuffers();
            }
        } else {
            if (capacity == 0) {
                ((FixedWidthVector) arrow).allocateNew(rows);
            } else if (rows >= MANY_ROWS && rows / 2 > capacity) {
                enlargeAtOnce((BaseFixedWidthVector) arrow, rows);
            }
            while (arrow.getValueCapacity() < rows) {
                arrow.reAlloc();
            }
        }
    }

    /** Arrow only doubles, and would clear and copy a buffer at every step. */
    private void enlargeAtOnce(BaseFixedWidthVector fixed, int rows) {
        try (BaseFixedWidthVector larger =
                (BaseFixedWidthVector) newArrow(layout, fixed.getAllocator())) {
            larger.allocateNew(rows);
            Memory.copy(validity, larger.getValidityBuffer().memoryAddress(), Bits.bytes(capacity));
            FixedValues.copyRun(
                    layout, values, 0, larger.getDataBuffer().memoryAddress(), 0, capacity);
            larger.transferTo(fixed);
        }
    }

    private static FieldVector newArrow(Layout layout, BufferAllocator allocator) {
        return switch (layout) {
            case BIT -> new BitVector(field(ArrowType.Bool.INSTANCE), allocator);
            case INT16 -> new SmallIntVector(field(new ArrowType.Int(Short.SIZE, true)), allocator);
            case INT32 -> new IntVector(field(new ArrowType.Int(Integer.SIZE, true)), allocator);
            case INT64 -> new BigIntVector(field(new ArrowType.Int(Long.SIZE, true)), allocator);
            case FLOAT32 ->
                    new Float4Vector(
                            field(new ArrowType.FloatingPoint(FloatingPointPrecision.SINGLE)),
                            allocator);
            case FLOAT64 ->
                    new Float8Vector(
                            field(new ArrowType.FloatingPoint(FloatingPointPrecision.DOUBLE)),
                            allocator);
            case BYTES16 ->
                    new FixedSizeBinaryVector(
                            field(new ArrowType.FixedSizeBinary(Layout.BYTES16.width())),
                            allocator);
            case VARIABLE -> new VarBinaryVector(field(ArrowType.Binary.INSTANCE), allocator);
        };
    }

    private void readAddresses() {
        validity = arrow.getValidityBuffer().memoryAddress();
        if (arrow instanceof BaseVariableWidthVector variable) {
            values = variable.getOffsetBuffer().memoryAddress();
            bytes = variable.getDataBuffer().memoryAddress();
            byteCapacity = variable.getDataBuffer().capacity();
        } else {
            values = arrow.getDataBuffer().memoryAddress();
        }
    }

    /**
     * A vector that is given only a name looks its type up in a table that loads a hundred classes.
     */
    private static Field field(ArrowType type) {
        return Field.nullable("", type);
    }
}
