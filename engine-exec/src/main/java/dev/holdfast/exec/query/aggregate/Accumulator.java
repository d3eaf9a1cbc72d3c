package dev.holdfast.exec.query.aggregate;

import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;

/** The state of one aggregate for all groups. */
public interface Accumulator {
    /** The body of an aggregate that is not built in. */
    interface Factory extends SqlFunction.Body {
        Accumulator create(AggregateCall call, QueryContext context, Arena arena);
    }

    /** One whose groups can be combined, which lets a window's frame slide at a constant cost. */
    interface Mergeable extends Accumulator {
        /** Makes a group as it was before its first row. */
        void clear(int group);

        /** Adds the rows of {@code other} after those of {@code group}. */
        void merge(int group, int other);
    }

    /** Makes room for so many groups. */
    void extend(int groups);

    /** Takes a batch whose first columns are the arguments, and the group of each row. */
    void add(Batch arguments, int[] groups);

    /** Writes the result of a group, which may then take more rows. Rows are written in order. */
    void write(int group, Vector into, int row);
}
