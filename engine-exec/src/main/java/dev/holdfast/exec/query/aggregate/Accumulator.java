package dev.holdfast.exec.query.aggregate;

import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;

/** The state of one aggregate for all groups. */
interface Accumulator {
    /** Makes room for so many groups. */
    void extend(int groups);

    /** Takes a batch whose first columns are the arguments, and the group of each row. */
    void add(Batch arguments, int[] groups);

    /** Writes the result of a group. Rows are written in order. */
    void write(int group, Vector into, int row);
}
