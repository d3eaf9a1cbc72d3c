package dev.holdfast.exec.io.csv;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/**
 * Where every so many rows of a delimited file start, so that a few rows can be read again without
 * the rest.
 */
final class RowOffsets {
    static final int ROWS_PER_SEGMENT = 32;

    /** Some whole rows: their bytes in the stream, and the line of the first. */
    record Segment(long offset, int length, long line) {}

    /** The segments of one batch. {@code starts} has one more than {@code lines}. */
    @SuppressWarnings("ArrayRecordComponent") // Runs are never compared.
    private record Run(long offset, int[] starts, int[] lines) {}

    /** By the line of their first row. */
    private final NavigableMap<Long, Run> runs = new TreeMap<>();

    /** Any thread may add a batch that has rows. */
    void add(Records rows) {
        int count = (rows.size + ROWS_PER_SEGMENT - 1) / ROWS_PER_SEGMENT;
        Run run = new Run(rows.offset, new int[count + 1], new int[count]);
        for (int i = 0; i < count; i++) {
            run.starts[i] = rows.rowStarts[i * ROWS_PER_SEGMENT];
            run.lines[i] = (int) (rows.line(i * ROWS_PER_SEGMENT) - rows.line(0));
        }
        run.starts[count] = rows.end;
        synchronized (runs) {
            runs.put(rows.line(0), run);
        }
    }

    /** The segment of the row that starts on a line. */
    Segment find(long line) {
        Map.Entry<Long, Run> entry = Objects.requireNonNull(runs.floorEntry(line));
        Run run = entry.getValue();
        int found = Arrays.binarySearch(run.lines, (int) (line - entry.getKey()));
        int index = found >= 0 ? found : -found - 2;
        return new Segment(
                run.offset + run.starts[index],
                run.starts[index + 1] - run.starts[index],
                entry.getKey() + run.lines[index]);
    }

    byte[] toBytes() {
        ByteWriter out = new ByteWriter();
        runs.forEach(
                (line, run) -> {
                    out.writeLong(line);
                    out.writeLong(run.offset);
                    out.writeInts(run.starts, run.starts.length);
                    out.writeInts(run.lines, run.lines.length);
                });
        return out.toBytes();
    }

    static RowOffsets of(byte[] bytes) {
        RowOffsets offsets = new RowOffsets();
        for (ByteReader in = new ByteReader(bytes); in.hasMore(); ) {
            offsets.runs.put(in.readLong(), new Run(in.readLong(), in.readInts(), in.readInts()));
        }
        return offsets;
    }
}
