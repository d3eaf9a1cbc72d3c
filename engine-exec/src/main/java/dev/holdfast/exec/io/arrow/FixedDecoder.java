package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Vector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.NullVector;
import org.jspecify.annotations.Nullable;

/** Reads values of a fixed width: in bulk where their bytes are ours, and otherwise one by one. */
final class FixedDecoder extends ColumnDecoder {
    /** Writes the value at an address to a row, or throws if it is out of range. */
    interface Conversion {
        void convert(long address, Vector target, int row);
    }

    private final int bits;
    private final @Nullable Conversion conversion;
    private long values;

    FixedDecoder(SqlType type, int bits, @Nullable Conversion conversion) {
        super(type);
        this.bits = bits;
        this.conversion = conversion;
    }

    /** For a type in which every pattern of bits is a value, and the same value as in Arrow. */
    static FixedDecoder verbatim(SqlType type) {
        return new FixedDecoder(type, Math.max(1, type.layout().width() * Byte.SIZE), null);
    }

    @Override
    void loadValues(FieldVector source, int rows) {
        if (!(source instanceof NullVector)) {
            values = address(source.getDataBuffer(), ((long) rows * bits + 7) / Byte.SIZE);
        }
    }

    @Override
    void decodeValues(int from, int count, Vector target, Faults faults) {
        long width = bits / Byte.SIZE;
        if (bits == 1) {
            copyBits(values, from, target.valuesAddress(), count);
        } else if (conversion == null) {
            Memory.copy(values + from * width, target.valuesAddress(), count * width);
        } else {
            convert(conversion, values + from * width, count, target, faults);
        }
    }

    private void convert(Conversion each, long start, int count, Vector target, Faults faults) {
        long width = bits / Byte.SIZE;
        for (int row = 0; row < count; row++) {
            if (target.isNull(row)) {
                target.setNull(row);
                continue;
            }
            try {
                each.convert(start + row * width, target, row);
            } catch (SqlException e) {
                target.setNull(row);
                faults.add(row, e);
            }
        }
    }
}
