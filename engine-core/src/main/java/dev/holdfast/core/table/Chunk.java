package dev.holdfast.core.table;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.page.CheckpointReader;
import dev.holdfast.core.page.CheckpointWriter;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.page.Page;
import dev.holdfast.core.page.PageCache;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.vector.FixedValues;
import dev.holdfast.core.vector.Vector;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The values of one column in one block. Its page holds validity bits and then values, as Arrow
 * lays them out. A variable-width value is a reference into a {@link ByteHeap} instead of an
 * offset, so that one slot can change without moving the others.
 */
final class Chunk {
    private final PageCache cache;
    private final Latch latch;
    private final Layout layout;

    /** The layout of what the slots hold. */
    private final Layout slotLayout;

    private final @Nullable ByteHeap heap;
    private Page page;
    private int capacity;

    /** The zone map: bounds of every integer value that was ever written here. */
    private long min = Long.MAX_VALUE;

    private long max = Long.MIN_VALUE;

    /** A chunk of NULLs. */
    Chunk(Table table, StoredColumn column, int capacity) {
        this.cache = table.cache();
        this.latch = table.latch();
        this.layout = column.type().layout();
        this.slotLayout = layout == Layout.VARIABLE ? Layout.INT64 : layout;
        this.capacity = capacity;
        this.page = blankPage(cache, latch, slotLayout, capacity);
        this.heap = layout == Layout.VARIABLE ? new ByteHeap(cache, latch) : null;
    }

    Chunk(Table table, StoredColumn column, CheckpointReader checkpoint) {
        this.cache = table.cache();
        this.latch = table.latch();
        this.layout = column.type().layout();
        this.slotLayout = layout == Layout.VARIABLE ? Layout.INT64 : layout;
        this.capacity = checkpoint.in().readInt();
        this.min = checkpoint.in().readLong();
        this.max = checkpoint.in().readLong();
        this.page = checkpoint.page(latch);
        this.heap = layout == Layout.VARIABLE ? new ByteHeap(cache, latch, checkpoint) : null;
    }

    void save(CheckpointWriter checkpoint) {
        checkpoint.out().writeInt(capacity);
        checkpoint.out().writeLong(min);
        checkpoint.out().writeLong(max);
        checkpoint.page(page);
        if (heap != null) {
            heap.save(checkpoint);
        }
    }

    int capacity() {
        return capacity;
    }

    long bytes() {
        return (long) page.length() + heapBytes();
    }

    int heapBytes() {
        return heap == null ? 0 : heap.liveBytes();
    }

    boolean mayHold(long from, long to) {
        return !layout.isInteger() || (min <= to && max >= from);
    }

    /** No value here has a lesser {@link ZoneOrderScan#rank}. */
    long leastRank(boolean descending) {
        return ZoneOrderScan.rank(descending ? max : min, descending);
    }

    boolean holdsNull(long[] occupied) {
        long validity = page.read();
        for (int group = 0; group < occupied.length; group++) {
            if (occupied[group] != 0 && (occupied[group] & ~Bits.word(validity, group)) != 0) {
                return true;
            }
        }
        return false;
    }

    void grow(int newCapacity) {
        long old = page.read();
        Page larger = blankPage(cache, latch, slotLayout, newCapacity);
        Memory.copy(old, larger.write(), Bits.bytes(capacity));
        Memory.copy(
                values(old),
                larger.write() + Bits.bytes(newCapacity),
                FixedValues.bytes(slotLayout, capacity));
        page.free();
        page = larger;
        capacity = newCapacity;
    }

    void write(Vector source, int from, int slot, int count) {
        long base = page.write();
        if (count == 1 && heap == null) {
            writeOne(source, from, base, slot);
            return;
        }
        if (heap != null) {
            heap.store(source, from, values(base), slot, count, capacity);
        } else {
            FixedValues.copyRun(layout, source.valuesAddress(), from, values(base), slot, count);
        }
        Bits.copy(source.validityAddress(), from, base, slot, count);
        if (layout.isInteger()) {
            widenBounds(source, from, count);
        }
    }

