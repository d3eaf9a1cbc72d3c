package dev.holdfast.exec.io.ipc;

import dev.holdfast.core.error.SqlState;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import org.apache.arrow.flatbuf.Decimal;
import org.apache.arrow.flatbuf.Int;
import org.apache.arrow.flatbuf.Type;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.DictionaryEncoding;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.FieldType;

/**
 * The fields that a schema message describes. Arrow's own conversion follows whatever cycles and
 * counts the message has, and refuses decimals of 32 and 64 bits. An extension type is read as the
 * type that stores it.
 *
 * @param fields those that have a dictionary have the type of its indexes
 * @param dictionaries the field of each dictionary's entries, by id
 */
record IpcSchema(List<Field> fields, Map<Long, Field> dictionaries) {
    private static final int MAX_DEPTH = 64;
    private static final int MAX_FIELDS = 10_000;
    private static final int MAX_NAME_BYTES = 1024;

    static IpcSchema of(org.apache.arrow.flatbuf.Schema schema) throws IOException {
        Conversion conversion = new Conversion();
        return new IpcSchema(
                conversion.fields(schema.fieldsLength(), schema::fields, 0),
                conversion.dictionaries);
    }

    private static final class Conversion {
        final Map<Long, Field> dictionaries = new HashMap<>();
        private int total;

        List<Field> fields(int count, IntFunction<org.apache.arrow.flatbuf.Field> at, int depth)
                throws IOException {
            if (count < 0 || count > MAX_FIELDS - total || depth > MAX_DEPTH) {
                throw new IOException(
                        "its schema has more than "
                                + MAX_FIELDS
                                + " fields or "
                                + MAX_DEPTH
                                + " levels");
            }
            total += count;
            List<Field> fields = new ArrayList<>();
            for (int i = 0; i < count; i++) {
                fields.add(field(at.apply(i), depth));
            }
            return fields;
        }

        private Field field(org.apache.arrow.flatbuf.Field stored, int depth) throws IOException {
            ByteBuffer nameBytes = stored.nameAsByteBuffer();
            if (nameBytes != null && nameBytes.remaining() > MAX_NAME_BYTES) {
                throw new IOException("a field's name is longer than " + MAX_NAME_BYTES + " bytes");
            }
            String name = Objects.requireNonNullElse(stored.name(), "");
            List<Field> children = fields(stored.childrenLength(), stored::children, depth + 1);
            Field values =
                    new Field(name, new FieldType(stored.nullable(), type(stored), null), children);
            org.apache.arrow.flatbuf.DictionaryEncoding encoding = stored.dictionary();
            if (encoding == null) {
                return values;
            }
            Field shared = dictionaries.putIfAbsent(encoding.id(), values);
            if (shared != null
                    && !(shared.getType().equals(values.getType())
                            && shared.getChildren().equals(children))) {
                throw new IOException("fields of different types share a dictionary");
            }
            Int index = encoding.indexType();
            ArrowType.Int indexType =
                    index == null
                            ? new ArrowType.Int(Integer.SIZE, true)
                            : new ArrowType.Int(index.bitWidth(), index.isSigned());
            return new Field(
                    name,
                    new FieldType(
                            stored.nullable(),
                            indexType,
                            new DictionaryEncoding(encoding.id(), false, indexType)),
                    List.of());
        }

        private static ArrowType type(org.apache.arrow.flatbuf.Field stored) throws IOException {
            if (stored.typeType() == Type.Union) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "Arrow field \"" + stored.name() + "\" is a union, which is not supported");
            }
            if (stored.typeType() != Type.Decimal) {
                return ArrowType.getTypeForField(stored);
            }
            Decimal decimal = (Decimal) IpcInput.present(stored.type(new Decimal()));
            if (!List.of(32, 64, 128, 256).contains(decimal.bitWidth())) {
                throw new IOException("a decimal has " + decimal.bitWidth() + " bits");
            }
            return new ArrowType.Decimal(decimal.precision(), decimal.scale(), decimal.bitWidth());
        }
    }
}
