package dev.holdfast.spark.input;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.arrow.ArrowBatchSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.arrow.vector.BaseVariableWidthVector;
import org.apache.arrow.vector.BigIntVector;
import org.apache.arrow.vector.BitVector;
import org.apache.arrow.vector.DateDayVector;
import org.apache.arrow.vector.DecimalVector;
import org.apache.arrow.vector.DurationVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.Float4Vector;
import org.apache.arrow.vector.Float8Vector;
import org.apache.arrow.vector.IntVector;
import org.apache.arrow.vector.IntervalYearVector;
import org.apache.arrow.vector.SmallIntVector;
import org.apache.arrow.vector.TimeNanoVector;
import org.apache.arrow.vector.TimeStampVector;
import org.apache.arrow.vector.TinyIntVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.complex.ListVector;
import org.apache.arrow.vector.complex.MapVector;
import org.apache.arrow.vector.complex.StructVector;
import org.apache.arrow.vector.dictionary.DictionaryProvider;
import org.apache.arrow.vector.types.TimeUnit;
import org.apache.arrow.vector.types.Types.MinorType;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.FieldType;
import org.apache.arrow.vector.types.pojo.Schema;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.YearMonthIntervalType;

/**
 * A DataFrame's rows as Arrow batches, value for value. So they reach their columns by the same
 * conversions as those of an Arrow or a Parquet file, and by none of Spark's.
 */
final class FrameBatches implements ArrowBatchSource {
    /** A batch of long values ends early, at about this size. */
    private static final int FULL_BYTES = 4 << 20;

    private static final int ROWS_BETWEEN_WEIGHINGS = 64;

    /** Writes one value, which is not NULL. */
    private interface Writer {
        void write(int index, SpecializedGetters source, int ordinal);
    }

    private final Iterator<InternalRow> rows;
    private final VectorSchemaRoot root;
    private final int[] ordinals;
    private final Writer[] writers;

    /** {@code columns} are those of the fields that are wanted, by their places. */
    FrameBatches(
            Iterator<InternalRow> rows,
            StructType schema,
            Map<Integer, ColumnDef> columns,
            ReadContext context) {
        List<Field> fields = new ArrayList<>();
        columns.forEach(
                (place, column) ->
                        fields.add(field(column.name(), schema.fields()[place].dataType())));
        this.rows = rows;
        this.root = VectorSchemaRoot.create(new Schema(fields), context.vectors().allocator());
        context.arena().onClose(root::close);
        this.ordinals = columns.keySet().stream().mapToInt(Integer::intValue).toArray();
        this.writers = new Writer[ordinals.length];
        Arrays.setAll(
                writers, i -> writer(root.getVector(i), schema.fields()[ordinals[i]].dataType()));
    }

    @Override
    public VectorSchemaRoot root() {
        return root;
    }

    @Override
    public DictionaryProvider dictionaries() {
        return new DictionaryProvider.MapDictionaryProvider();
    }

    @Override
    public boolean load(long number) {
        root.getFieldVectors().forEach(FieldVector::reset);
        int size = 0;
        while (size < Batch.DEFAULT_ROWS && !isFull(size) && rows.hasNext()) {
            InternalRow row = rows.next();
            for (int i = 0; i < writers.length; i++) {
                write(writers[i], size, row, ordinals[i]);
            }
            size++;
        }
        root.setRowCount(size);
        return size > 0;
    }

    private boolean isFull(int size) {
        if (size == 0 || size % ROWS_BETWEEN_WEIGHINGS != 0) {
            return false;
        }
        root.setRowCount(size);
        return root.getFieldVectors().stream()
                .anyMatch(vector -> vector.getBufferSize() > FULL_BYTES);
    }

    /** A value that is not written stays NULL. */
    private static void write(Writer writer, int index, SpecializedGetters source, int ordinal) {
        if (!source.isNullAt(ordinal)) {
            writer.write(index, source, ordinal);
        }
    }

    private static Field field(String name, DataType type) {
        if (type instanceof ArrayType array) {
            return new Field(
                    name,
                    FieldType.nullable(ArrowType.List.INSTANCE),
                    List.of(field("element", array.elementType())));
        } else if (type instanceof StructType struct) {
            return new Field(
                    name,
                    FieldType.nullable(ArrowType.Struct.INSTANCE),
                    Arrays.stream(struct.fields())
                            .map(part -> field(part.name(), part.dataType()))
                            .toList());
        } else if (type instanceof MapType map) {
            Field key = field(MapVector.KEY_NAME, map.keyType());
            List<Field> parts =
                    List.of(
                            new Field(
                                    key.getName(),
                                    FieldType.notNullable(key.getType()),
                                    key.getChildren()),
                            field(MapVector.VALUE_NAME, map.valueType()));
            return new Field(
                    name,
                    FieldType.nullable(new ArrowType.Map(false)),
                    List.of(
                            new Field(
                                    MapVector.DATA_VECTOR_NAME,
                                    FieldType.notNullable(ArrowType.Struct.INSTANCE),
                                    parts)));
        }
        return Field.nullable(name, scalar(name, type));
    }

