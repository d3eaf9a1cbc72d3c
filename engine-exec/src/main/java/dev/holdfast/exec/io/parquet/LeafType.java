package dev.holdfast.exec.io.parquet;

import static dev.holdfast.exec.io.parquet.page.MalformedParquet.required;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.io.parquet.page.MalformedParquet;
import dev.holdfast.exec.io.parquet.page.PhysicalValues;
import org.apache.arrow.vector.types.DateUnit;
import org.apache.arrow.vector.types.FloatingPointPrecision;
import org.apache.arrow.vector.types.IntervalUnit;
import org.apache.arrow.vector.types.TimeUnit;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.jspecify.annotations.Nullable;

/**
 * The Arrow type as which the values of a column are read.
 *
 * @param width the bytes of a value in Arrow's layout, if they are rearranged to a fixed width
 */
record LeafType(ArrowType arrow, Rearrangement rearrangement, int width) {
    private static final int MAX_FIXED_BYTES = 16 << 20;
    private static final int MAX_DECIMAL_DIGITS = 1000;
    private static final int UUID_BYTES = 16;
    private static final int INT96_BYTES = 12;
    private static final int INTERVAL_BYTES = 12;

    private LeafType(ArrowType arrow) {
        this(arrow, Rearrangement.NONE, 0);
    }

    /**
     * {@code wanted} settles what the file leaves open: whether bytes are text, and a timestamp's
     * zone.
     */
    static LeafType of(SchemaElement field, SqlType wanted) {
        LogicalType logical = field.logicalType;
        LeafType type = logical == null || !logical.isSet() ? null : ofLogical(field, logical);
        if (type == null && field.converted_type != null) {
            type = ofConverted(field, field.converted_type, wanted);
        }
        return type != null ? type : ofPhysical(field, wanted);
    }

    static boolean isJson(SchemaElement field) {
        return field.converted_type == ConvertedType.JSON
                || (field.logicalType != null && field.logicalType.isSetJSON());
    }

    static boolean isUuid(SchemaElement field) {
        return field.logicalType != null && field.logicalType.isSetUUID();
    }

    static int physicalWidth(SchemaElement field) {
        return switch (field.type) {
            case BOOLEAN -> 1;
            case INT32, FLOAT -> Integer.BYTES;
            case INT64, DOUBLE -> Long.BYTES;
            case INT96 -> INT96_BYTES;
            case BYTE_ARRAY -> PhysicalValues.VARIABLE;
            case FIXED_LEN_BYTE_ARRAY -> {
                if (field.type_length <= 0 || field.type_length > MAX_FIXED_BYTES) {
                    throw new MalformedParquet("a fixed length is not from 1 byte to 16 MB");
                }
                yield field.type_length;
            }
        };
    }

    private static @Nullable LeafType ofLogical(SchemaElement field, LogicalType type) {
        return switch (type.getSetField()) {
            case STRING, ENUM, JSON -> bytes(field, ArrowType.Utf8.INSTANCE);
            case BSON, GEOMETRY, GEOGRAPHY -> bytes(field, ArrowType.Binary.INSTANCE);
            case DECIMAL -> decimal(field, type.getDECIMAL().precision, type.getDECIMAL().scale);
            case DATE -> date(field);
            case TIME -> time(field, unit(type.getTIME().unit));
            case TIMESTAMP ->
                    timestamp(
                            field,
                            unit(type.getTIMESTAMP().unit),
                            type.getTIMESTAMP().isAdjustedToUTC);
            case INTEGER ->
                    integer(
                            field,
                            type.getINTEGER().isSigned
                                    || type.getINTEGER().bitWidth < Integer.SIZE);
            case UNKNOWN -> new LeafType(ArrowType.Null.INSTANCE);
            case UUID -> {
                requireFixed(field, UUID_BYTES);
                yield new LeafType(new ArrowType.FixedSizeBinary(UUID_BYTES));
            }
            case FLOAT16 -> {
                requireFixed(field, Short.BYTES);
                yield floating(FloatingPointPrecision.HALF);
            }
            default -> null;
        };
    }

    /** The annotations that logical types have replaced. */
    private static @Nullable LeafType ofConverted(
            SchemaElement field, ConvertedType type, SqlType wanted) {
        return switch (type) {
            case UTF8, ENUM, JSON -> bytes(field, ArrowType.Utf8.INSTANCE);
            case BSON -> bytes(field, ArrowType.Binary.INSTANCE);
            case DECIMAL -> decimal(field, field.precision, field.scale);
            case DATE -> date(field);
            case TIME_MILLIS -> time(field, TimeUnit.MILLISECOND);
            case TIME_MICROS -> time(field, TimeUnit.MICROSECOND);
            case TIMESTAMP_MILLIS ->
                    timestamp(field, TimeUnit.MILLISECOND, wanted.kind() == TypeKind.TIMESTAMPTZ);
            case TIMESTAMP_MICROS ->
                    timestamp(field, TimeUnit.MICROSECOND, wanted.kind() == TypeKind.TIMESTAMPTZ);
            case INT_8, INT_16, INT_32, INT_64, UINT_8, UINT_16 -> integer(field, true);
            case UINT_32, UINT_64 -> integer(field, false);
            case INTERVAL -> {
                requireFixed(field, INTERVAL_BYTES);
                yield new LeafType(
                        new ArrowType.Interval(IntervalUnit.MONTH_DAY_NANO),
                        Rearrangement.INTERVAL,
                        2 * Long.BYTES);
            }
            default -> null;
        };
    }

