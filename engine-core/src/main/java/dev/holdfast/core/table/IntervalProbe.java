package dev.holdfast.core.table;

import dev.holdfast.core.index.IndexEntries;
import dev.holdfast.core.index.IntervalTree;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Vector;
import java.util.Comparator;
import java.util.TreeSet;
import java.util.function.IntPredicate;

/**
 * Looks up keys in an interval tree.
 *
 * <p>Among rows that all overlap, a search for any one match skips thousands that the visitor does
 * not want, which would take quadratic time. The match of one key is likely to be the next one's
 * too, so {@link #findAny} caches the rows that ended long searches.
 */
final class IntervalProbe extends IndexProbe {
    /** A search is long once it has skipped this many rows. */
    private static final int LONG_SEARCH_ROWS = 8;

    /** How many cached rows a long search tries before it goes on. */
    private static final int CACHE_TRIES = 4;

    private static final int MAX_CACHED_ROWS = 1 << 16;
    private static final Comparator<Match> TREE_ORDER =
            Comparator.comparingInt(Match::hash)
                    .thenComparingLong(Match::low)
                    .thenComparingInt(Match::row);

    private record Match(int hash, long low, int row) {}

    private final IntervalTree tree;
    private final TreeSet<Match> cache = new TreeSet<>(TREE_ORDER);
    private final int[] otherRow = new int[1];
    private final IndexEntries otherEntry = new IndexEntries();
    private int skipped;

    IntervalProbe(Index index, Transaction transaction, Arena arena) {
        super(index, transaction, arena);
        this.tree = (IntervalTree) index.structure;
    }

    @Override
    public void find(Vector[] keys, int count, Visitor visitor) {
        search(keys, count, visitor, false);
    }

    @Override
    public void findAny(Vector[] keys, int count, Visitor visitor) {
        search(keys, count, visitor, true);
    }

    private void search(Vector[] keys, int count, Visitor visitor, boolean cached) {
        index.encoder.encode(keys, count, entries);
        try (Latch tableHeld = table.latch().hold();
                Latch indexHeld = index.latch.hold()) {
            status.start();
            deleted.start(visitor);
            for (int i = 0; i < entries.size; i++) {
                int position = entries.positions[i];
                int hash = entries.hashes[i];
                long high = entries.highs[i];
                IntPredicate accepts = row -> accepts(keys, position, row, visitor);
                skipped = 0;
                tree.visit(
                        hash,
                        entries.lows[i],
                        high,
                        deleted,
                        cached ? row -> endsSearch(hash, high, row, accepts) : accepts);
            }
        }
    }

    private boolean accepts(Vector[] keys, int position, int row, Visitor visitor) {
        if (visitor.ignores(position, row)) {
            return false;
        }
        otherRow[0] = row;
        index.readKeys(otherRow, 1, otherKey);
        return index.key().matches(keys, position, otherKey, 0) && visit(position, row, visitor);
    }

    private boolean endsSearch(int hash, long high, int row, IntPredicate accepts) {
        if (!accepts.test(row)) {
            return ++skipped == LONG_SEARCH_ROWS && tryCached(hash, high, accepts);
        }
        if (skipped >= LONG_SEARCH_ROWS) {
            if (cache.size() == MAX_CACHED_ROWS) {
                cache.clear();
            }
            index.encoder.encode(otherKey, 1, otherEntry);
            cache.add(new Match(hash, otherEntry.lows[0], row));
        }
        return true;
    }

    /** Tries the nearest cached rows. One may have left the tree since it was cached. */
    private boolean tryCached(int hash, long high, IntPredicate accepts) {
        Match match = cache.floor(new Match(hash, high, Integer.MAX_VALUE));
        for (int tried = 0; tried < CACHE_TRIES && match != null && match.hash == hash; tried++) {
            if (!tree.contains(hash, match.low, match.row)) {
                cache.remove(match);
            } else if (accepts.test(match.row)) {
                return true;
            }
            match = cache.lower(match);
        }
        return false;
    }
}
