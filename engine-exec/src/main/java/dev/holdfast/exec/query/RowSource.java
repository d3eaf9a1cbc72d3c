package dev.holdfast.exec.query;

import java.util.function.ToIntFunction;

/** The ids of visible rows, a batch at a time. */
final class RowSource {
    private final int[] rows;
    private final ToIntFunction<int[]> filler;

    RowSource(int[] rows, ToIntFunction<int[]> filler) {
        this.rows = rows;
        this.filler = filler;
    }

    int[] rows() {
        return rows;
    }

    /** Refills {@link #rows}, and returns how many there are; 0 at the end. */
    int next() {
        return filler.applyAsInt(rows);
    }
}
