package dev.holdfast.exec.load.infer;

import dev.holdfast.core.vector.Vector;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The first rows of a table, on which most candidates for a key are ruled out. */
final class KeySample implements TableReader.Sink {
    private static final int ROWS = 8192;

    /** A column's sample is kept, for references, as at most this many hashes. */
    private static final int KEPT = 512;

    /** What a key is like in the sample. */
    static final class Tally {
        int values;
        int repeats;
        private DistinctHashes seen = new DistinctHashes();
        private long[] first = {};

        int distinct() {
            return values - repeats;
        }
    }

    private final Map<List<Integer>, Tally> tallies = new HashMap<>();
    private final BitSet withSpaces = new BitSet();
    private final KeyHashes hashes;
    private int rows;

    KeySample(int width, Collection<List<Integer>> keys) {
        this.hashes = new KeyHashes(width);
        keys.forEach(key -> tallies.put(key, new Tally()));
    }

    @Override
    public boolean accept(@Nullable Vector[] columns, int size, BitSet skipped) {
        hashes.turnTo(columns, size, skipped);
        long[] batch = new long[size];
        tallies.forEach(
                (key, tally) -> {
                    int count = hashes.ofKey(key, batch);
                    tally.values += count;
                    tally.repeats += tally.seen.addAll(batch, count);
                    if (tally.first.length == 0) {
                        tally.first = Arrays.copyOf(batch, Math.min(count, KEPT));
                    }
                });
        for (int i = 0; rows == 0 && i < columns.length; i++) {
            Vector column = columns[i];
            for (int row = 0;
                    column != null && column.type().kind().isText() && row < Math.min(size, KEPT);
                    row++) {
                if (column.get(row) instanceof String text && text.indexOf(' ') >= 0) {
                    withSpaces.set(i);
                }
            }
        }
        rows += size;
        return rows < ROWS;
    }

    /** Frees the sets, but for that of the key to which others may refer. */
    void keepOnly(@Nullable List<Integer> kept) {
        tallies.forEach(
                (key, tally) -> tally.seen = key.equals(kept) ? tally.seen : new DistinctHashes());
    }

    Tally of(List<Integer> key) {
        return Objects.requireNonNull(tallies.get(key));
    }

    boolean hasSpaces(int column) {
        return withSpaces.get(column);
    }

    /**
     * Whether a column's values are all in the kept key of a small parent, or some in that of a
     * large one.
     */
    boolean mayReferTo(List<Integer> columns, KeySample parent, List<Integer> key) {
        long[] own = of(columns).first;
        int missing = parent.of(key).seen.missing(own, own.length);
        return parent.rows < ROWS ? missing == 0 : missing < own.length;
    }
}
