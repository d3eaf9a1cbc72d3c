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
    private long least;
    private long greatest = -1;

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

    /**
     * Says that the conversion changes no integer in this range, so that a run of them can go in
     * bulk.
     */
    FixedDecoder unchangedWithin(long from, long to) {
        least = from;
        greatest = to;
        return this;
    }

    int width() {
        return bits / Byte.SIZE;
    }

    boolean keepsWidth() {
        return bits == 1 || width() == type().layout().width();
    }

    @Override
    void decodeValues(int from, int count, Vector target, Faults faults) {
        if (bits == 1) {
            copyBits(values, from, target.valuesAddress(), count);
        } else {
            decodeAt(values + (long) from * width(), count, target, faults);
        }
    }

    /** If it {@link #keepsWidth}, the values may be the target's own. Booleans must be. */
    void decodeAt(long start, int count, Vector target, Faults faults) {
        if (conversion != null && !isUnchanged(start, count)) {
            convert(conversion, start, count, target, faults);
        } else if (start != target.valuesAddress()) {
            Memory.copy(start, target.valuesAddress(), (long) count * width());
        }
    }

    private boolean isUnchanged(long start, int count) {
        if (least > greatest || !keepsWidth()) {
            return false;
        }
        long signs = 0;
        boolean narrow = bits == Integer.SIZE;
        for (int row = 0; row < count; row++) {
            long value =
                    narrow
                            ? Memory.getInt(start + (long) row * Integer.BYTES)
                            : Memory.getLong(start + (long) row * Long.BYTES);
            signs |= (value - least) | (greatest - value);
        }
        return signs >= 0;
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
