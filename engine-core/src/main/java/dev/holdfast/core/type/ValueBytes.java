package dev.holdfast.core.type;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The stored form of boxed values that have no fixed width, and of the values within them. It
 * ignores modifiers.
 */
public final class ValueBytes {
    private static final int NULL_LENGTH = -1;
    private static final int LOWER_INCLUSIVE = 1;
    private static final int UPPER_INCLUSIVE = 2;

    private ValueBytes() {}

    public static byte[] encode(SqlType type, Object value) {
        return switch (type.kind()) {
            case BOOLEAN -> new byte[] {(byte) ((Boolean) value ? 1 : 0)};
            case SMALLINT, INTEGER, DATE ->
                    ByteBuffer.allocate(Integer.BYTES).putInt((Integer) value).array();
            case BIGINT, TIME, TIMESTAMP, TIMESTAMPTZ ->
                    ByteBuffer.allocate(Long.BYTES).putLong((Long) value).array();
            case REAL -> ByteBuffer.allocate(Float.BYTES).putFloat((Float) value).array();
            case DOUBLE -> ByteBuffer.allocate(Double.BYTES).putDouble((Double) value).array();
            case NUMERIC -> Numerics.encode((BigDecimal) value);
            case TEXT, VARCHAR, CHAR, UNKNOWN, JSON, JSONB ->
                    ((String) value).getBytes(StandardCharsets.UTF_8);
            case BYTEA -> (byte[]) value;
            case INTERVAL -> {
                Interval span = (Interval) value;
                yield ByteBuffer.allocate(Layout.BYTES16.width())
                        .putInt(span.months())
                        .putInt(span.days())
                        .putLong(span.micros())
                        .array();
            }
            case UUID ->
                    ByteBuffer.allocate(Layout.BYTES16.width())
                            .putLong(((UUID) value).getMostSignificantBits())
                            .putLong(((UUID) value).getLeastSignificantBits())
                            .array();
            case ENUM, REGCLASS -> {
                byte[] text = ((RankedLabel) value).text().getBytes(StandardCharsets.UTF_8);
                yield ByteBuffer.allocate(Long.BYTES + text.length)
                        .putLong(((RankedLabel) value).rank())
                        .put(text)
                        .array();
            }
            case ARRAY -> encodeAll(type.element(), ArrayValues.elements(value), 0);
            case INT4RANGE, INT8RANGE, NUMRANGE, DATERANGE, TSRANGE, TSTZRANGE ->
                    encodeRange(type.element(), (Range) value);
        };
    }

    public static Object decode(SqlType type, byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        return switch (type.kind()) {
            case BOOLEAN -> in.get() != 0;
            case SMALLINT, INTEGER, DATE -> in.getInt();
            case BIGINT, TIME, TIMESTAMP, TIMESTAMPTZ -> in.getLong();
            case REAL -> in.getFloat();
            case DOUBLE -> in.getDouble();
            case NUMERIC -> Numerics.decode(bytes);
            case TEXT, VARCHAR, CHAR, UNKNOWN, JSON, JSONB ->
                    new String(bytes, StandardCharsets.UTF_8);
            case BYTEA -> bytes;
            case INTERVAL -> new Interval(in.getInt(), in.getInt(), in.getLong());
            case UUID -> new UUID(in.getLong(), in.getLong());
            case ENUM, REGCLASS ->
                    new RankedLabel(
                            in.getLong(),
                            new String(bytes, Long.BYTES, in.remaining(), StandardCharsets.UTF_8));
            case ARRAY -> decodeAll(type.element(), in);
            case INT4RANGE, INT8RANGE, NUMRANGE, DATERANGE, TSRANGE, TSTZRANGE ->
                    decodeRange(type.element(), in);
        };
    }

    /** No bytes for the empty range; else one of flags, then the two ends. */
    private static byte[] encodeRange(SqlType element, Range range) {
        if (range.isEmpty()) {
            return new byte[0];
        }
        byte[] bytes =
                encodeAll(
                        element,
                        Arrays.<@Nullable Object>asList(
                                range.lower().value(), range.upper().value()),
                        1);
        bytes[0] =
                (byte)
                        ((range.lower().inclusive() ? LOWER_INCLUSIVE : 0)
                                | (range.upper().inclusive() ? UPPER_INCLUSIVE : 0));
        return bytes;
    }

    private static Range decodeRange(SqlType element, ByteBuffer in) {
        if (!in.hasRemaining()) {
            return Range.EMPTY;
        }
        int flags = in.get();
        List<@Nullable Object> ends = decodeAll(element, in);
        return new Range(
                new Range.Bound(ends.get(0), (flags & LOWER_INCLUSIVE) != 0, true),
                new Range.Bound(ends.get(1), (flags & UPPER_INCLUSIVE) != 0, false));
    }

    /** Each value after its length, behind {@code header} bytes that are left for the caller. */
    private static byte[] encodeAll(SqlType type, List<@Nullable Object> values, int header) {
        byte[][] parts = new byte[values.size()][];
        long size = header;
        for (int i = 0; i < parts.length; i++) {
            Object value = values.get(i);
            parts[i] = value == null ? new byte[0] : encode(type, value);
            size += Integer.BYTES + parts[i].length;
        }
        ByteBuffer out = ByteBuffer.allocate(ValueText.checkedSize(size)).position(header);
        for (int i = 0; i < parts.length; i++) {
            out.putInt(values.get(i) == null ? NULL_LENGTH : parts[i].length).put(parts[i]);
        }
        return out.array();
    }

    private static List<@Nullable Object> decodeAll(SqlType type, ByteBuffer in) {
        List<@Nullable Object> values = new ArrayList<>();
        while (in.hasRemaining()) {
            int length = in.getInt();
            byte[] part = new byte[Math.max(0, length)];
            in.get(part);
            values.add(length == NULL_LENGTH ? null : decode(type, part));
        }
        return values;
    }
}
