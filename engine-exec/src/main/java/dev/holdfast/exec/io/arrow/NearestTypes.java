package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.sql.Struct;
import java.util.List;
import java.util.Map;
import org.apache.arrow.vector.dictionary.Dictionary;
import org.apache.arrow.vector.dictionary.DictionaryProvider;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.Field;

/** The SQL type that holds the values of an Arrow type, for a file that has no table yet. */
public final class NearestTypes {
    private NearestTypes() {}

    /** A list of plain values is an array, and anything else that is nested is JSON. */
    public static SqlType of(Field field, DictionaryProvider dictionaries) {
        Dictionary dictionary =
                field.getDictionary() == null
                        ? null
                        : dictionaries.lookup(field.getDictionary().getId());
        Field values = dictionary == null ? field : dictionary.getVector().getField();
        return switch (values.getType().getTypeID()) {
            case List, LargeList, FixedSizeList, ListView, LargeListView ->
                    values.getChildren().size() == 1
                            ? listOf(of(values.getChildren().get(0), dictionaries))
                            : SqlType.JSONB;
            case Struct, Map -> SqlType.JSONB;
            default -> of(values.getType());
        };
    }

    public static SqlType listOf(SqlType element) {
        return element.isArray() || element.kind().isJson()
                ? SqlType.JSONB
                : SqlType.arrayOf(element);
    }

    /** For a type that is not nested. */
    public static SqlType of(ArrowType type) {
        ArrowType stored =
                type instanceof ArrowType.ExtensionType extension ? extension.storageType() : type;
        if (stored instanceof ArrowType.Decimal decimal) {
            boolean fits =
                    decimal.getScale() >= 0
                            && decimal.getScale() <= decimal.getPrecision()
                            && decimal.getPrecision() > 0;
            return fits
                    ? new SqlType(TypeKind.NUMERIC, decimal.getPrecision(), decimal.getScale())
                    : SqlType.NUMERIC;
        }
        ColumnDecoder decoder = ColumnDecoders.scalar(stored, SqlType.TEXT);
        return decoder == null ? SqlType.TEXT : decoder.type();
    }
}
