package dev.holdfast.exec.query.window;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Vector;
import java.util.Locale;

/**
 * {@code row_number}, {@code rank}, {@code dense_rank}, {@code percent_rank}, {@code cume_dist} and
 * {@code ntile}.
 */
final class Ranking implements WindowFunction {
    private enum Kind {
        ROW_NUMBER,
        RANK,
        DENSE_RANK,
        PERCENT_RANK,
        CUME_DIST,
        NTILE
    }

    private final Kind kind;
    private final WindowRows rows;
    private final Vector[] arguments;
    private int partitionStart;
    private int partitionEnd;
    private int peerStart;
    private int peerEnd;
    private int peerGroups;

    /**
     * For {@code ntile}: its first argument in the partition that is not NULL, and the index that
     * gave it.
     */
    private int buckets;

    private int firstBucketed;

    Ranking(String name, WindowRows rows, Vector[] arguments) {
        this.kind = Kind.valueOf(name.toUpperCase(Locale.ROOT));
        this.rows = rows;
        this.arguments = arguments;
    }

    @Override
    public void write(int from, int count, Vector into) {
        boolean needsPeers = kind != Kind.ROW_NUMBER && kind != Kind.NTILE;
        for (int i = 0; i < count; i++) {
            int index = from + i;
            if (index == partitionEnd) {
                partitionStart = index;
                partitionEnd = rows.partitionEnd(index);
                peerGroups = 0;
                buckets = 0;
            }
            if (needsPeers && index == peerEnd) {
                peerStart = index;
                peerEnd = rows.peerEnd(index);
                peerGroups++;
            }
            double size = partitionEnd - partitionStart;
            switch (kind) {
                case ROW_NUMBER -> into.setLong(i, index - partitionStart + 1L);
                case RANK -> into.setLong(i, peerStart - partitionStart + 1L);
                case DENSE_RANK -> into.setLong(i, peerGroups);
                case PERCENT_RANK ->
                        into.setDouble(i, (peerStart - partitionStart) / Math.max(1, size - 1));
                case CUME_DIST -> into.setDouble(i, (peerEnd - partitionStart) / size);
                case NTILE -> writeBucket(index, into, i);
            }
        }
    }

    private void writeBucket(int index, Vector into, int row) {
        if (buckets == 0) {
            if (arguments[0].isNull(rows.row(index))) {
                into.setNull(row);
                return;
            }
            buckets = arguments[0].getInt(rows.row(index));
            firstBucketed = index;
            if (buckets <= 0) {
                throw SqlState.INVALID_ARGUMENT_FOR_NTILE.error(
                        "argument of ntile must be greater than zero");
            }
        }
        // The first buckets take one row more than the others.
        int small = (partitionEnd - partitionStart) / buckets;
        int large = (partitionEnd - partitionStart) % buckets;
        int place = index - firstBucketed;
        into.setLong(
                row,
                1L + (place < large * (small + 1) ? place / (small + 1) : (place - large) / small));
    }
}
