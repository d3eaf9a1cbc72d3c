package dev.holdfast.exec.io.parquet.write;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.DateType;
import org.apache.parquet.format.DecimalType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.IntType;
import org.apache.parquet.format.JsonType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.MicroSeconds;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.StringType;
import org.apache.parquet.format.TimeType;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.TimestampType;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.UUIDType;

/** The Parquet type of each SQL type. One that Parquet cannot hold exactly goes as its text. */
final class StoredType {
    static final int WIDE_BYTES = 16;

    /** The most digits of a decimal of 16 bytes, and that other programs read exactly. */
    private static final int WIDE_DIGITS = 38;

    private StoredType() {}

    /**
     * An optional field. It has the deprecated annotation too, for the readers that know no other.
     */
    static SchemaElement of(String name, SqlType type) {
        SchemaElement field =
                new SchemaElement(name).setRepetition_type(FieldRepetitionType.OPTIONAL);
        TimeUnit micros = TimeUnit.MICROS(new MicroSeconds());
        return switch (type.kind()) {
            case BOOLEAN -> field.setType(Type.BOOLEAN);
            case SMALLINT ->
                    annotate(
                            field,
                            Type.INT32,
                            LogicalType.INTEGER(new IntType((byte) Short.SIZE, true)),
                            ConvertedType.INT_16);
            case INTEGER -> field.setType(Type.INT32);
            case BIGINT -> field.setType(Type.INT64);
            case REAL -> field.setType(Type.FLOAT);
            case DOUBLE -> field.setType(Type.DOUBLE);
            case NUMERIC -> decimal(field, type);
            case BYTEA -> field.setType(Type.BYTE_ARRAY);
            case DATE ->
                    annotate(
                            field,
                            Type.INT32,
                            LogicalType.DATE(new DateType()),
                            ConvertedType.DATE);
            case TIME ->
                    annotate(
                            field,
                            Type.INT64,
                            LogicalType.TIME(new TimeType(false, micros)),
                            ConvertedType.TIME_MICROS);
            case TIMESTAMP, TIMESTAMPTZ ->
                    annotate(
                            field,
                            Type.INT64,
                            LogicalType.TIMESTAMP(
                                    new TimestampType(type.kind() == TypeKind.TIMESTAMPTZ, micros)),
                            ConvertedType.TIMESTAMP_MICROS);
            case UUID ->
                    field.setType(Type.FIXED_LEN_BYTE_ARRAY)
                            .setType_length(WIDE_BYTES)
                            .setLogicalType(LogicalType.UUID(new UUIDType()));
            case JSON, JSONB ->
                    annotate(
                            field,
                            Type.BYTE_ARRAY,
                            LogicalType.JSON(new JsonType()),
                            ConvertedType.JSON);
            default -> text(field);
        };
    }

    private static SchemaElement decimal(SchemaElement field, SqlType type) {
        if (!type.isBounded()
                || type.precision() > WIDE_DIGITS
                || type.scale() < 0
                || type.scale() > type.precision()) {
            return text(field);
        }
        if (!type.isScaledLong()) {
            field.setType_length(WIDE_BYTES);
        }
        return annotate(
                field.setPrecision(type.precision()).setScale(type.scale()),
                type.isScaledLong() ? Type.INT64 : Type.FIXED_LEN_BYTE_ARRAY,
                LogicalType.DECIMAL(new DecimalType(type.scale(), type.precision())),
                ConvertedType.DECIMAL);
    }

    private static SchemaElement text(SchemaElement field) {
        return annotate(
                field, Type.BYTE_ARRAY, LogicalType.STRING(new StringType()), ConvertedType.UTF8);
    }

    private static SchemaElement annotate(
            SchemaElement field, Type physical, LogicalType logical, ConvertedType converted) {
        return field.setType(physical).setLogicalType(logical).setConverted_type(converted);
    }
}