    private static LeafType ofPhysical(SchemaElement field, SqlType wanted) {
        return switch (field.type) {
            case BOOLEAN -> new LeafType(ArrowType.Bool.INSTANCE, Rearrangement.BYTES_TO_BITS, 0);
            case INT32, INT64 -> integer(field, true);
            case FLOAT -> floating(FloatingPointPrecision.SINGLE);
            case DOUBLE -> floating(FloatingPointPrecision.DOUBLE);
            case INT96 ->
                    new LeafType(
                            new ArrowType.Timestamp(
                                    TimeUnit.MICROSECOND,
                                    wanted.kind() == TypeKind.TIMESTAMPTZ ? "UTC" : null),
                            Rearrangement.INT96,
                            Long.BYTES);
            // Impala and Hive do not mark their text.
            case BYTE_ARRAY, FIXED_LEN_BYTE_ARRAY ->
                    wanted.kind() == TypeKind.UUID && physicalWidth(field) == UUID_BYTES
                            ? new LeafType(new ArrowType.FixedSizeBinary(UUID_BYTES))
                            : bytes(
                                    field,
                                    wanted.kind() == TypeKind.BYTEA
                                            ? ArrowType.Binary.INSTANCE
                                            : ArrowType.Utf8.INSTANCE);
        };
    }

    private static LeafType bytes(SchemaElement field, ArrowType arrow) {
        require(field.type == Type.BYTE_ARRAY || field.type == Type.FIXED_LEN_BYTE_ARRAY);
        return new LeafType(
                arrow,
                field.type == Type.BYTE_ARRAY
                        ? Rearrangement.NONE
                        : Rearrangement.FIXED_TO_VARIABLE,
                0);
    }

    /** The narrow integers are stored in 32 bits, and are read as that. */
    private static LeafType integer(SchemaElement field, boolean signed) {
        require(field.type == Type.INT32 || field.type == Type.INT64);
        return new LeafType(new ArrowType.Int(physicalWidth(field) * Byte.SIZE, signed));
    }

    private static LeafType floating(FloatingPointPrecision precision) {
        return new LeafType(new ArrowType.FloatingPoint(precision));
    }

    private static LeafType decimal(SchemaElement field, int precision, int scale) {
        if (precision < 1 || precision > MAX_DECIMAL_DIGITS || scale < 0 || scale > precision) {
            throw new MalformedParquet(
                    "a decimal has precision " + precision + " and scale " + scale);
        }
        if (field.type == Type.INT32 || field.type == Type.INT64) {
            return new LeafType(
                    new ArrowType.Decimal(precision, scale, Long.SIZE),
                    field.type == Type.INT32 ? Rearrangement.INT_TO_LONG : Rearrangement.NONE,
                    Long.BYTES);
        }
        require(field.type == Type.BYTE_ARRAY || field.type == Type.FIXED_LEN_BYTE_ARRAY);
        int words = (precision - 1) / SqlType.SCALED_LONG_DIGITS + 1;
        return new LeafType(
                new ArrowType.Decimal(precision, scale, words * Long.SIZE),
                Rearrangement.BIG_ENDIAN,
                words * Long.BYTES);
    }

    private static LeafType date(SchemaElement field) {
        require(field.type == Type.INT32);
        return new LeafType(new ArrowType.Date(DateUnit.DAY));
    }

    private static LeafType time(SchemaElement field, TimeUnit unit) {
        require(field.type == (unit == TimeUnit.MILLISECOND ? Type.INT32 : Type.INT64));
        return new LeafType(new ArrowType.Time(unit, physicalWidth(field) * Byte.SIZE));
    }

    private static LeafType timestamp(SchemaElement field, TimeUnit unit, boolean instant) {
        require(field.type == Type.INT64);
        return new LeafType(new ArrowType.Timestamp(unit, instant ? "UTC" : null));
    }

    private static TimeUnit unit(org.apache.parquet.format.TimeUnit unit) {
        return switch (required(unit.getSetField(), "a unit of time")) {
            case MILLIS -> TimeUnit.MILLISECOND;
            case MICROS -> TimeUnit.MICROSECOND;
            case NANOS -> TimeUnit.NANOSECOND;
        };
    }

    private static void requireFixed(SchemaElement field, int length) {
        require(field.type == Type.FIXED_LEN_BYTE_ARRAY && field.type_length == length);
    }

    /** The widths that unchecked reads rely on follow from this. */
    private static void require(boolean suitsPhysicalType) {
        if (!suitsPhysicalType) {
            throw new MalformedParquet("a logical type does not suit its physical type");
        }
    }
}
