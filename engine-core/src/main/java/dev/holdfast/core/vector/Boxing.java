package dev.holdfast.core.vector;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueBytes;
import java.math.BigDecimal;
import java.util.UUID;

/** Converts between a vector's bytes and boxed values. */
final class Boxing {
    private Boxing() {}

    static Object read(Vector vector, int row) {
        SqlType type = vector.type();
        return switch (type.kind()) {
            case BOOLEAN -> vector.getBoolean(row);
            case SMALLINT, INTEGER, DATE -> (int) vector.getLong(row);
            case BIGINT, TIME, TIMESTAMP, TIMESTAMPTZ -> vector.getLong(row);
            case REAL -> (float) vector.getDouble(row);
            case DOUBLE -> vector.getDouble(row);
            case NUMERIC ->
                    type.isScaledLong()
                            ? BigDecimal.valueOf(vector.getLong(row), type.scale())
                            : Numerics.decode(bytes(vector, row));

            case INTERVAL -> {
                long at = wide(vector, row);
                yield new Interval(
                        Memory.getInt(at),
                        Memory.getInt(at + Integer.BYTES),
                        Memory.getLong(at + Long.BYTES));
            }
            case UUID -> {
                long at = wide(vector, row);
                yield new UUID(
                        Long.reverseBytes(Memory.getLong(at)),
                        Long.reverseBytes(Memory.getLong(at + Long.BYTES)));
            }
            default -> ValueBytes.decode(type, bytes(vector, row));
        };
    }

    static void write(Vector vector, int row, Object value) {
        SqlType type = vector.type();
        switch (type.kind()) {
            case BOOLEAN -> vector.setBoolean(row, (Boolean) value);
            case SMALLINT, INTEGER, DATE, BIGINT, TIME, TIMESTAMP, TIMESTAMPTZ ->
                    vector.setLong(row, ((Number) value).longValue());
            case REAL, DOUBLE -> vector.setDouble(row, ((Number) value).doubleValue());
            case NUMERIC -> {
                if (type.isScaledLong()) {
                    vector.setLong(row, Numerics.units((BigDecimal) value, type.scale()));
                } else {
                    setBytes(vector, row, Numerics.encode((BigDecimal) value));
                }
            }

            case INTERVAL -> {
                Interval interval = (Interval) value;
                setWide(
                        vector,
                        row,
                        Integer.toUnsignedLong(interval.months())
                                | (long) interval.days() << Integer.SIZE,
                        interval.micros());
            }
            case UUID -> {
                UUID uuid = (UUID) value;
                setWide(
                        vector,
                        row,
                        Long.reverseBytes(uuid.getMostSignificantBits()),
                        Long.reverseBytes(uuid.getLeastSignificantBits()));
            }
            default -> setBytes(vector, row, ValueBytes.encode(type, value));
        }
    }

    static long wide(Vector vector, int row) {
        return vector.valuesAddress() + (long) row * Layout.BYTES16.width();
    }

    private static void setWide(Vector vector, int row, long first, long second) {
        Bits.put(vector.validityAddress(), row, true);
        Memory.putLong(wide(vector, row), first);
        Memory.putLong(wide(vector, row) + Long.BYTES, second);
    }

    private static byte[] bytes(Vector vector, int row) {
        byte[] bytes = new byte[vector.length(row)];
        Memory.copy(vector.bytesAddress() + vector.offset(row), bytes, 0, bytes.length);
        return bytes;
    }

    private static void setBytes(Vector vector, int row, byte[] bytes) {
        Memory.copy(bytes, 0, vector.openBytes(row, bytes.length), bytes.length);
    }
}
