package dev.holdfast.exec.io.csv;

import dev.holdfast.core.vector.Batch;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.roaringbitmap.RoaringBitmap;

/**
 * Reads again the rows on certain lines of a delimited file. It skips to their segments, and parses
 * no other row's values.
 */
final class ChosenRecords {
    private static final int BATCH_BYTES = 256 << 10;

    private final InputStream in;
    private final RecordReader original;
    private final RowOffsets offsets;
    private final RoaringBitmap lines;
    private long position;
    private long nextLine;

    /** {@code in} starts where the stream of {@code original} did. */
    ChosenRecords(InputStream in, RecordReader original, RowOffsets offsets, RoaringBitmap lines) {
        this.in = in;
        this.original = original;
        this.offsets = offsets;
        this.lines = lines;
        this.nextLine = lines.nextValue(0);
    }

    /** Returns false at the end. There may be no rows, if the file has changed. */
    boolean read(Records into) throws IOException {
        into.clear();
        int used = 0;
        int room = Math.max(0, Batch.DEFAULT_ROWS - RowOffsets.ROWS_PER_SEGMENT);
        while (nextLine >= 0 && into.size <= room && used < BATCH_BYTES) {
            RowOffsets.Segment segment = offsets.find(nextLine);
            if (segment.offset() < position) {
                // The row was not where it had been.
                nextLine = -1;
                break;
            }
            int end = used + segment.length();
            if (into.data.length < end + Long.BYTES) {
                into.data = Arrays.copyOf(into.data, end + BATCH_BYTES);
            }
            in.skipNBytes(segment.offset() - position);
            end = used + in.readNBytes(into.data, used, segment.length());
            position = segment.offset() + segment.length();
            into.data[end] = '\n';
            int before = into.size;
            original.part(into.data, used, end, segment.line()).split(into, lines);
            if (into.size > before) {
                nextLine = lines.nextValue((int) into.line(into.size - 1) + 1);
            }
            used = end + 1;
        }
        return used > 0;
    }
}
