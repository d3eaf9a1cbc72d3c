package dev.holdfast.exec.io.parquet.page;

import dev.holdfast.core.memory.Memory;

/** The dictionary of a column chunk. Its entries stay in their page. */
final class Dictionary {
    private final Workspace workspace;
    private final int width;
    private byte[] data = {};
    private int size;
    private int longest;
    private int[] starts = {};
    private int[] lengths = {};

    Dictionary(int width, Workspace workspace) {
        this.width = width;
        this.workspace = workspace;
    }

    /** The page must start its array. */
    void load(PageBytes page, int count) {
        if (count < 0
                || count
                        > page.remaining()
                                / (width == PhysicalValues.VARIABLE ? Integer.BYTES : width)) {
            throw new MalformedParquet("a dictionary has fewer entries than it claims");
        }
        data = page.data;
        size = count;
        longest = width;
        if (width == PhysicalValues.VARIABLE) {
            if (count > starts.length) {
                workspace.charge(2L * Integer.BYTES * (count - starts.length));
                starts = new int[count];
                lengths = new int[count];
            }
            page.readByteArrays(starts, lengths, count);
            for (int i = 0; i < count; i++) {
                longest = Math.max(longest, lengths[i]);
            }
        }
    }

    /** Leaves it with no entries, so that any index is refused. */
    void clear() {
        data = new byte[0];
        size = 0;
        longest = 0;
    }

    int longest() {
        return longest;
    }

    /** Adds the entries at these indexes. */
    void gather(int[] indexes, int count, PhysicalValues into) {
        requireEntries(indexes, count);
        switch (width) {
            case PhysicalValues.VARIABLE -> gatherByteArrays(indexes, count, into);
            case Integer.BYTES -> gatherInts(indexes, count, into.claim(count));
            case Long.BYTES -> gatherLongs(indexes, count, into.claim(count));
            default -> {
                for (int i = 0; i < count; i++) {
                    Memory.copy(data, indexes[i] * width, into.claim(1), width);
                }
            }
        }
    }

    private void requireEntries(int[] indexes, int count) {
        int signs = 0;
        int last = size - 1;
        for (int i = 0; i < count; i++) {
            signs |= indexes[i] | (last - indexes[i]);
        }
        if (signs < 0) {
            throw new MalformedParquet("an index points outside its dictionary");
        }
    }

    private void gatherByteArrays(int[] indexes, int count, PhysicalValues into) {
        int[] chosenStarts = workspace.starts;
        int[] chosenLengths = workspace.lengths;
        for (int i = 0; i < count; i++) {
            chosenStarts[i] = starts[indexes[i]];
            chosenLengths[i] = lengths[indexes[i]];
        }
        into.addAll(data, chosenStarts, chosenLengths, count);
    }

    private void gatherInts(int[] indexes, int count, long to) {
        byte[] entries = data;
        for (int i = 0; i < count; i++) {
            Memory.putInt(
                    to + (long) i * Integer.BYTES,
                    (int) PageBytes.longAt(entries, indexes[i] * Integer.BYTES));
        }
    }

    private void gatherLongs(int[] indexes, int count, long to) {
        byte[] entries = data;
        for (int i = 0; i < count; i++) {
            Memory.putLong(
                    to + (long) i * Long.BYTES, PageBytes.longAt(entries, indexes[i] * Long.BYTES));
        }
    }
}
