package dev.holdfast.exec.query.window;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.GroupTable;
import dev.holdfast.exec.query.LongArray;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Sort;
import dev.holdfast.exec.query.Sorter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A stable sort of row numbers. Each key becomes a long that orders as it does, and is cut into
 * parts of up to 32 bits, without the bits that all rows share. Rows are sorted by the first part,
 * and only those that tie by the next.
 */
final class RadixSorter {
    static final int MAX_ROWS = 1 << 29;
    private static final int DIGIT_BITS = 11;
    private static final int FEW_ROWS = 48;

    /**
     * Some bits of a key's distance from its first value, or without {@code codes} the bit that
     * places NULL.
     */
    private record Part(
            Vector key,
            @Nullable Vector codes,
            boolean hasNulls,
            Sort.Key order,
            long first,
            int shift,
            int bits) {
        long of(int row) {
            boolean isNull = hasNulls && key.isNull(row);
            if (codes == null) {
                return isNull == order.nullsFirst() ? 0 : 1;
            }
            long code = isNull ? first : codes.getLong(row);
            return (order.descending() ? first - code : code - first) >>> shift
                    & ((1L << bits) - 1);
        }
    }

    private final int size;
    private final QueryContext context;
    private final Arena arena;
    private final List<Part> parts = new ArrayList<>();
    private final int[] starts = new int[(1 << DIGIT_BITS) + 1];

    /** Each holds a part of a key above a row number. */
    private final LongArray entries;

    private final LongArray spare;
    private int sinceCheck;

    /**
     * Leaves the row numbers in the low halves of {@code result}. Other buffers come from {@code
     * arena}.
     */
    RadixSorter(LongArray result, int size, QueryContext context, Arena arena) {
        this.size = size;
        this.context = context;
        this.arena = arena;
        this.entries = result.extend(size);
        this.spare = new LongArray(arena);
    }

    /** Adds a key, which is less significant than those before it. */
    void addKey(Vector key, Sort.Key order) {
        boolean hasNulls = key.hasNulls(size);
        Vector codes = key.layout().isInteger() ? key : codes(key);
        long min = Long.MAX_VALUE;
        long max = Long.MIN_VALUE;
        for (int row = 0; row < size; row++) {
            if (!hasNulls || !key.isNull(row)) {
                min = Math.min(min, codes.getLong(row));
                max = Math.max(max, codes.getLong(row));
            }
        }
        if (hasNulls) {
            parts.add(new Part(key, null, true, order, 0, 0, 1));
        }
        for (int left = min < max ? Long.SIZE - Long.numberOfLeadingZeros(max - min) : 0;
                left > 0;
                left -= Integer.SIZE) {
            int bits = Math.min(left, Integer.SIZE);
            parts.add(
                    new Part(
                            key,
                            codes,
                            hasNulls,
                            order,
                            order.descending() ? max : min,
                            left - bits,
                            bits));
        }
    }

    void sort() {
        for (int row = 0; row < size; row++) {
            entries.set(row, row);
        }
        // For each part, the end of the run that it sorted last. Entries before `done` are in their
        // final places.
        int[] ends = new int[parts.size()];
        int level = 0;
        int done = 0;
        if (!parts.isEmpty()) {
            sortRun(0, size, parts.get(0));
            ends[0] = size;
        }
        while (parts.size() > 1 && done < size) {
            while (done == ends[level]) {
                level--;
            }
            int end = done + 1;
            while (end < ends[level] && part(end) == part(done)) {
                end++;
            }
            if (end - done > 1 && level + 1 < ends.length) {
                ends[++level] = end;
                sortRun(done, end, parts.get(level));
            } else {
                done = level + 1 < ends.length ? end : ends[level];
            }
        }
    }

    private long part(int index) {
        return entries.get(index) >>> Integer.SIZE;
    }