    private static ArrowType scalar(String name, DataType type) {
        if (type instanceof DecimalType decimal) {
            return new ArrowType.Decimal(decimal.precision(), decimal.scale(), 128);
        } else if (type instanceof StringType) {
            return ArrowType.Utf8.INSTANCE;
        } else if (type instanceof DayTimeIntervalType) {
            return new ArrowType.Duration(TimeUnit.MICROSECOND);
        } else if (type instanceof YearMonthIntervalType) {
            return MinorType.INTERVALYEAR.getType();
        }
        return switch (type.typeName().replaceFirst("\\(.*", "")) {
            case "void" -> ArrowType.Null.INSTANCE;
            case "boolean" -> MinorType.BIT.getType();
            case "byte" -> MinorType.TINYINT.getType();
            case "short" -> MinorType.SMALLINT.getType();
            case "integer" -> MinorType.INT.getType();
            case "long" -> MinorType.BIGINT.getType();
            case "float" -> MinorType.FLOAT4.getType();
            case "double" -> MinorType.FLOAT8.getType();
            case "binary" -> MinorType.VARBINARY.getType();
            case "date" -> MinorType.DATEDAY.getType();
            case "time" -> MinorType.TIMENANO.getType();
            case "timestamp" -> new ArrowType.Timestamp(TimeUnit.MICROSECOND, "UTC");
            case "timestamp_ntz" -> MinorType.TIMESTAMPMICRO.getType();
            default ->
                    throw SqlState.FEATURE_NOT_SUPPORTED
                            .error(
                                    "field \""
                                            + name
                                            + "\" is of Spark's type "
                                            + type.sql()
                                            + ", which is not supported")
                            .withHint("Cast it to a string.");
        };
    }

    private static Writer writer(FieldVector vector, DataType type) {
        return switch (vector.getMinorType()) {
            case NULL -> (index, source, at) -> {};
            case BIT ->
                    (index, source, at) ->
                            ((BitVector) vector).setSafe(index, source.getBoolean(at) ? 1 : 0);
            case TINYINT ->
                    (index, source, at) ->
                            ((TinyIntVector) vector).setSafe(index, source.getByte(at));
            case SMALLINT ->
                    (index, source, at) ->
                            ((SmallIntVector) vector).setSafe(index, source.getShort(at));
            case INT ->
                    (index, source, at) -> ((IntVector) vector).setSafe(index, source.getInt(at));
            case BIGINT ->
                    (index, source, at) ->
                            ((BigIntVector) vector).setSafe(index, source.getLong(at));
            case FLOAT4 ->
                    (index, source, at) ->
                            ((Float4Vector) vector).setSafe(index, source.getFloat(at));
            case FLOAT8 ->
                    (index, source, at) ->
                            ((Float8Vector) vector).setSafe(index, source.getDouble(at));
            case VARCHAR ->
                    (index, source, at) ->
                            ((BaseVariableWidthVector) vector)
                                    .setSafe(index, source.getUTF8String(at).getBytes());
            case VARBINARY ->
                    (index, source, at) ->
                            ((BaseVariableWidthVector) vector).setSafe(index, source.getBinary(at));
            case DATEDAY ->
                    (index, source, at) ->
                            ((DateDayVector) vector).setSafe(index, source.getInt(at));
            case TIMENANO ->
                    (index, source, at) ->
                            ((TimeNanoVector) vector).setSafe(index, source.getLong(at));
            case TIMESTAMPMICRO, TIMESTAMPMICROTZ ->
                    (index, source, at) ->
                            ((TimeStampVector) vector).setSafe(index, source.getLong(at));
            case DURATION ->
                    (index, source, at) ->
                            ((DurationVector) vector).setSafe(index, source.getLong(at));
            case INTERVALYEAR ->
                    (index, source, at) ->
                            ((IntervalYearVector) vector).setSafe(index, source.getInt(at));
            case DECIMAL -> decimalWriter((DecimalVector) vector);
            case LIST -> listWriter((ListVector) vector, (ArrayType) type);
            case MAP -> mapWriter((MapVector) vector, (MapType) type);
            case STRUCT -> structWriter((StructVector) vector, (StructType) type);
            default -> throw new IllegalArgumentException(vector.getMinorType().name());
        };
    }

    private static Writer decimalWriter(DecimalVector vector) {
        int precision = vector.getPrecision();
        int scale = vector.getScale();
        return precision <= SqlType.SCALED_LONG_DIGITS
                ? (index, source, at) ->
                        vector.setSafe(
                                index, source.getDecimal(at, precision, scale).toUnscaledLong())
                : (index, source, at) ->
                        vector.setSafe(
                                index,
                                source.getDecimal(at, precision, scale)
                                        .toJavaBigDecimal()
                                        .setScale(scale));
    }

    private static Writer listWriter(ListVector vector, ArrayType type) {
        Writer elements = writer(vector.getDataVector(), type.elementType());
        return (index, source, at) -> {
            ArrayData array = source.getArray(at);
            int first = vector.startNewValue(index);
            for (int i = 0; i < array.numElements(); i++) {
                write(elements, first + i, array, i);
            }
            vector.endValue(index, array.numElements());
        };
    }

    private static Writer mapWriter(MapVector vector, MapType type) {
        StructVector entries = (StructVector) vector.getDataVector();
        Writer keys = writer(entries.getChildrenFromFields().get(0), type.keyType());
        Writer values = writer(entries.getChildrenFromFields().get(1), type.valueType());
        return (index, source, at) -> {
            MapData map = source.getMap(at);
            int first = vector.startNewValue(index);
            for (int i = 0; i < map.numElements(); i++) {
                entries.setIndexDefined(first + i);
                write(keys, first + i, map.keyArray(), i);
                write(values, first + i, map.valueArray(), i);
            }
            vector.endValue(index, map.numElements());
        };
    }

    private static Writer structWriter(StructVector vector, StructType type) {
        Writer[] parts = new Writer[type.size()];
        Arrays.setAll(
                parts,
                i -> writer(vector.getChildrenFromFields().get(i), type.fields()[i].dataType()));
        return (index, source, at) -> {
            InternalRow struct = source.getStruct(at, parts.length);
            vector.setIndexDefined(index);
            for (int i = 0; i < parts.length; i++) {
                write(parts[i], index, struct, i);
            }
        };
    }
}
