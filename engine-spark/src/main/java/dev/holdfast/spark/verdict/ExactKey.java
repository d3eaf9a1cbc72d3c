package dev.holdfast.spark.verdict;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueOrder;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The values of a key, as bytes. Two are equal exactly if SQL calls their values not distinct. */
final class ExactKey {
    private static final int NULL = 0;
    private static final int WORD = 1;
    private static final int BYTES = 2;

    /** Equal values of such a type may be written differently, as 1.0 and 1.00 are. */
    private static final int TYPED = 3;

    final long hash;
    private final byte[] bytes;

    private ExactKey(long hash, byte[] bytes) {
        this.hash = hash;
        this.bytes = bytes;
    }

    /** {@code hash} is that which {@link Keys#hash} gives. */
    static ExactKey of(Vector[] columns, int row, long hash) {
        ByteWriter out = new ByteWriter();
        for (Vector column : columns) {
            Layout layout = column.layout();
            if (column.isNull(row)) {
                out.writeByte(NULL);
            } else if (layout.isInteger() || layout.isFloat()) {
                out.writeByte(WORD);
                // Adding zero turns -0.0 into 0.0, and every NaN has the same bits here.
                out.writeLong(
                        layout.isInteger()
                                ? column.getLong(row)
                                : Double.doubleToLongBits(column.getDouble(row) + 0.0));
            } else if (column.type().kind().isBytewise()) {
                byte[] value = new byte[Keys.significantLength(column, row)];
                Memory.copy(column.address(row), value, 0, value.length);
                out.writeByte(BYTES);
                out.writeBytes(value);
            } else {
                out.writeByte(TYPED);
                out.writeType(column.type());
                out.writeValue(column.type(), column.get(row));
            }
        }
        return new ExactKey(hash, out.toBytes());
    }

    static ExactKey readFrom(ByteReader in) {
        return new ExactKey(in.readLong(), in.readBytes());
    }

    void writeTo(ByteWriter out) {
        out.writeLong(hash);
        out.writeBytes(bytes);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ExactKey that
                && hash == that.hash
                && (Arrays.equals(bytes, that.bytes)
                        || haveEqualValues(new ByteReader(bytes), new ByteReader(that.bytes)));
    }

    @Override
    public int hashCode() {
        return Long.hashCode(hash);
    }

    private static boolean haveEqualValues(ByteReader left, ByteReader right) {
        boolean equal = true;
        while (equal && left.hasMore()) {
            int form = left.readByte();
            equal =
                    form == right.readByte()
                            && switch (form) {
                                case WORD -> left.readLong() == right.readLong();
                                case BYTES -> Arrays.equals(left.readBytes(), right.readBytes());
                                case TYPED -> {
                                    SqlType type = left.readType();
                                    yield ValueOrder.compareNullsLast(
                                                    type,
                                                    left.readValue(type),
                                                    right.readValue(right.readType()))
                                            == 0;
                                }
                                default -> true;
                            };
        }
        return equal;
    }
}
