package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.error.SqlState;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.complex.LargeListViewVector;
import org.apache.arrow.vector.complex.ListViewVector;
import org.apache.arrow.vector.types.pojo.ArrowType;

/** Where the elements of each row lie, in any of Arrow's kinds of list, or in a map. */
final class ListBounds {
    /** The elements of one row are gathered on the heap. */
    private static final long MAX_ELEMENTS = Runtime.getRuntime().maxMemory() / 256;

    private final ColumnDecoder owner;
    private final int fixedSize;
    private final int width;
    private long offsets;
    private long sizes;
    private int elementCount;

    /** The first element of the row that was last found, and how many it has. */
    int start;

    int length;

    ListBounds(ArrowType type, ColumnDecoder owner) {
        this.owner = owner;
        this.fixedSize = type instanceof ArrowType.FixedSizeList fixed ? fixed.getListSize() : 0;
        this.width =
                switch (type.getTypeID()) {
                    case FixedSizeList -> 0;
                    case LargeList, LargeListView -> Long.BYTES;
                    default -> Integer.BYTES;
                };
    }

    /** Turns to the rows of a vector, and returns that of its elements. */
    FieldVector load(FieldVector source, int rows) {
        if (source instanceof ListViewVector || source instanceof LargeListViewVector) {
            offsets = owner.address(source.getOffsetBuffer(), (long) rows * width);
            sizes =
                    owner.address(
                            source instanceof ListViewVector view
                                    ? view.getSizeBuffer()
                                    : ((LargeListViewVector) source).getSizeBuffer(),
                            (long) rows * width);
        } else if (width > 0) {
            offsets = owner.address(source.getOffsetBuffer(), (rows + 1L) * width);
        }
        FieldVector elements = source.getChildrenFromFields().get(0);
        elementCount = elements.getValueCount();
        return elements;
    }

    /** Sets {@link #start} and {@link #length}. */
    void find(int row) {
        long first =
                width == 0 ? (long) row * fixedSize : ColumnDecoder.offset(offsets, width, row);
        long count =
                width == 0
                        ? fixedSize
                        : sizes != 0
                                ? ColumnDecoder.offset(sizes, width, row)
                                : ColumnDecoder.offset(offsets, width, row + 1) - first;
        if (first < 0 || count < 0 || count > elementCount - first) {
            throw owner.malformed("its offsets point outside its elements");
        }
        if (count > MAX_ELEMENTS) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                    "an Arrow list has "
                            + count
                            + " elements, and the limit is "
                            + MAX_ELEMENTS
                            + " with this Java heap");
        }
        start = (int) first;
        length = (int) count;
    }
}
