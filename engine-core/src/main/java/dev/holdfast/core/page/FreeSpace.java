package dev.holdfast.core.page;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The unused ranges of the data file. Allocation takes the smallest that fits. */
final class FreeSpace {
    /** The size of a disk block: writing one extent cannot tear its neighbour. */
    static final int ALIGNMENT = 4096;

    private record Gap(long offset, long length) {}

    private final TreeMap<Long, Gap> byOffset = new TreeMap<>();
    private final TreeSet<Gap> byLength =
            new TreeSet<>(Comparator.comparingLong(Gap::length).thenComparingLong(Gap::offset));
    private long end;

    /** Everything from {@code start} on is free, except {@code used}. */
    FreeSpace(long start, List<Extent> used) {
        end = start;
        List<Extent> sorted = new ArrayList<>(used);
        sorted.sort(Comparator.comparingLong(extent -> extent.offset));
        for (Extent extent : sorted) {
            add(end, extent.offset - end);
            end = extent.offset + aligned(extent.length);
        }
    }

    /** The offset after the last used byte. */
    long end() {
        return end;
    }

    Extent allocate(int length) {
        long size = aligned(length);
        Gap gap = byLength.ceiling(new Gap(0, size));
        if (gap == null) {
            end += size;
            return new Extent(end - size, length);
        }
        return take(gap, length);
    }

    /** Takes the first gap that fits, unless it lies beyond {@code limit}. */
    @Nullable Extent allocateBefore(long limit, int length) {
        for (Gap gap : byOffset.headMap(limit).values()) {
            if (gap.length >= aligned(length)) {
                return take(gap, length);
            }
        }
        return null;
    }

    void release(Extent extent) {
        long from = extent.offset;
        long to = from + aligned(extent.length);
        Map.Entry<Long, Gap> before = byOffset.lowerEntry(from);
        if (before != null && before.getKey() + before.getValue().length == from) {
            from = before.getKey();
            remove(before.getValue());
        }
        Gap after = byOffset.get(to);
        if (after != null) {
            to += after.length;
            remove(after);
        }
        if (to == end) {
            end = from;
        } else {
            add(from, to - from);
        }
    }

    private Extent take(Gap gap, int length) {
        remove(gap);
        add(gap.offset + aligned(length), gap.length - aligned(length));
        return new Extent(gap.offset, length);
    }

    private static long aligned(int length) {
        return (Math.max(1L, length) + ALIGNMENT - 1) & -ALIGNMENT;
    }

    private void add(long offset, long length) {
        if (length > 0) {
            Gap gap = new Gap(offset, length);
            byOffset.put(offset, gap);
            byLength.add(gap);
        }
    }

    private void remove(Gap gap) {
        byOffset.remove(gap.offset);
        byLength.remove(gap);
    }
}
