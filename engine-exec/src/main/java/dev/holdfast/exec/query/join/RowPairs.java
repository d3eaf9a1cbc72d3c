package dev.holdfast.exec.query.join;

import java.util.Arrays;

/** A growing list of pairs: a position in the left batch, and a row of the right side. */
final class RowPairs {
    int[] positions = new int[16];
    int[] rows = new int[16];
    int count;

    void add(int position, int row) {
        if (count == rows.length) {
            positions = Arrays.copyOf(positions, 2 * count);
            rows = Arrays.copyOf(rows, 2 * count);
        }
        positions[count] = position;
        rows[count++] = row;
    }
}
