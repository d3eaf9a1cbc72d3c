package dev.holdfast.core.type;

import dev.holdfast.core.error.Cancellation;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.ZoneId;
import org.apache.arrow.vector.Decimal256Vector;
import org.apache.arrow.vector.DecimalVector;
import org.apache.arrow.vector.types.pojo.ArrowType;

/** Numeric, boxed as {@link NumericNaN} or as a BigDecimal whose scale is never negative. */
final class NumericType implements DataType {
    private static final int MAX_DIGITS = 1000;

    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        return text.trim().equalsIgnoreCase("nan")
                ? NumericNaN.VALUE
                : NumberType.parseNumeric(text);
    }

    @Override
    public int compare(SqlType type, Object left, Object right) {
        return Numerics.compare(left, right);
    }

    @Override
    public String format(SqlType type, Object value, ZoneId zone) {
        if (!(value instanceof BigDecimal number)) {
            return value.toString();
        }
        Cancellation.checkIfLong(number.precision());
        return number.toPlainString();
    }

    @Override
    public long hash(long hash, SqlType type, Object value) {
        return ValueHash.mix(
                hash,
                encode(
                        type,
                        value instanceof BigDecimal number
                                ? LongNumbers.stripTrailingZeros(number)
                                : value));
    }

    /**
     * Two bytes of scale, then the unscaled value in the shortest big-endian two's complement. NaN
     * has the scale -1 and nothing more.
     */
    @Override
    public byte[] encode(SqlType type, Object value) {
        if (NumericNaN.is(value)) {
            NumericNaN.noteWritten();
            return new byte[] {-1, -1};
        }
        BigDecimal number = (BigDecimal) value;
        if (number.precision() > SqlType.SCALED_LONG_DIGITS) {
            byte[] digits = number.unscaledValue().toByteArray();
            return ByteBuffer.allocate(Short.BYTES + digits.length)
                    .putShort((short) number.scale())
                    .put(digits)
                    .array();
        }
        long units = number.scaleByPowerOfTen(number.scale()).longValue();
        int bits = Long.SIZE - Long.numberOfLeadingZeros(units ^ units >> 63);
        byte[] bytes = new byte[Short.BYTES + bits / Byte.SIZE + 1];
        bytes[0] = (byte) (number.scale() >> Byte.SIZE);
        bytes[1] = (byte) number.scale();
        for (int i = bytes.length - 1; i >= Short.BYTES; i--, units >>= Byte.SIZE) {
            bytes[i] = (byte) units;
        }
        return bytes;
    }

    @Override
    public Object decode(SqlType type, byte[] bytes) {
        int scale = bytes[0] << Byte.SIZE | (bytes[1] & 0xFF);
        if (bytes.length > Short.BYTES + Long.BYTES) {
            return new BigDecimal(
                    new BigInteger(bytes, Short.BYTES, bytes.length - Short.BYTES), scale);
        }
        if (bytes.length == Short.BYTES) {
            return NumericNaN.VALUE;
        }
        long units = bytes[Short.BYTES];
        for (int i = Short.BYTES + 1; i < bytes.length; i++) {
            units = units << Byte.SIZE | (bytes[i] & 0xFF);
        }
        return BigDecimal.valueOf(units, scale);
    }

    @Override
    public ArrowType arrowType(SqlType type) {
        if (!type.isBounded()
                || type.scale() < 0
                || type.scale() > type.precision()
                || type.precision() > Decimal256Vector.MAX_PRECISION) {
            return ArrowType.Utf8.INSTANCE;
        }
        return new ArrowType.Decimal(
                type.precision(),
                type.scale(),
                type.precision() <= DecimalVector.MAX_PRECISION ? 128 : 256);
    }

    @Override
    public SqlType withModifiers(TypeKind kind, int precision, int scale) {
        SqlType.requireModifier(precision, 1, MAX_DIGITS, "NUMERIC precision");
        SqlType.requireModifier(scale, -MAX_DIGITS, MAX_DIGITS, "NUMERIC scale");
        return new SqlType(kind, precision, scale);
    }

    @Override
    public String modifiedName(SqlType type) {
        return "numeric(" + type.precision() + "," + type.scale() + ")";
    }

    @Override
    public SqlType ofTypmod(TypeKind kind, int typmod) {
        int packed = typmod - SqlType.TYPMOD_HEADER;
        // The scale is a signed number of 11 bits.
        return packed < 0 ? SqlType.of(kind) : new SqlType(kind, packed >> 16, packed << 21 >> 21);
    }

    @Override
    public int typmod(SqlType type) {
        return (type.precision() << 16 | (type.scale() & 0x7FF)) + SqlType.TYPMOD_HEADER;
    }

    @Override
    public Object fit(SqlType type, Object value, boolean explicit) {
        return NumericNaN.is(value)
                ? value
                : Numerics.fit((BigDecimal) value, type.precision(), type.scale());
    }
}
