package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.JsonText;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Vector;
import java.util.ArrayList;
import java.util.List;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.jspecify.annotations.Nullable;

/** Reads a list as a JSON array, and a struct or a map as a JSON object. */
final class JsonDecoder extends ColumnDecoder {
    /** One value is put together on the heap. */
    private static final long MAX_LENGTH = Runtime.getRuntime().maxMemory() / 32;

    private final boolean isMap;

    /** Null for a struct. */
    private final @Nullable ListBounds bounds;

    /** Of a struct's fields, of a list's elements, or of a map's keys and values. */
    private final List<ColumnDecoder> parts;

    private final List<String> names;
    private final List<Vector> scratch;

    JsonDecoder(ArrowType type, List<String> names, List<ColumnDecoder> parts, Arena arena) {
        super(SqlType.JSON);
        this.isMap = type instanceof ArrowType.Map;
        this.bounds = type instanceof ArrowType.Struct ? null : new ListBounds(type, this);
        this.names = names;
        this.parts = parts;
        this.scratch = parts.stream().map(part -> arena.vector(part.type())).toList();
    }

    @Override
    void loadValues(FieldVector source, int rows) {
        FieldVector holder = bounds == null ? source : bounds.load(source, rows);
        List<FieldVector> children =
                bounds == null || isMap ? holder.getChildrenFromFields() : List.of(holder);
        if (children.size() != parts.size()) {
            throw malformed("its fields do not have distinct names");
        }
        for (int i = 0; i < parts.size(); i++) {
            parts.get(i).load(children.get(i), bounds == null ? rows : holder.getValueCount());
        }
    }

    @Override
    void decodeValues(int from, int count, Vector target, Faults faults) {
        List<SqlException> errors = new ArrayList<>();
        Faults partFaults =
                (index, error) -> {
                    if (errors.isEmpty()) {
                        errors.add(error);
                    }
                };
        for (int row = 0; row < count; row++) {
            errors.clear();
            if (target.isNull(row)) {
                target.setNull(row);
            } else {
                target.set(
                        row,
                        bounds == null
                                ? struct(from + row, partFaults)
                                : entries(bounds, from + row, partFaults));
            }
            if (!errors.isEmpty()) {
                faults.add(row, errors.get(0));
            }
        }
    }

    private String struct(int row, Faults faults) {
        StringBuilder json = new StringBuilder("{");
        for (int i = 0; i < parts.size(); i++) {
            json.append(i == 0 ? "" : ", ").append(JsonText.format(names.get(i))).append(": ");
            append(json, i, row, false, faults);
        }
        return json.append('}').toString();
    }

    private String entries(ListBounds list, int row, Faults faults) {
        list.find(row);
        StringBuilder json = new StringBuilder(isMap ? "{" : "[");
        for (int i = 0; i < list.length; i++) {
            append(json.append(i == 0 ? "" : ", "), 0, list.start + i, isMap, faults);
            if (isMap) {
                append(json.append(": "), 1, list.start + i, false, faults);
            }
        }
        return json.append(isMap ? '}' : ']').toString();
    }

    private void append(StringBuilder json, int part, int row, boolean asKey, Faults faults) {
        Vector one = scratch.get(part);
        parts.get(part).decode(row, 1, one, faults);
        json.append(ValueConverter.json(one.type(), one.get(0), asKey));
        if (json.length() > MAX_LENGTH) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                    "an Arrow value is longer as JSON than "
                            + MAX_LENGTH
                            + " characters, the limit with this Java heap");
        }
    }
}
