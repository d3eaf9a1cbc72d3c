package dev.holdfast.exec.write;

import java.util.ArrayList;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/** Remembers where in a statement's input each stored row came from, as runs of row ids. */
public final class InputPositions {
    /** A stored row and its place in the input. */
    public record Place(int row, long position) {}

    private record Run(int firstRow, int length, long firstPosition) {}

    private final List<Run> runs = new ArrayList<>();
    private long next;

    /** Notes the ids of the input's next rows. */
    void add(int[] rows, int count) {
        for (int from = 0, end; from < count; from = end) {
            end = from + 1;
            while (end < count && rows[end] == rows[end - 1] + 1) {
                end++;
            }
            runs.add(new Run(rows[from], end - from, next + from));
        }
        next += count;
    }

    /** The place of the input's next row. */
    long next() {
        return next;
    }

    /** The rows of the batches from a place in the input on. */
    public RoaringBitmap rowsFrom(long position) {
        RoaringBitmap rows = new RoaringBitmap();
        for (int i = runs.size() - 1; i >= 0 && runs.get(i).firstPosition >= position; i--) {
            Run run = runs.get(i);
            rows.add((long) run.firstRow, (long) run.firstRow + run.length);
        }
        return rows;
    }

    public void clear() {
        runs.clear();
        next = 0;
    }

    /** The row of a set that came first. If none came from the input, its position is -1. */
    public Place earliest(RoaringBitmap rows) {
        for (Run run : runs) {
            long row = rows.nextValue(run.firstRow);
            if (row >= 0 && row - run.firstRow < run.length) {
                return new Place((int) row, run.firstPosition + row - run.firstRow);
            }
        }
        return new Place(rows.first(), -1);
    }
}
