package dev.holdfast.core.index;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.vector.Arena;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Entries on their way into a hash table, off the heap and grouped by the leading bits of their
 * hashes. Adding one group at a time keeps its segments in the CPU's cache, and reads each of them
 * from the disk at most once. Entries of one hash keep their order.
 */
public final class EntryRun {

    private static final int CELL_ENTRIES = 256;

    /** A buffer is as large as a segment, so that either can reuse the other. */
    private static final int CELLS_PER_BUFFER = Segment.MAX_SLOTS / CELL_ENTRIES;

    private static final int CELL_BYTES = CELL_ENTRIES * Long.BYTES;
    private static final int SINK_ENTRIES = 16 * CELL_ENTRIES;
    private static final int NO_CELL = -1;

    private final Arena arena;
    private final List<Long> buffers = new ArrayList<>();

    /** Each group is a list of cells. */
    private int[] nextCell = new int[CELLS_PER_BUFFER];

    private int[] firstCell = {};
    private int[] lastCell = {};

    /** Where each group's next entry goes, and where its last cell ends. */
    private long[] cursor = {};

    private long[] limit = {};

    private int groupBits;
    private int cells;
    private int size;

    public EntryRun(Arena arena) {
        this.arena = arena;
    }

    public int size() {
        return size;
    }

    /** Empties the run, and gives it 2^bits groups. */
    public void start(int bits) {
        groupBits = bits;
        firstCell = new int[1 << bits];
        lastCell = new int[1 << bits];
        cursor = new long[1 << bits];
        limit = new long[1 << bits];
        Arrays.fill(firstCell, NO_CELL);
        cells = 0;
        size = 0;
    }

    public void add(IndexEntries entries) {
        int[] hashes = entries.hashes;
        int[] rows = entries.rows;
        int count = entries.size;
        int shift = Integer.SIZE - groupBits;
        for (int i = 0; i < count; i++) {
            int group = (int) (Integer.toUnsignedLong(hashes[i]) >>> shift);
            if (cursor[group] == limit[group]) {
                addCell(group);
            }
            Memory.putLong(cursor[group], Segment.entry(hashes[i], rows[i]));
            cursor[group] += Long.BYTES;
        }
        size += count;
    }

    /**
     * Moves the entries to {@code into}, part of one group at a time, and runs {@code sink} after
     * each part. The run must then be started again.
     */
    public void drain(IndexEntries into, Runnable sink) {
        into.reserve(SINK_ENTRIES);
        size = 0;
        for (int group = 0; group < firstCell.length; group++) {
            int count = 0;
            for (int cell = firstCell[group]; cell != NO_CELL; cell = nextCell[cell]) {
                long base = address(cell);
                int entries =
                        nextCell[cell] == NO_CELL
                                ? (int) (cursor[group] - base) / Long.BYTES
                                : CELL_ENTRIES;
                for (int i = 0; i < entries; i++) {
                    long entry = Segment.get(base, i);
                    into.hashes[count + i] = Segment.hashOf(entry);
                    into.rows[count + i] = Segment.rowOf(entry);
                }
                count += entries;
                if (count == SINK_ENTRIES || nextCell[cell] == NO_CELL) {
                    into.size = count;
                    sink.run();
                    count = 0;
                }
            }
            firstCell[group] = NO_CELL;
        }
    }

    private void addCell(int group) {
        if (cells == buffers.size() * CELLS_PER_BUFFER) {
            buffers.add(arena.bytes(CELLS_PER_BUFFER * CELL_BYTES));
        }
        if (cells == nextCell.length) {
            nextCell = Arrays.copyOf(nextCell, 2 * cells);
        }
        int cell = cells++;
        nextCell[cell] = NO_CELL;
        if (firstCell[group] == NO_CELL) {
            firstCell[group] = cell;
        } else {
            nextCell[lastCell[group]] = cell;
        }
        lastCell[group] = cell;
        cursor[group] = address(cell);
        limit[group] = cursor[group] + CELL_BYTES;
    }

    private long address(int cell) {
        return buffers.get(cell / CELLS_PER_BUFFER) + (long) (cell % CELLS_PER_BUFFER) * CELL_BYTES;
    }
}
