package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Vector;
import java.util.ArrayList;
import java.util.List;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.jspecify.annotations.Nullable;

/** Reads lists of any kind as arrays. */
final class ListDecoder extends ColumnDecoder {
    private final ColumnDecoder elementDecoder;
    private final Vector elements;
    private final ListBounds bounds;

    ListDecoder(ArrowType type, ColumnDecoder elementDecoder, Arena arena) {
        super(SqlType.arrayOf(elementDecoder.type()));
        this.elementDecoder = elementDecoder;
        this.elements = arena.vector(elementDecoder.type());
        this.bounds = new ListBounds(type, this);
    }

    @Override
    void loadValues(FieldVector source, int rows) {
        FieldVector child = bounds.load(source, rows);
        elementDecoder.load(child, child.getValueCount());
    }

    @Override
    void decodeValues(int from, int count, Vector target, Faults faults) {
        List<SqlException> errors = new ArrayList<>();
        Faults elementFaults =
                (index, error) -> {
                    if (errors.isEmpty()) {
                        errors.add(error);
                    }
                };
        for (int row = 0; row < count; row++) {
            if (target.isNull(row)) {
                target.setNull(row);
                continue;
            }
            bounds.find(from + row);
            errors.clear();
            elementDecoder.decode(bounds.start, bounds.length, elements, elementFaults);
            List<@Nullable Object> values = new ArrayList<>(bounds.length);
            for (int i = 0; i < bounds.length; i++) {
                values.add(elements.get(i));
            }
            target.set(row, values);
            if (!errors.isEmpty()) {
                faults.add(row, errors.get(0));
            }
        }
    }
}
