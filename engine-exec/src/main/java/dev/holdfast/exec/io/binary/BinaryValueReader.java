package dev.holdfast.exec.io.binary;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.system.ObjectNames;
import dev.holdfast.catalog.system.StandInTypes;
import dev.holdfast.catalog.text.RelationLabels;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.Inet;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.Lexemes;
import dev.holdfast.core.type.Range;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.Times;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.exec.expr.function.GeneralFunctions;
import dev.holdfast.exec.io.Utf8;
import java.math.BigInteger;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Reads values as PostgreSQL's receive functions do. It trusts no length and no count, and refuses
 * whatever the text form could not say.
 */
public record BinaryValueReader(Catalog catalog) {
    private static final int NULL_LENGTH = -1;
    private static final int MAX_DIMENSIONS = 6;

    /**
     * Reads all that remains of {@code in}, which an array backs. The type's length or precision is
     * not applied.
     */
    public Object read(SqlType type, ByteBuffer in) {
        try {
            Object value = content(type, in);
            if (in.hasRemaining()) {
                throw invalid("incorrect binary data format");
            }
            return value;
        } catch (BufferUnderflowException e) {
            throw SqlState.PROTOCOL_VIOLATION
                    .error("insufficient data left in message")
                    .withDetail(
                            "The binary form of a value of type "
                                    + type.unbounded()
                                    + " is cut short.");
        }
    }

    /** Reads all that remains of {@code in} as text, and refuses what is not UTF-8. */
    public static String text(ByteBuffer in) {
        int start = in.arrayOffset() + in.position();
        int length = in.remaining();
        Utf8.require(in.array(), start, start + length);
        in.position(in.limit());
        return new String(in.array(), start, length, StandardCharsets.UTF_8);
    }

    private Object content(SqlType type, ByteBuffer in) {
        return switch (type.kind()) {
            case BOOLEAN -> in.get() != 0;
            case SMALLINT -> (int) in.getShort();
            case INTEGER, OID -> in.getInt();
            case BIGINT -> in.getLong();
            case REAL -> in.getFloat();
            case DOUBLE -> in.getDouble();
            case NUMERIC -> BinaryNumeric.read(in);
            case TEXT, VARCHAR, CHAR, CITEXT, UNKNOWN -> text(in);
            case NAME, JSON, ENUM, TSQUERY -> parse(type, text(in));
            case JSONB, JSONPATH -> {
                int version = in.get();
                if (version != BinaryForm.JSONB_VERSION) {
                    throw invalid(
                            "unsupported " + type.kind().sqlName() + " version number " + version);
                }
                yield parse(type, text(in));
            }
            case CODE -> parse(type, Character.toString(Byte.toUnsignedInt(in.get())));
            case REGCLASS -> RelationLabels.label(catalog, in.getInt());
            case REGTYPE, REGPROC, REGPROCEDURE, REGNAMESPACE, REGROLE ->
                    ObjectNames.onDefaultPath(catalog, GeneralFunctions.ownName())
                            .label(type.kind(), in.getInt());
            case INT2VECTOR, OIDVECTOR ->
                    throw SqlState.FEATURE_NOT_SUPPORTED.error(
                            "binary input of " + type + " is not supported");
            case REGCONFIG -> configuration(in.getInt());
            case BYTEA -> type.dataType().decode(type, take(in, in.remaining()));
            case UUID -> new UUID(in.getLong(), in.getLong());
            case TID -> type.dataType().decode(type, take(in, Integer.BYTES + Short.BYTES));
            case DATE -> {
                int day = in.getInt();
                yield Times.isFinite(day) ? Times.date((long) day + BinaryForm.EPOCH_DAYS) : day;
            }
            case TIME -> time(in.getLong());
            case TIMESTAMP, TIMESTAMPTZ -> {
                long micros = in.getLong();
                yield Times.isFinite(micros)
                        ? Times.timestamp(BinaryForm.EPOCH_DAYS, micros)
                        : micros;
            }
            case INTERVAL -> interval(in);
            case INET, CIDR -> address(type, in);
            case BIT, VARBIT -> bits(in);
            case TSVECTOR -> parse(type, lexemes(in).toString());
            case INT4RANGE, INT8RANGE, NUMRANGE, DATERANGE, TSRANGE, TSTZRANGE -> range(type, in);
            case ARRAY -> array(type.element(), in);
            case RECORD -> row(type, in);
        };
    }

