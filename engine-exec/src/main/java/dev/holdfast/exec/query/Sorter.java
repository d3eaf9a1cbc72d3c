package dev.holdfast.exec.query;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A stable merge sort of rows, off the heap. Asked for the first few, it keeps few more than those.
 */
public final class Sorter {
    private final Sort.Key[] keys;
    private final long wanted;
    private final QueryContext context;
    private Batch rows;
    private Batch spareRows;

    /** Pairs of a row's prefix, which decides most comparisons, and its place in {@link #rows}. */
    private LongArray entries;

    private LongArray spareEntries;

    /**
     * Whether the first {@link #wanted} rows are in order, so that the last of them is the one to
     * beat.
     */
    private boolean trimmed;

    private int steps;

    private int[] positions = {};

    public Sorter(int width, List<Sort.Key> keys, long wanted, QueryContext context) {
        this.keys = keys.toArray(Sort.Key[]::new);
        this.wanted = wanted;
        this.context = context;
        this.rows = new Batch(width);
        this.spareRows = new Batch(width);
        this.entries = new LongArray(context.arena());
        this.spareEntries = new LongArray(context.arena());
    }

    public void add(Batch batch) {
        if (trimmed) {
            for (int row = 0; row < batch.size(); row++) {
                if (compare(batch, row, rows, (int) wanted - 1) < 0) {
                    rows.append(batch, row, 1, context.arena());
                }
            }
        } else {
            rows.append(batch, 0, batch.size(), context.arena());
        }
        if (rows.size() / 2 >= wanted) {
            trim();
        }
    }

    public Operator sorted() {
        sort();
        int total = (int) Math.min(wanted, rows.size());
        return new Operator() {
            private int done;

            @Override
            public @Nullable Batch next() {
                context.checkInterrupts();
                int count = Math.min(Batch.DEFAULT_ROWS, total - done);
                done += count;
                return count == 0 ? null : gather(done - count, count, spareRows);
            }
        };
    }

    private void trim() {
        sort();
        Batch kept = spareRows.resize(0);
        for (int i = 0; i < wanted; i++) {
            kept.append(rows, (int) entries.get(2 * i + 1), 1, context.arena());
        }
        spareRows = rows;
        rows = kept;
        trimmed = true;
    }

    private Batch gather(int from, int count, Batch into) {
        if (positions.length < count) {
            positions = new int[count];
        }
        for (int i = 0; i < count; i++) {
            positions[i] = (int) entries.get(2 * (from + i) + 1);
        }
        return into.gather(rows, positions, count, context.arena());
    }

    private void sort() {
        int count = rows.size();
        entries.extend(2L * count);
        spareEntries.extend(2L * count);
        for (int row = 0; row < count; row++) {
            entries.set(2 * row, prefix(row));
            entries.set(2 * row + 1, row);
        }
        for (int run = 1; run < count; run *= 2) {
            for (int from = 0; from < count; from += 2 * run) {
                merge(from, Math.min(count, from + run), Math.min(count, from + 2 * run));
            }
            LongArray merged = spareEntries;
            spareEntries = entries;
            entries = merged;
        }
    }

    private void merge(int from, int middle, int end) {
        boolean inOrder = middle == end || !precedes(middle, middle - 1);
        for (int left = from, right = middle, to = from; to < end; to++) {
            if ((to & 0xFFFF) == 0) {
                context.checkInterrupts();
            }
            int taken =
                    left == middle || (!inOrder && right < end && precedes(right, left))
                            ? right++
                            : left++;
            spareEntries.set(2 * to, entries.get(2 * taken));
            spareEntries.set(2 * to + 1, entries.get(2 * taken + 1));
        }
    }

    private boolean precedes(int entry, int other) {
        long prefix = entries.get(2 * entry);
        long otherPrefix = entries.get(2 * other);
        return prefix != otherPrefix
                ? prefix < otherPrefix
                : compare(
                                rows,
                                (int) entries.get(2 * entry + 1),
                                rows,
                                (int) entries.get(2 * other + 1))
                        < 0;
    }

    /** A number that is never smaller for a row that sorts later. */
    private long prefix(int row) {
        Vector values = rows.column(keys[0].column());
        if (values.isNull(row)) {
            return keys[0].nullsFirst() ? Long.MIN_VALUE : Long.MAX_VALUE;
        }
        long ascending = ascendingPrefix(values, row);
        return keys[0].descending() ? ~ascending : ascending;
    }

    private static long ascendingPrefix(Vector values, int row) {
        TypeKind kind = values.type().kind();
        if (kind == TypeKind.TEXT || kind == TypeKind.VARCHAR) {
            long address = values.bytesAddress() + values.offset(row);
            int length = values.length(row);
            return Long.reverseBytes(
                            length >= Long.BYTES
                                    ? Memory.getLong(address)
                                    : Memory.getPartialLong(address, length))
                    ^ Long.MIN_VALUE;
        }
        if (kind == TypeKind.REAL || kind == TypeKind.DOUBLE) {
            long bits = Double.doubleToLongBits(values.getDouble(row) + 0.0);
            return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
        }
        return values.layout().isInteger() ? values.getLong(row) : 0;
    }

    private int compare(Batch left, int leftRow, Batch right, int rightRow) {
        for (Sort.Key key : keys) {
            Vector first = left.column(key.column());
            steps =
                    Cancellation.checkAfter(
                            steps
                                    + (first.layout() == Layout.VARIABLE
                                            ? 1 + first.length(leftRow)
                                            : 1));
            int order = key.compare(first, leftRow, right.column(key.column()), rightRow);
            if (order != 0) {
                return order;
            }
        }
        return 0;
    }
}
