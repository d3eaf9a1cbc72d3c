package dev.holdfast.core.type;

import java.time.ZoneId;
import org.apache.arrow.vector.types.DateUnit;
import org.apache.arrow.vector.types.TimeUnit;
import org.apache.arrow.vector.types.pojo.ArrowType;

/**
 * Date is days since 1970, boxed as Integer. Time is microseconds since midnight, and a timestamp
 * microseconds since 1970, in UTC for timestamptz; they are boxed as Long. The two extreme values
 * of a date or a timestamp are the infinities.
 */
class DateTimeType implements DataType {
    /** PostgreSQL counts time from here, and so rounds a half away from here. */
    private static final long YEAR_2000 = 946_684_800 * Times.MICROS_PER_SECOND;

    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        return DateTimeReader.read(text, type.kind(), zone);
    }

    @Override
    public String format(SqlType type, Object value, ZoneId zone) {
        return switch (type.kind()) {
            case DATE -> DateTimeText.formatDate((Integer) value);
            case TIME -> DateTimeText.formatTime((Long) value);
            case TIMESTAMP -> DateTimeText.formatTimestamp((Long) value, null);
            default -> DateTimeText.formatTimestamp((Long) value, zone);
        };
    }

    @Override
    public ArrowType arrowType(SqlType type) {
        return switch (type.kind()) {
            case DATE -> new ArrowType.Date(DateUnit.DAY);
            case TIME -> new ArrowType.Time(TimeUnit.MICROSECOND, Long.SIZE);
            case TIMESTAMP -> new ArrowType.Timestamp(TimeUnit.MICROSECOND, null);
            default -> new ArrowType.Timestamp(TimeUnit.MICROSECOND, "UTC");
        };
    }

    @Override
    public SqlType withModifiers(TypeKind kind, int precision, int scale) {
        if (kind == TypeKind.DATE) {
            return DataType.super.withModifiers(kind, precision, scale);
        }
        SqlType.requireModifier(precision, 0, Integer.MAX_VALUE, "precision");
        return new SqlType(kind, Math.min(SqlType.MAX_FRACTION_DIGITS, precision), scale);
    }

    @Override
    public String modifiedName(SqlType type) {
        return type.kind().sqlName().replaceFirst(" ", "(" + type.precision() + ") ");
    }

    @Override
    public Object fit(SqlType type, Object value, boolean explicit) {
        long micros = (Long) value;
        return type.kind() == TypeKind.TIME || !Times.isFinite(micros)
                ? round(micros, type)
                : Times.timestamp(0, round(micros - YEAR_2000, type) + YEAR_2000);
    }

    static long round(long micros, SqlType type) {
        long unit = Numerics.powerOfTen(SqlType.MAX_FRACTION_DIGITS - type.precision());
        return Times.isFinite(micros)
                ? (micros + (micros < 0 ? -unit : unit) / 2) / unit * unit
                : micros;
    }

    @Override
    public SqlType ofTypmod(TypeKind kind, int typmod) {
        return kind == TypeKind.DATE ? SqlType.of(kind) : new SqlType(kind, typmod, 0);
    }
}
