package dev.holdfast.exec.query.window;

import dev.holdfast.core.memory.Bits;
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
 * Writes a row's keys as one string of bits that orders as the row does. Each key becomes a long,
 * and takes only the bits that the distance between its least and greatest values needs. The string
 * is cut into words of 63 and 34 bits in turn, each of which starts below a long's sign.
 */
final class KeyPacker {
    /** The bits that every second word leaves free, for a row number. */
    static final int ROW_BITS = 29;

    static final int WORD_BITS = Long.SIZE - 1;

    /**
     * Some bits of a key's distance from its first value, or without {@code codes} the bit that
     * places NULL.
     *
     * @param shift how many less significant bits of the distance are left to later words
     * @param place where its lowest bit lies in its word
     */
    private record Part(
            Vector key,
            @Nullable Vector codes,
            boolean hasNulls,
            Sort.Key order,
            long first,
            int shift,
            int bits,
            int place) {}

    private final int size;
    private final QueryContext context;
    private final Arena arena;
    private final List<List<Part>> words = new ArrayList<>();

    /** For each word, the bits that hold keys of PARTITION BY. */
    private long[] partitionMasks = {};

    /** The unused bits of the last word. */
    private int free;

    KeyPacker(int size, QueryContext context, Arena arena) {
        this.size = size;
        this.context = context;
        this.arena = arena;
    }

    /** Adds a key, which is less significant than those before it. */
    void addKey(Vector key, Sort.Key order) {
        boolean hasNulls = key.hasNulls(size);
        Vector codes = key.layout().isInteger() ? key : codes(key);
        long[] range = {Long.MAX_VALUE, Long.MIN_VALUE};
        for (int from = 0, to; from < size; from = to) {
            to = Math.min(size, from + Batch.DEFAULT_ROWS);
            widen(range, codes, hasNulls ? key : null, from, to);
        }
        if (hasNulls) {
            take(1);
            lastWord().add(new Part(key, null, true, order, 0, 0, 1, place()));
        }
        long first = range[order.descending() ? 1 : 0];
        int left =
                range[0] < range[1]
                        ? Long.SIZE - Long.numberOfLeadingZeros(range[1] - range[0])
                        : 0;
        while (left > 0) {
            int bits = take(left);
            left -= bits;
            lastWord().add(new Part(key, codes, hasNulls, order, first, left, bits, place()));
        }
    }

    /** Says that the keys so far are those of PARTITION BY. */
    void endPartitionKeys() {
        partitionMasks = new long[words.size()];
        for (int word = 0; word < partitionMasks.length; word++) {
            for (Part part : words.get(word)) {
                partitionMasks[word] |= Bits.lowMask(part.bits) << part.place;
            }
        }
    }

    int words() {
        return words.size();
    }

    long partitionMask(int word) {
        return word < partitionMasks.length ? partitionMasks[word] : 0;
    }

    /**
     * Gives one word of some rows. Its bits below {@code lowestBit} may be left out, and a word
     * after the last is zero. Any thread may call it.
     */
    void pack(int word, int lowestBit, int[] rows, int count, long[] into) {
        Arrays.fill(into, 0, count, 0);
        for (Part part : word < words.size() ? words.get(word) : List.<Part>of()) {
            if (part.place + part.bits <= lowestBit) {
                return;
            }
            if (part.codes == null) {
                addNullBits(part, rows, count, into);
                continue;
            }
            addDistances(part, part.codes, rows, count, into);
            if (part.hasNulls) {
                clearNulls(part, rows, count, into);
            }
        }
    }

    private static void addDistances(Part part, Vector codes, int[] rows, int count, long[] into) {
        long first = part.first;
        long sign = part.order.descending() ? -1 : 1;
        long mask = Bits.lowMask(part.bits);
        int shift = part.shift;
        int place = part.place;
        for (int i = 0; i < count; i++) {
            into[i] |= (((codes.getLong(rows[i]) - first) * sign) >>> shift & mask) << place;
        }
    }

    private static void addNullBits(Part part, int[] rows, int count, long[] into) {
        for (int i = 0; i < count; i++) {
            into[i] |=
                    (part.key.isNull(rows[i]) == part.order.nullsFirst() ? 0L : 1L) << part.place;
        }
    }

    /** The value under a NULL is unspecified, and all NULLs must tie. */
    private static void clearNulls(Part part, int[] rows, int count, long[] into) {
        long others = ~(Bits.lowMask(part.bits) << part.place);
        for (int i = 0; i < count; i++) {
            into[i] &= part.key.isNull(rows[i]) ? others : -1L;
        }
    }

    private static void widen(
            long[] range, Vector codes, @Nullable Vector nulls, int from, int to) {
        long min = range[0];
        long max = range[1];
        for (int row = from; row < to; row++) {
            if (nulls == null || !nulls.isNull(row)) {
                long code = codes.getLong(row);
                min = Math.min(min, code);
                max = Math.max(max, code);
            }
        }
        range[0] = min;
        range[1] = max;
    }

    /** Takes up to {@code wanted} bits of the last word, or of a new one. Returns their number. */
    private int take(int wanted) {
        if (free == 0) {
            words.add(new ArrayList<>());
            free = WORD_BITS - lastRowBits();
        }
        int bits = Math.min(wanted, free);
        free -= bits;
        return bits;
    }

    /** That of the bits which were taken last. */
    private int place() {
        return free + lastRowBits();
    }

    private int lastRowBits() {
        return words.size() % 2 == 0 ? ROW_BITS : 0;
    }

    private List<Part> lastWord() {
        return words.get(words.size() - 1);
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
