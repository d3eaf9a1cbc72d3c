package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.SqlType;
import java.math.BigDecimal;
import java.math.BigInteger;
import org.apache.arrow.vector.types.pojo.ArrowType;

/** Decoders of Arrow's integers, floats and decimals. */
final class NumberDecoders {
    private NumberDecoders() {}

    static ColumnDecoder integer(ArrowType.Int type) {
        int bits = type.getBitWidth();
        if (type.getIsSigned()) {
            return switch (bits) {
                case Byte.SIZE ->
                        new FixedDecoder(
                                SqlType.SMALLINT,
                                bits,
                                (at, target, row) -> target.setLong(row, Memory.getByte(at)));
                case Short.SIZE -> FixedDecoder.verbatim(SqlType.SMALLINT);
                case Integer.SIZE -> FixedDecoder.verbatim(SqlType.INTEGER);
                default -> FixedDecoder.verbatim(SqlType.BIGINT);
            };
        }
        return switch (bits) {
            case Byte.SIZE ->
                    new FixedDecoder(
                            SqlType.SMALLINT,
                            bits,
                            (at, target, row) ->
                                    target.setLong(row, Byte.toUnsignedInt(Memory.getByte(at))));
            case Short.SIZE ->
                    new FixedDecoder(
                            SqlType.INTEGER,
                            bits,
                            (at, target, row) ->
                                    target.setLong(row, Short.toUnsignedInt(Memory.getShort(at))));
            case Integer.SIZE ->
                    new FixedDecoder(
                            SqlType.BIGINT,
                            bits,
                            (at, target, row) ->
                                    target.setLong(row, Integer.toUnsignedLong(Memory.getInt(at))));
            default ->
                    new FixedDecoder(
                            SqlType.NUMERIC,
                            bits,
                            (at, target, row) ->
                                    target.set(
                                            row,
                                            new BigDecimal(
                                                    Long.toUnsignedString(Memory.getLong(at)))));
        };
    }

    /**
     * Spares unsigned 64-bit values the way through NUMERIC, for a place that holds no more than a
     * bigint.
     */
    static ColumnDecoder unsignedAsBigint() {
        return new FixedDecoder(
                SqlType.BIGINT,
                Long.SIZE,
                (at, target, row) -> {
                    long value = Memory.getLong(at);
                    if (value < 0) {
                        throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error(
                                "value "
                                        + Long.toUnsignedString(value)
                                        + " is out of range for type bigint");
                    }
                    target.setLong(row, value);
                });
    }

    static ColumnDecoder floating(ArrowType.FloatingPoint type) {
        return switch (type.getPrecision()) {
            case HALF ->
                    new FixedDecoder(
                            SqlType.REAL,
                            Short.SIZE,
                            (at, target, row) -> target.setDouble(row, half(Memory.getShort(at))));
            case SINGLE -> FixedDecoder.verbatim(SqlType.REAL);
            case DOUBLE -> FixedDecoder.verbatim(SqlType.DOUBLE);
        };
    }

    /** The precision that the Arrow type claims is not relied on. */
    static ColumnDecoder decimal(ArrowType.Decimal type, SqlType wanted) {
        int bytes = type.getBitWidth() / Byte.SIZE;
        int scale = type.getScale();
        if (!wanted.isScaledLong() || scale < 0 || scale > SqlType.SCALED_LONG_DIGITS) {
            return new FixedDecoder(
                    SqlType.NUMERIC,
                    type.getBitWidth(),
                    (at, target, row) -> target.set(row, wide(at, bytes, scale)));
        }
        return new FixedDecoder(
                wanted,
                type.getBitWidth(),
                (at, target, row) -> {
                    if (fitsLong(at, bytes)) {
                        target.setLong(
                                row,
                                Numerics.fit(
                                        Memory.getLong(at),
                                        scale,
                                        wanted.precision(),
                                        wanted.scale()));
                    } else {
                        target.set(
                                row,
                                Numerics.fit(
                                        wide(at, bytes, scale),
                                        wanted.precision(),
                                        wanted.scale()));
                    }
                });
    }

    private static boolean fitsLong(long at, int bytes) {
        long sign = Memory.getLong(at) >> (Long.SIZE - 1);
        for (int word = Long.BYTES; word < bytes; word += Long.BYTES) {
            if (Memory.getLong(at + word) != sign) {
                return false;
            }
        }
        return true;
    }

    private static BigDecimal wide(long at, int bytes, int scale) {
        byte[] bigEndian = new byte[bytes];
        for (int i = 0; i < bytes; i++) {
            bigEndian[bytes - 1 - i] = Memory.getByte(at + i);
        }
        return Numerics.checked(new BigDecimal(new BigInteger(bigEndian), scale));
    }

    /** IEEE 754 binary16: a sign, five bits of exponent and ten of fraction. */
    private static float half(short bits) {
        int exponent = bits >> 10 & 0x1F;
        int fraction = bits & 0x3FF;
        float size =
                switch (exponent) {
                    case 0 -> Math.scalb((float) fraction, -24);
                    case 0x1F -> fraction == 0 ? Float.POSITIVE_INFINITY : Float.NaN;
                    default -> Math.scalb((float) (fraction | 0x400), exponent - 25);
                };
        return bits < 0 ? -size : size;
    }
}