    private static Object parse(SqlType type, String text) {
        return ValueText.parse(type, text, ZoneOffset.UTC);
    }

    private static String configuration(int oid) {
        for (Map.Entry<String, Integer> known : BinaryForm.CONFIGURATIONS.entrySet()) {
            if (known.getValue() == oid) {
                return known.getKey();
            }
        }
        throw SqlState.UNDEFINED_OBJECT.error(
                "text search configuration with OID " + oid + " does not exist");
    }

    private static long time(long micros) {
        if (micros < 0 || micros > Times.MICROS_PER_DAY) {
            throw SqlState.DATETIME_FIELD_OVERFLOW.error("time out of range");
        }
        return micros;
    }

    private static Interval interval(ByteBuffer in) {
        long micros = in.getLong();
        int days = in.getInt();
        Interval span = new Interval(in.getInt(), days, micros);
        if (span.equals(new Interval(Integer.MAX_VALUE, Integer.MAX_VALUE, Long.MAX_VALUE))
                || span.equals(
                        new Interval(Integer.MIN_VALUE, Integer.MIN_VALUE, Long.MIN_VALUE))) {
            return (Interval) parse(SqlType.INTERVAL, micros > 0 ? "infinity" : "-infinity");
        }
        return span;
    }

    private static Inet address(SqlType type, ByteBuffer in) {
        int family = in.get();
        int prefix = Byte.toUnsignedInt(in.get());
        in.get(); // Whether it is a cidr, which the type says.
        int width = family == BinaryForm.IPV4 ? Inet.V4 : Inet.V6;
        if ((family == BinaryForm.IPV4 || family == BinaryForm.IPV6)
                && prefix <= width
                && in.get() == width / Byte.SIZE) {
            Inet address = new Inet(width, new BigInteger(1, take(in, width / Byte.SIZE)), prefix);
            if (type.kind() == TypeKind.INET || address.equals(address.network())) {
                return address;
            }
        }
        throw invalid("invalid external \"" + type.kind().sqlName() + "\" value");
    }

    private static String bits(ByteBuffer in) {
        int length = in.getInt();
        if (length < 0) {
            throw invalid("invalid length in external bit string");
        }
        byte[] packed = take(in, (int) ((length + 7L) / Byte.SIZE));
        StringBuilder bits = new StringBuilder(ValueText.checkedSize(length));
        for (int i = 0; i < length; i++) {
            bits.append((packed[i / Byte.SIZE] & (0x80 >> (i % Byte.SIZE))) == 0 ? '0' : '1');
        }
        return bits.toString();
    }

    private static Lexemes lexemes(ByteBuffer in) {
        Lexemes lexemes = new Lexemes();
        int count = count(in, Short.BYTES + 1);
        for (int i = 0; i < count; i++) {
            int start = in.position();
            int length = 0;
            while (in.get() != 0) {
                length++;
            }
            String lexeme = text(in.slice(start, length));
            lexemes.add(lexeme);
            for (int left = Short.toUnsignedInt(in.getShort()); left > 0; left--) {
                int position = Short.toUnsignedInt(in.getShort());
                lexemes.add(
                        lexeme,
                        position & ((1 << BinaryForm.POSITION_BITS) - 1),
                        (char) ('D' - (position >> BinaryForm.POSITION_BITS)));
            }
        }
        return lexemes;
    }

