package dev.holdfast.core.table;

import dev.holdfast.core.index.IntervalTree;
import dev.holdfast.core.page.Latch;
import java.util.Comparator;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.function.LongSupplier;

/**
 * The rows that ended long searches of an interval tree. Among rows that all overlap, a search for
 * a rival passes over thousands that do not count, and the rival of one row is likely to be the
 * next one's too. Without these, judging such rows would take quadratic time.
 */
final class Shortcuts {
    /** A search is long once it has passed over this many rows. */
    private static final int PATIENCE = 8;

    /** How many rows a long search tries before it goes on. */
    private static final int TRIES = 4;

    private static final int MOST_ROWS = 1 << 16;

    private record Entry(int hash, long low, int row) {}

    private final TreeSet<Entry> entries =
            new TreeSet<>(
                    Comparator.comparingInt(Entry::hash)
                            .thenComparingLong(Entry::low)
                            .thenComparingInt(Entry::row));

    private int passed;

    /**
     * As {@link TreeEntries#visit}.
     *
     * @param acceptedLow gives the low end of the row that {@code candidates} has just accepted
     */
    void visit(
            TreeEntries index,
            KeyIntervals keys,
            TreeEntries.Candidates candidates,
            LongSupplier acceptedLow) {
        try (Latch held = index.latch.hold()) {
            for (int i = 0; i < keys.size; i++) {
                int position = keys.positions[i];
                int hash = keys.hashes[i];
                long high = keys.highs[i];
                passed = 0;
                index.tree.visit(
                        hash,
                        keys.lows[i],
                        high,
                        row -> {
                            if (!candidates.visit(position, row)) {
                                return ++passed == PATIENCE
                                        && tryNearest(
                                                index.tree,
                                                hash,
                                                high,
                                                known -> candidates.visit(position, known));
                            }
                            if (passed >= PATIENCE) {
                                remember(new Entry(hash, acceptedLow.getAsLong(), row));
                            }
                            return true;
                        });
            }
        }
    }

    /** A row may have left the tree since it was remembered. */
    private boolean tryNearest(IntervalTree tree, int hash, long high, IntPredicate accepts) {
        Entry entry = entries.floor(new Entry(hash, high, Integer.MAX_VALUE));
        for (int tried = 0; tried < TRIES && entry != null && entry.hash == hash; tried++) {
            if (!tree.contains(hash, entry.low, entry.row)) {
                entries.remove(entry);
            } else if (accepts.test(entry.row)) {
                return true;
            }
            entry = entries.lower(entry);
        }
        return false;
    }

    private void remember(Entry entry) {
        if (entries.size() == MOST_ROWS) {
            entries.clear();
        }
        entries.add(entry);
    }
}
