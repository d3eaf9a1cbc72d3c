package dev.holdfast.core.type;

import dev.holdfast.core.memory.Memory;
import java.nio.ByteBuffer;
import java.time.ZoneId;
import org.apache.arrow.vector.types.IntervalUnit;
import org.apache.arrow.vector.types.pojo.ArrowType;

/** Interval, boxed as {@link Interval}. Its scale is the code of its {@link IntervalFields}. */
final class IntervalType extends DateTimeType implements DataType.Wide {
    /** In a typmod, the precision of a type that names only its fields. */
    private static final int FULL_PRECISION = 0xFFFF;

    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        return IntervalReader.read(text, IntervalFields.of(type));
    }

    @Override
    public String format(SqlType type, Object value, ZoneId zone) {
        return IntervalText.format((Interval) value);
    }

    @Override
    public long hash(long hash, SqlType type, Object value) {
        Interval span = (Interval) value;
        return ValueHash.mix(ValueHash.mix(hash, span.spanDays()), span.spanMicros());
    }

    @Override
    public byte[] encode(SqlType type, Object value) {
        Interval span = (Interval) value;
        ByteBuffer out = ByteBuffer.allocate(Layout.BYTES16.width());
        return out.putInt(span.months()).putInt(span.days()).putLong(span.micros()).array();
    }

    @Override
    public Object decode(SqlType type, byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        return new Interval(in.getInt(), in.getInt(), in.getLong());
    }

    @Override
    public Object read(long at) {
        return new Interval(
                Memory.getInt(at),
                Memory.getInt(at + Integer.BYTES),
                Memory.getLong(at + Long.BYTES));
    }

    @Override
    public void write(Object value, long at) {
        Interval span = (Interval) value;
        Memory.putInt(at, span.months());
        Memory.putInt(at + Integer.BYTES, span.days());
        Memory.putLong(at + Long.BYTES, span.micros());
    }

    @Override
    public ArrowType arrowType(SqlType type) {
        return new ArrowType.Interval(IntervalUnit.MONTH_DAY_NANO);
    }

    @Override
    public String modifiedName(SqlType type) {
        String digits = "(" + type.precision() + ")";
        if (type.scale() == 0) {
            return "interval" + digits;
        }
        String name = "interval " + IntervalFields.of(type).words();
        return type.precision() < SqlType.MAX_FRACTION_DIGITS ? name + digits : name;
    }

    @Override
    public int typmod(SqlType type) {
        boolean full = type.scale() != 0 && type.precision() == SqlType.MAX_FRACTION_DIGITS;
        return IntervalFields.of(type).mask() << 16 | (full ? FULL_PRECISION : type.precision());
    }

    @Override
    public SqlType ofTypmod(TypeKind kind, int typmod) {
        for (IntervalFields fields : IntervalFields.values()) {
            if (fields.mask() == typmod >> 16) {
                return new SqlType(
                        kind,
                        Math.min(typmod & FULL_PRECISION, SqlType.MAX_FRACTION_DIGITS),
                        fields.code());
            }
        }
        return SqlType.of(kind);
    }

    @Override
    public Object fit(SqlType type, Object value, boolean explicit) {
        Interval span = IntervalFields.of(type).truncate((Interval) value);
        return new Interval(span.months(), span.days(), round(span.micros(), type));
    }
}
