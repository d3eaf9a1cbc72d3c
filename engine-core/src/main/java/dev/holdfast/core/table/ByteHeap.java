package dev.holdfast.core.table;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.page.CheckpointReader;
import dev.holdfast.core.page.CheckpointWriter;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.page.Page;
import dev.holdfast.core.page.PageCache;
import dev.holdfast.core.vector.Vector;

/**
 * The bytes of one chunk's variable-width values. New values go at the end, and the heap is
 * compacted when half of it is overwritten ones. A reference is a start and a length in one long.
 */
final class ByteHeap {
    /** A block takes no new rows once one of its heaps holds this much. */
    static final int FULL_BYTES = 4 << 20;

    private static final int MAX_BYTES = 1 << 30;
    private static final int WORTH_COMPACTING = 4096;

    private final PageCache cache;
    private final Latch latch;
    private Page page;
    private int garbage;

    ByteHeap(PageCache cache, Latch latch) {
        this.cache = cache;
        this.latch = latch;
        this.page = cache.allocate(latch, 0);
    }

    ByteHeap(PageCache cache, Latch latch, CheckpointReader checkpoint) {
        this.cache = cache;
        this.latch = latch;
        this.page = checkpoint.page(latch);
        this.garbage = checkpoint.in().readInt();
    }

    void save(CheckpointWriter checkpoint) {
        checkpoint.page(page);
        checkpoint.out().writeInt(garbage);
    }

    int liveBytes() {
        return page.length() - garbage;
    }

    void writeSoon() {
        page.writeSoon();
    }

    void free() {
        page.free();
    }

    /** Writes rows of a vector to slots. {@code references} has {@code capacity} slots. */
    void store(Vector source, int from, long references, int slot, int count, int capacity) {
        int sourceStart = source.offset(from);
        int bytes = source.offset(from + count) - sourceStart;
        int start = extend(bytes, references, slot, count, capacity);
        Memory.copy(source.bytesAddress() + sourceStart, page.write() + start, bytes);
        for (int i = 0; i < count; i++) {
            put(
                    references,
                    slot + i,
                    source.offset(from + i) - sourceStart + start,
                    source.length(from + i));
        }
    }

    void copy(
            ByteHeap source,
            long sourceReferences,
            int from,
            long references,
            int slot,
            int count,
            int capacity) {
        long sourceBase = source.page.read();
        int start =
                extend(
                        totalLength(sourceReferences, from, count),
                        references,
                        slot,
                        count,
                        capacity);
        long base = page.write();
        for (int i = 0; i < count; i++) {
            int length = length(sourceReferences, from + i);
            Memory.copy(sourceBase + start(sourceReferences, from + i), base + start, length);
            put(references, slot + i, start, length);
            start += length;
        }
    }

    /** Counts the values of the slots that are not occupied as overwritten. */
    void release(long references, long[] occupied) {
        for (int slot = 0; slot < occupied.length * Long.SIZE; slot++) {
            if ((occupied[slot >>> 6] >>> slot & 1) == 0) {
                garbage += length(references, slot);
                put(references, slot, 0, 0);
            }
        }
    }

    /** Reads slots into rows of a vector, with one copy for each run of adjacent values. */
    void load(long references, int slot, Vector target, int to, int count) {
        int end = target.offset(to);
        target.reserveBytes(end + totalLength(references, slot, count));
        long base = page.read();
        int runStart = start(references, slot);
        int runLength = 0;
        for (int i = 0; i < count; i++) {
            int start = start(references, slot + i);
            if (start != runStart + runLength) {
                Memory.copy(base + runStart, target.bytesAddress() + end - runLength, runLength);
                runStart = start;
                runLength = 0;
            }
            int length = length(references, slot + i);
            runLength += length;
            end += length;
            Memory.putInt(target.valuesAddress() + (to + i + 1L) * Integer.BYTES, end);
        }
        Memory.copy(base + runStart, target.bytesAddress() + end - runLength, runLength);
    }

    /** Reads the slots of some of {@code rows} into the same positions of a vector. */
    void gather(long references, int[] rows, int from, int count, Vector target) {
        long bytes = 0;
        for (int i = from; i < from + count; i++) {
            bytes += length(references, RowIds.slot(rows[i]));
        }
        int end = target.offset(from);
        target.reserveBytes(end + bytes);
        long base = page.read();
        for (int i = from; i < from + count; i++) {
            int slot = RowIds.slot(rows[i]);
            int length = length(references, slot);
            Memory.copy(base + start(references, slot), target.bytesAddress() + end, length);
            end += length;
            Memory.putInt(target.valuesAddress() + (i + 1L) * Integer.BYTES, end);
        }
    }

    /**
     * Gives up the slots' old values and adds {@code bytes} at the end. Returns where they start.
     */
    private int extend(long bytes, long references, int slot, int count, int capacity) {
        long replaced = totalLength(references, slot, count);
        if (liveBytes() - replaced + bytes > MAX_BYTES) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                    "the values of one column in one block cannot exceed 1 GB");
        }
        page.write();
        garbage += (int) replaced;
        if ((garbage > WORTH_COMPACTING && garbage > liveBytes())
                || page.length() + bytes > MAX_BYTES) {
            Memory.fill(references + (long) slot * Long.BYTES, (long) count * Long.BYTES, 0);
            compact(references, capacity);
        }
        int start = page.length();
        int length = start + (int) bytes;
        // Expect the slots after these to be filled likewise, so that a load moves no bytes twice.
        long projected = Math.min(FULL_BYTES, (long) length * capacity / (slot + count) * 17 / 16);
        page.resize(length, (int) Math.min(MAX_BYTES, Math.max(projected, length + length / 16L)));
        return start;
    }

    private void compact(long references, int capacity) {
        long old = page.read();
        Page compacted = cache.allocate(latch, liveBytes());
        long base = compacted.write();
        int end = 0;
        for (int slot = 0; slot < capacity; slot++) {
            int length = length(references, slot);
            Memory.copy(old + start(references, slot), base + end, length);
            put(references, slot, end, length);
            end += length;
        }
        page.free();
        page = compacted;
        garbage = 0;
    }

    private static long totalLength(long references, int slot, int count) {
        long total = 0;
        for (int i = slot; i < slot + count; i++) {
            total += length(references, i);
        }
        return total;
    }

    private static int start(long references, int slot) {
        return Memory.getInt(references + ((long) slot << 3) + Integer.BYTES);
    }

    private static int length(long references, int slot) {
        return Memory.getInt(references + ((long) slot << 3));
    }

    private static void put(long references, int slot, int start, int length) {
        Memory.putLong(references + ((long) slot << 3), (long) start << Integer.SIZE | length);
    }
}