    private Range range(SqlType type, ByteBuffer in) {
        int flags = in.get();
        if ((flags & BinaryForm.RANGE_EMPTY) != 0) {
            return Range.EMPTY;
        }
        Object lower =
                (flags & BinaryForm.LOWER_INFINITE) != 0
                        ? null
                        : read(type.element(), slice(in, in.getInt()));
        Object upper =
                (flags & BinaryForm.UPPER_INFINITE) != 0
                        ? null
                        : read(type.element(), slice(in, in.getInt()));
        return Range.of(
                type.kind(),
                lower,
                (flags & BinaryForm.LOWER_INCLUSIVE) != 0,
                upper,
                (flags & BinaryForm.UPPER_INCLUSIVE) != 0);
    }

    private List<@Nullable Object> array(SqlType element, ByteBuffer in) {
        int dimensions = in.getInt();
        if (dimensions < 0 || dimensions > MAX_DIMENSIONS) {
            throw invalid("invalid number of dimensions: " + dimensions);
        }
        if (in.getInt() >>> 1 != 0) {
            throw invalid("invalid array flags");
        }
        requireType(in.getInt(), element, "array element");
        if (dimensions > 1) {
            throw ArrayValues.multidimensional();
        }
        int count = dimensions == 0 ? 0 : count(in, Integer.BYTES);
        if (dimensions == 1 && in.getInt() != 1 && count > 0) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "arrays whose first subscript is not 1 are not supported");
        }
        List<@Nullable Object> elements = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            elements.add(nested(element, in));
        }
        return elements;
    }

    /** The fields' lengths and precisions are applied, since they are part of the type. */
    private RowValue row(SqlType type, ByteBuffer in) {
        if (type.userType() == null) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "input of anonymous composite types is not implemented");
        }
        int count = in.getInt();
        if (count != type.fields().size()) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    "wrong number of columns: " + count + ", expected " + type.fields().size());
        }
        List<@Nullable Object> values = new ArrayList<>();
        for (Composite.Field field : type.fields()) {
            requireType(in.getInt(), field.type(), "column");
            Object value = nested(field.type(), in);
            values.add(
                    value == null
                            ? null
                            : Casts.convert(
                                    value,
                                    field.type().unbounded(),
                                    field.type(),
                                    false,
                                    ZoneOffset.UTC));
        }
        return new RowValue(values);
    }

    private @Nullable Object nested(SqlType type, ByteBuffer in) {
        int length = in.getInt();
        return length == NULL_LENGTH ? null : read(type, slice(in, length));
    }

    /**
     * As in PostgreSQL, only built-in types are compared, since the OIDs of others differ between
     * databases.
     */
    private static void requireType(int oid, SqlType expected, String what) {
        int firstUserOid = 10_000;
        if (oid != expected.oid()
                && StandInTypes.resolve(oid) != expected.oid()
                && Integer.compareUnsigned(oid, firstUserOid) < 0
                && expected.oid() < firstUserOid) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    "binary data has "
                            + what
                            + " type "
                            + oid
                            + " instead of expected "
                            + expected.oid()
                            + " ("
                            + expected.unbounded()
                            + ")");
        }
    }

    /** Reads a number of items, each of which takes at least {@code leastBytes} of what remains. */
    private static int count(ByteBuffer in, int leastBytes) {
        int count = in.getInt();
        if (count < 0 || count > in.remaining() / leastBytes) {
            throw invalid("insufficient data left in message");
        }
        ArrayValues.requireRoom(count, in.remaining());
        return count;
    }

    private static ByteBuffer slice(ByteBuffer in, int length) {
        if (length < 0 || length > in.remaining()) {
            throw invalid("insufficient data left in message");
        }
        ByteBuffer part = in.slice(in.position(), length);
        in.position(in.position() + length);
        return part;
    }

    private static byte[] take(ByteBuffer in, int length) {
        if (length > in.remaining()) {
            throw new BufferUnderflowException();
        }
        byte[] bytes = new byte[length];
        in.get(bytes);
        return bytes;
    }

    private static SqlException invalid(String message) {
        return SqlState.INVALID_BINARY_REPRESENTATION.error(message);
    }
}