    /** Gives up the variable-width values of the slots that are not occupied. */
    void releaseBytes(long[] occupied) {
        if (heap != null) {
            heap.release(values(page.write()), occupied);
        }
    }

    /** Makes slots NULL. */
    void clear(int slot, int count) {
        Bits.fill(page.write(), slot, count, false);
    }

    void read(int slot, Vector target, int to, int count) {
        long base = page.read();
        if (count == 1 && heap == null) {
            Bits.put(target.validityAddress(), to, Bits.get(base, slot));
            FixedValues.copyOne(layout, values(base), slot, target.valuesAddress(), to);
            return;
        }
        Bits.copy(base, slot, target.validityAddress(), to, count);
        if (heap != null) {
            heap.load(values(base), slot, target, to, count);
        } else {
            FixedValues.copyRun(layout, values(base), slot, target.valuesAddress(), to, count);
        }
    }

    /**
     * Reads the variable-width values of {@code count} of {@code rows}, which are all in this
     * block, to the same positions.
     */
    void gatherBytes(int[] rows, int from, int count, Vector target) {
        Objects.requireNonNull(heap).gather(values(page.read()), rows, from, count, target);
    }

    /** Copies to or from before-images. The bounds stay: they cover those values already. */
    void copy(Chunk source, int from, int slot, int count) {
        long sourceBase = source.page.read();
        long base = page.write();
        if (heap != null) {
            heap.copy(
                    Objects.requireNonNull(source.heap),
                    source.values(sourceBase),
                    from,
                    values(base),
                    slot,
                    count,
                    capacity);
        } else {
            FixedValues.copyRun(layout, source.values(sourceBase), from, values(base), slot, count);
        }
        Bits.copy(sourceBase, from, base, slot, count);
    }

    void writeSoon() {
        page.writeSoon();
        if (heap != null) {
            heap.writeSoon();
        }
    }

    void free() {
        page.free();
        if (heap != null) {
            heap.free();
        }
    }

    private void writeOne(Vector source, int from, long base, int slot) {
        Bits.put(base, slot, !source.isNull(from));
        FixedValues.copyOne(layout, source.valuesAddress(), from, values(base), slot);
        if (layout.isInteger()) {
            widen(source, from, source.getLong(from));
        }
    }

    private void widenBounds(Vector source, int from, int count) {
        long values = source.valuesAddress();
        if (layout == Layout.INT64) {
            widenByLongs(source, values, from, from + count);
        } else if (layout == Layout.INT32) {
            widenByInts(source, values, from, from + count);
        } else {
            for (int row = from; row < from + count; row++) {
                widen(source, row, source.getLong(row));
            }
        }
    }

    private void widenByLongs(Vector source, long values, int from, int to) {
        for (int row = from; row < to; row++) {
            widen(source, row, Memory.getLong(values + ((long) row << 3)));
        }
    }

    private void widenByInts(Vector source, long values, int from, int to) {
        for (int row = from; row < to; row++) {
            widen(source, row, Memory.getInt(values + ((long) row << 2)));
        }
    }

    private void widen(Vector source, int row, long value) {
        if ((value < min || value > max) && !source.isNull(row)) {
            min = Math.min(min, value);
            max = Math.max(max, value);
        }
    }

    /** Pins the page and returns the address of its validity bits. */
    long pin() {
        return page.read();
    }

    long values(long base) {
        return base + Bits.bytes(capacity);
    }

    private static Page blankPage(PageCache cache, Latch latch, Layout slotLayout, int capacity) {
        Page page =
                cache.allocate(
                        latch, Bits.bytes(capacity) + FixedValues.bytes(slotLayout, capacity));
        Memory.fill(page.write(), page.length(), 0);
        return page;
    }
}
