package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Vector;
import java.util.ArrayList;
import java.util.List;
import org.apache.arrow.vector.FieldVector;
import org.jspecify.annotations.Nullable;

/** Reads List and LargeList as arrays. */
final class ListDecoder extends ColumnDecoder {
    private final ColumnDecoder elementDecoder;
    private final Vector elements;
    private final int offsetWidth;
    private long offsets;
    private int elementCount;

    ListDecoder(ColumnDecoder elementDecoder, int offsetWidth, Arena arena) {
        super(SqlType.arrayOf(elementDecoder.type()));
        this.elementDecoder = elementDecoder;
        this.elements = arena.vector(elementDecoder.type());
        this.offsetWidth = offsetWidth;
    }

    @Override
    void loadValues(FieldVector source, int rows) {
        offsets = address(source.getOffsetBuffer(), (rows + 1L) * offsetWidth);
        FieldVector child = source.getChildrenFromFields().get(0);
        elementCount = child.getValueCount();
        elementDecoder.load(child, elementCount);
    }

    @Override
    void decodeValues(int from, int count, Vector target, Faults faults) {
        List<SqlException> errors = new ArrayList<>();
        Faults elementFaults = (index, error) -> errors.add(error);
        for (int row = 0; row < count; row++) {
            if (target.isNull(row)) {
                target.setNull(row);
                continue;
            }
            long start = offset(offsets, offsetWidth, from + row);
            long end = offset(offsets, offsetWidth, from + row + 1);
            if (start < 0 || end < start || end > elementCount) {
                throw malformed("its offsets point outside its elements");
            }
            errors.clear();
            int length = (int) (end - start);
            elementDecoder.decode((int) start, length, elements, elementFaults);
            List<@Nullable Object> values = new ArrayList<>(length);
            for (int i = 0; i < length; i++) {
                values.add(elements.get(i));
            }
            target.set(row, values);
            if (!errors.isEmpty()) {
                faults.add(row, errors.get(0));
            }
        }
    }
}
