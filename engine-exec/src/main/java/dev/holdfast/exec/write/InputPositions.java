package dev.holdfast.exec.write;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** Remembers where in a statement's input each stored row came from, as runs of row ids. */
public final class InputPositions {
    /** A stored row and its place in the input. */
    public record Place(int row, long position) {}

    private record Run(int firstRow, int length, long firstPosition) {}

    private final List<Run> runs = new ArrayList<>();
    private long next;

    /** The places of the next rows, if triggers have skipped some among them. */
    private long @Nullable [] places;

    /** Notes the ids of the input's next rows. */
    void add(int[] rows, int count) {
        if (places != null) {
            for (int i = 0; i < count; i++) {
                runs.add(new Run(rows[i], 1, places[i]));
            }
            places = null;
            return;
        }
        for (int from = 0, end; from < count; from = end) {
            end = from + 1;
            while (end < count && rows[end] == rows[end - 1] + 1) {
                end++;
            }
            runs.add(new Run(rows[from], end - from, next + from));
        }
        next += count;
    }

    /**
     * Says that of the input's next {@code count} rows, only those at {@code kept} will be added.
     */
    void keepOnly(int[] kept, int count) {
        long first = next;
        places =
                kept.length == 0
                        ? null
                        : Arrays.stream(kept).mapToLong(index -> first + index).toArray();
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