    private void sortRun(int from, int to, Part part) {
        sinceCheck += to - from;
        if (sinceCheck >= Batch.DEFAULT_ROWS) {
            sinceCheck = 0;
            context.checkInterrupts();
        }
        for (int i = from; i < to; i++) {
            int row = (int) entries.get(i);
            entries.set(i, part.of(row) << Integer.SIZE | row);
        }
        int sorted = from + 1;
        while (sorted < to && part(sorted - 1) <= part(sorted)) {
            sorted++;
        }
        if (to - from <= FEW_ROWS) {
            insertEach(from, sorted, to);
        } else if (sorted < to) {
            distribute(from, to, part.bits);
        }
    }

    private void insertEach(int from, int sorted, int to) {
        for (int i = sorted; i < to; i++) {
            long entry = entries.get(i);
            int at = i;
            for (; at > from && part(at - 1) > entry >>> Integer.SIZE; at--) {
                entries.set(at, entries.get(at - 1));
            }
            entries.set(at, entry);
        }
    }

    private void distribute(int from, int to, int bits) {
        // A short run is not worth many buckets.
        int most = Math.min(DIGIT_BITS, Integer.SIZE - Integer.numberOfLeadingZeros(to - from));
        int passes = (bits + most - 1) / most;
        int width = (bits + passes - 1) / passes;
        spare.extend(to);
        for (int pass = 0; pass < passes; pass++) {
            boolean out = pass % 2 == 0;
            distribute(
                    out ? entries : spare,
                    out ? spare : entries,
                    from,
                    to,
                    pass * width,
                    (1 << width) - 1);
        }
        for (int i = from; passes % 2 == 1 && i < to; i++) {
            entries.set(i, spare.get(i));
        }
    }

    private void distribute(
            LongArray source, LongArray target, int from, int to, int shift, int mask) {
        Arrays.fill(starts, 0, mask + 2, 0);
        starts[0] = from;
        for (int i = from; i < to; i++) {
            starts[((int) (source.get(i) >>> Integer.SIZE >>> shift) & mask) + 1]++;
        }
        for (int digit = 0; digit < mask; digit++) {
            starts[digit + 1] += starts[digit];
        }
        for (int i = from; i < to; i++) {
            long entry = source.get(i);
            target.set(starts[(int) (entry >>> Integer.SIZE >>> shift) & mask]++, entry);
        }
    }

    private Vector codes(Vector key) {
        Vector codes = arena.vector(SqlType.BIGINT).reserve(size);
        if (key.layout().isFloat()) {
            for (int row = 0; row < size; row++) {
                // Adding zero turns -0 into 0, and all NaNs get the same bits, which are the
                // greatest.
                long bits = Double.doubleToLongBits(key.getDouble(row) + 0.0);
                codes.setLong(row, bits < 0 ? bits ^ Long.MAX_VALUE : bits);
            }
            return codes;
        }
        GroupTable distinct = new GroupTable(List.of(key.type()), arena);
        Vector[] part = {arena.vector(key.type())};
        for (int from = 0; from < size; from += Batch.DEFAULT_ROWS) {
            context.checkInterrupts();
            int count = Math.min(Batch.DEFAULT_ROWS, size - from);
            part[0].copyRun(key, from, 0, count);
            int[] groups = distinct.add(part, count);
            for (int i = 0; i < count; i++) {
                codes.setLong(from + i, groups[i]);
            }
        }
        LongArray ranks = ranks(distinct);
        for (int row = 0; row < size; row++) {
            codes.setLong(row, ranks.get((int) codes.getLong(row)));
        }
        return codes;
    }

    /** The place of each distinct value among them all. */
    private LongArray ranks(GroupTable distinct) {
        Vector numbers = arena.vector(SqlType.INTEGER).reserve(distinct.size());
        for (int group = 0; group < distinct.size(); group++) {
            numbers.setLong(group, group);
        }
        Sorter sorter =
                new Sorter(2, List.of(new Sort.Key(0, false, false)), Long.MAX_VALUE, context);
        sorter.add(Batch.of(distinct.size(), distinct.keys(0), numbers));
        LongArray ranks = new LongArray(arena).extend(distinct.size());
        Operator sorted = sorter.sorted();
        int rank = 0;
        for (Batch batch = sorted.next(); batch != null; batch = sorted.next()) {
            for (int row = 0; row < batch.size(); row++) {
                ranks.set(batch.column(1).getInt(row), rank++);
            }
        }
        return ranks;
    }
}
