package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlState;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.ZoneId;
import org.apache.arrow.vector.types.FloatingPointPrecision;
import org.apache.arrow.vector.types.pojo.ArrowType;

/**
 * What a type does with its boxed values, none of which is null here. An implementation has no
 * state, and is registered in {@link TypeKind}. Most defaults follow from the {@link Layout}.
 */
public interface DataType {
    /** A type of the layout BYTES16, which reads and writes its values in a vector's memory. */
    interface Wide extends DataType {
        Object read(long address);

        void write(Object value, long address);
    }

    /** Reads PostgreSQL's input syntax. The type's length or precision is not applied. */
    Object parse(SqlType type, String text, ZoneId zone);

    default String format(SqlType type, Object value, ZoneId zone) {
        return value.toString();
    }

    @SuppressWarnings("unchecked") // Both values are of the one class that boxes the type.
    default int compare(SqlType type, Object left, Object right) {
        return ((Comparable<Object>) left).compareTo(right);
    }

    /** Mixes a value into a hash. Values that compare equal must mix alike. */
    default long hash(long hash, SqlType type, Object value) {
        return switch (type.layout()) {
            case BIT -> ValueHash.mix(hash, (Boolean) value ? 1 : 0);
            case INT16, INT32, INT64 -> ValueHash.mix(hash, ((Number) value).longValue());
            case FLOAT32, FLOAT64 -> ValueHash.mixFloat(hash, ((Number) value).doubleValue());
            case BYTES16, VARIABLE -> ValueHash.mix(hash, encode(type, value));
        };
    }

    /**
     * The stored form of a value that has no fixed width, or that lies within another value or in
     * the catalog. It ignores modifiers. A value without a primitive layout is by default a String.
     */
    default byte[] encode(SqlType type, Object value) {
        return switch (type.layout()) {
            case BIT -> new byte[] {(byte) ((Boolean) value ? 1 : 0)};
            case INT16, INT32 -> ByteBuffer.allocate(Integer.BYTES).putInt((Integer) value).array();
            case INT64 -> ByteBuffer.allocate(Long.BYTES).putLong((Long) value).array();
            case FLOAT32 -> ByteBuffer.allocate(Float.BYTES).putFloat((Float) value).array();
            case FLOAT64 -> ByteBuffer.allocate(Double.BYTES).putDouble((Double) value).array();
            case BYTES16, VARIABLE -> ((String) value).getBytes(StandardCharsets.UTF_8);
        };
    }

    default Object decode(SqlType type, byte[] bytes) {
        return switch (type.layout()) {
            case BIT -> bytes[0] != 0;
            case INT16, INT32 -> ByteBuffer.wrap(bytes).getInt();
            case INT64 -> ByteBuffer.wrap(bytes).getLong();
            case FLOAT32 -> ByteBuffer.wrap(bytes).getFloat();
            case FLOAT64 -> ByteBuffer.wrap(bytes).getDouble();
            case BYTES16, VARIABLE -> new String(bytes, StandardCharsets.UTF_8);
        };
    }

    /** The type in which Arrow gets the values. Utf8 means that it gets their text. */
    default ArrowType arrowType(SqlType type) {
        return switch (type.layout()) {
            case BIT -> ArrowType.Bool.INSTANCE;
            case INT16, INT32, INT64 -> new ArrowType.Int(type.layout().width() * Byte.SIZE, true);
            case FLOAT32 -> new ArrowType.FloatingPoint(FloatingPointPrecision.SINGLE);
            case FLOAT64 -> new ArrowType.FloatingPoint(FloatingPointPrecision.DOUBLE);
            case BYTES16, VARIABLE -> ArrowType.Utf8.INSTANCE;
        };
    }

    /** The type that {@code kind(precision, scale)} declares. A scale that is left out is 0. */
    default SqlType withModifiers(TypeKind kind, int precision, int scale) {
        throw SqlState.SYNTAX_ERROR.error(
                "type modifier is not allowed for type \"" + kind.shortName() + "\"");
    }

    /** The name of a type that has modifiers, as PostgreSQL prints it. */
    default String modifiedName(SqlType type) {
        return type.kind().sqlName() + "(" + type.precision() + ")";
    }

    /** The modifiers of a type that has them, as {@code pg_attribute.atttypmod} packs them. */
    default int typmod(SqlType type) {
        return type.precision();
    }

    /** The reverse of {@link #typmod}. A type that takes no modifiers ignores them. */
    default SqlType ofTypmod(TypeKind kind, int typmod) {
        return kind.isBits() ? new SqlType(kind, typmod, 0) : SqlType.of(kind);
    }

    /** Rounds, pads or refuses a value for a type's modifiers. An explicit cast may also cut it. */
    default Object fit(SqlType type, Object value, boolean explicit) {
        return value;
    }
}
