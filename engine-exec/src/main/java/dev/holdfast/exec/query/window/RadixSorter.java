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
import java.util.List;

/**
 * Sorts row numbers by one key after another, the least significant first. Each step is stable. A
 * key becomes a long that orders as it does, and only the bits in which those longs differ cost a
 * pass.
 */
final class RadixSorter {
    static final int MAX_ROWS = 1 << 29;
    private static final int DIGIT_BITS = 11;

    private final int size;
    private final QueryContext context;
    private final Arena arena;
    private final LongArray result;

    /** Each holds 32 bits of a key above a row number. */
    private LongArray entries;

    private LongArray spare;

    /**
     * Leaves the row numbers in the low halves of {@code result}. Other buffers come from {@code
     * arena}.
     */
    RadixSorter(LongArray result, int size, QueryContext context, Arena arena) {
        this.size = size;
        this.context = context;
        this.arena = arena;
        this.result = result;
        this.entries = result.extend(size);
        this.spare = new LongArray(arena);
        for (int row = 0; row < size; row++) {
            entries.set(row, row);
        }
    }

    void sortBy(Vector key, boolean descending, boolean nullsFirst) {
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
        int bits = min < max ? Long.SIZE - Long.numberOfLeadingZeros(max - min) : 0;
        for (int shift = 0; shift < bits; shift += Integer.SIZE) {
            for (int i = 0; i < size; i++) {
                int row = (int) entries.get(i);
                long code = codes.getLong(row);
                long distance =
                        hasNulls && key.isNull(row) ? 0 : descending ? max - code : code - min;
                entries.set(i, (distance >>> shift) << Integer.SIZE | row);
            }
            sortEntries(Math.min(Integer.SIZE, bits - shift));
        }
        if (hasNulls) {
            for (int i = 0; i < size; i++) {
                int row = (int) entries.get(i);
                entries.set(i, (key.isNull(row) == nullsFirst ? 0L : 1L) << Integer.SIZE | row);
            }
            sortEntries(1);
        }
    }

    void finish() {
        for (int i = 0; entries != result && i < size; i++) {
            result.set(i, entries.get(i));
        }
    }

    private void sortEntries(int bits) {
        context.checkInterrupts();
        int sorted = 1;
        while (sorted < size
                && entries.get(sorted - 1) >>> Integer.SIZE
                        <= entries.get(sorted) >>> Integer.SIZE) {
            sorted++;
        }
        int passes = sorted >= size ? 0 : (bits + DIGIT_BITS - 1) / DIGIT_BITS;
        for (int pass = 0; pass < passes; pass++) {
            int width = (bits + passes - 1) / passes;
            distribute(Integer.SIZE + pass * width, (1 << width) - 1);
            context.checkInterrupts();
        }
    }

    private void distribute(int shift, int mask) {
        LongArray from = entries;
        LongArray to = spare.extend(size);
        int[] starts = new int[mask + 2];
        for (int i = 0; i < size; i++) {
            starts[((int) (from.get(i) >>> shift) & mask) + 1]++;
        }
        for (int digit = 0; digit < mask; digit++) {
            starts[digit + 1] += starts[digit];
        }
        for (int i = 0; i < size; i++) {
            long entry = from.get(i);
            to.set(starts[(int) (entry >>> shift) & mask]++, entry);
        }
        entries = to;
        spare = from;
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
