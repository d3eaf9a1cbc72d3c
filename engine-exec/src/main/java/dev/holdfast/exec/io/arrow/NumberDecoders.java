package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Vector;
import java.math.BigDecimal;
import java.math.BigInteger;
import org.apache.arrow.vector.types.pojo.ArrowType;

/** Decoders of Arrow's integers, floats and decimals. */
final class NumberDecoders {
    private NumberDecoders() {}

    /** Gives the narrowest type that holds every value of Arrow's. */
    static ColumnDecoder integer(ArrowType.Int type) {
        int bits = type.getBitWidth();
        int needed = type.getIsSigned() ? bits : bits + 1;
        if (needed > Long.SIZE) {
            return new FixedDecoder(SqlType.NUMERIC, bits, NumberDecoders::unsignedLong);
        }
        SqlType target =
                needed <= Short.SIZE
                        ? SqlType.SMALLINT
                        : needed <= Integer.SIZE ? SqlType.INTEGER : SqlType.BIGINT;
        if (!type.getIsSigned()) {
            int bytes = bits / Byte.SIZE;
            return new FixedDecoder(
                    target,
                    bits,
                    (at, to, row) -> to.setLong(row, Memory.getPartialLong(at, bytes)));
        }
        return bits == Byte.SIZE
                ? new FixedDecoder(
                        target, bits, (at, to, row) -> to.setLong(row, Memory.getByte(at)))
                : FixedDecoder.verbatim(target);
    }

    private static void unsignedLong(long at, Vector target, int row) {
        target.set(row, new BigDecimal(Long.toUnsignedString(Memory.getLong(at))));
    }

    /** Reads unsigned 64-bit values for an integer column directly, and not by way of NUMERIC. */
    static ColumnDecoder unsignedAsBigint() {
        return new FixedDecoder(
                SqlType.BIGINT,
                Long.SIZE,
                (at, target, row) -> {
                    long value = Memory.getLong(at);
                    if (value < 0) {
                        String digits = Long.toUnsignedString(value);
                        throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error(
                                "value " + digits + " is out of range for type bigint");
                    }
                    target.setLong(row, value);
                });
    }

    static ColumnDecoder floating(ArrowType.FloatingPoint type) {
        return switch (type.getPrecision()) {
            case HALF -> new FixedDecoder(SqlType.REAL, Short.SIZE, NumberDecoders::half);
            case SINGLE -> FixedDecoder.verbatim(SqlType.REAL);
            case DOUBLE -> FixedDecoder.verbatim(SqlType.DOUBLE);
        };
    }

    private static void half(long at, Vector target, int row) {
        target.setDouble(row, Memory.getHalfFloat(at));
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
        int digits = wanted.precision();
        int places = wanted.scale();
        long greatest = Numerics.powerOfTen(digits) - 1;
        FixedDecoder decoder =
                new FixedDecoder(
                        wanted,
                        type.getBitWidth(),
                        (at, target, row) -> {
                            if (bytes == Integer.BYTES) {
                                target.setLong(
                                        row,
                                        Numerics.fit(Memory.getInt(at), scale, digits, places));
                            } else if (fitsLong(at, bytes)) {
                                target.setLong(
                                        row,
                                        Numerics.fit(Memory.getLong(at), scale, digits, places));
                            } else {
                                target.set(
                                        row, Numerics.fit(wide(at, bytes, scale), digits, places));
                            }
                        });
        return scale == places ? decoder.unchangedWithin(-greatest, greatest) : decoder;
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

    static BigDecimal wide(long at, int bytes, int scale) {
        byte[] bigEndian = new byte[bytes];
        for (int i = 0; i < bytes; i++) {
            bigEndian[bytes - 1 - i] = Memory.getByte(at + i);
        }
        return Numerics.checked(new BigDecimal(new BigInteger(bigEndian), scale));
    }
}
