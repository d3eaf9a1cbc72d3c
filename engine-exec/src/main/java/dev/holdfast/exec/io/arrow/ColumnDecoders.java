package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.io.Utf8;
import java.sql.Date;
import java.sql.Struct;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.arrow.flatbuf.Decimal;
import org.apache.arrow.flatbuf.Int;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.dictionary.Dictionary;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.Field;
import org.jspecify.annotations.Nullable;

/** Picks the decoder for an Arrow field. */
record ColumnDecoders(ArrowBatchSource source, Arena arena) {
    /** Null if no SQL type is near the field's. */
    @Nullable ColumnDecoder of(Field field, SqlType columnType) {
        // A domain's rules are for the pipeline to check.
        SqlType wanted = columnType.base();
        if (field.getDictionary() == null || !(field.getType() instanceof ArrowType.Int index)) {
            return plain(field, wanted);
        }
        ColumnDecoder entries = plain(dictionary(field).getField(), wanted);
        return entries == null
                ? null
                : new DictionaryDecoder(
                        index,
                        () -> source.dictionaryParts(field.getDictionary().getId()),
                        entries,
                        arena);
    }

    private @Nullable ColumnDecoder plain(Field field, SqlType wanted) {
        ArrowType type =
                field.getType() instanceof ArrowType.ExtensionType extension
                        ? extension.storageType()
                        : field.getType();
        return switch (type.getTypeID()) {
            case List, LargeList, FixedSizeList, ListView, LargeListView ->
                    field.getChildren().size() != 1
                            ? null
                            : wanted.kind().isJson()
                                    ? json(type, field.getChildren())
                                    : list(type, field.getChildren().get(0), wanted);
            case Struct -> wanted.kind().isJson() ? json(type, field.getChildren()) : null;
            case Map ->
                    wanted.kind().isJson()
                            ? json(type, field.getChildren().get(0).getChildren())
                            : null;

            default -> scalar(type, wanted);
        };
    }

    /** Null if the type is nested, or no SQL type is near it. */
    static @Nullable ColumnDecoder scalar(ArrowType type, SqlType wanted) {
        return switch (type.getTypeID()) {
            case Null -> FixedDecoder.verbatim(wanted);
            case Bool -> FixedDecoder.verbatim(SqlType.BOOLEAN);
            case Int ->
                    type.equals(new ArrowType.Int(Long.SIZE, false)) && wanted.kind().isInteger()
                            ? NumberDecoders.unsignedAsBigint()
                            : NumberDecoders.integer((ArrowType.Int) type);
            case FloatingPoint -> NumberDecoders.floating((ArrowType.FloatingPoint) type);
            case Decimal -> NumberDecoders.decimal((ArrowType.Decimal) type, wanted);
            case Utf8 -> new BytesDecoder(SqlType.TEXT, Integer.BYTES);
            case LargeUtf8 -> new BytesDecoder(SqlType.TEXT, Long.BYTES);
            case Utf8View -> new ViewDecoder(SqlType.TEXT);
            case Binary -> new BytesDecoder(SqlType.BYTEA, Integer.BYTES);
            case LargeBinary -> new BytesDecoder(SqlType.BYTEA, Long.BYTES);
            case BinaryView -> new ViewDecoder(SqlType.BYTEA);
            case FixedSizeBinary ->
                    fixedBytes(((ArrowType.FixedSizeBinary) type).getByteWidth(), wanted);
            case Date -> TimeDecoders.date((ArrowType.Date) type);
            case Time -> TimeDecoders.time((ArrowType.Time) type);
            case Timestamp -> TimeDecoders.timestamp((ArrowType.Timestamp) type);
            case Duration -> TimeDecoders.duration((ArrowType.Duration) type);
            case Interval -> TimeDecoders.interval((ArrowType.Interval) type);
            default -> null;
        };
    }

    private @Nullable ColumnDecoder list(ArrowType type, Field element, SqlType wanted) {
        ColumnDecoder elements = wanted.isArray() ? of(element, wanted.element()) : null;
        return elements == null ? null : new ListDecoder(type, elements, arena);
    }

    private @Nullable ColumnDecoder json(ArrowType type, List<Field> parts) {
        List<ColumnDecoder> decoders = new ArrayList<>();
        for (Field part : parts) {
            ColumnDecoder decoder = of(part, SqlType.JSON);
            if (decoder == null) {
                return null;
            }
            decoders.add(decoder);
        }
        return new JsonDecoder(type, parts.stream().map(Field::getName).toList(), decoders, arena);
    }

    private static @Nullable ColumnDecoder fixedBytes(int width, SqlType wanted) {
        if (width == SqlType.UUID.layout().width() && wanted.kind() != TypeKind.BYTEA) {
            return FixedDecoder.verbatim(SqlType.UUID);
        }
        return width < 0 || width > Integer.MAX_VALUE / Byte.SIZE
                ? null
                : new FixedDecoder(
                        SqlType.BYTEA,
                        width * Byte.SIZE,
                        (at, target, row) -> Memory.copy(at, target.openBytes(row, width), width));
    }

    private FieldVector dictionary(Field field) {
        Dictionary dictionary = source.dictionaries().lookup(field.getDictionary().getId());
        if (dictionary == null) {
            throw SqlState.INVALID_PARAMETER_VALUE
                    .error("the dictionary of Arrow field \"" + field.getName() + "\" is missing")
                    .withHint(
                            "Dictionaries come with an ArrowReader, not with a VectorSchemaRoot.");
        }
        return dictionary.getVector();
    }
}
