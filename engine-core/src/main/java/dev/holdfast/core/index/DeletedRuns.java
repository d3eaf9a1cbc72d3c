package dev.holdfast.core.index;

import dev.holdfast.core.page.Latch;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Stretches of a hash table's {@link Chains} that hold only deleted rows, which a search passes in
 * one step.
 *
 * <p>Rows join a chain only at its head, so no live row gets into a run. A row that leaves matters
 * only if it is an end of a run. A run is in both maps or in neither. Runs may overlap, since each
 * is true by itself.
 */
final class DeletedRuns {
    /**
     * The first rows of a chain start no run: most chains end there, and a rollback is likeliest to
     * revive them.
     */
    private static final int LEADING_ROWS = 8;

    private static final int SHORTEST_RUN = 8;

    /**
     * @param length how many rows it had when it was found, up to {@link #SHORTEST_RUN}
     */
    private record Run(int first, int last, int length, Deletions deletions) {}

    private final Chains chains;
    private final Latch latch;
    private final Map<Integer, Run> byFirst = new HashMap<>();
    private final Map<Integer, Run> byLast = new HashMap<>();

    DeletedRuns(Chains chains, Latch latch) {
        this.chains = chains;
        this.latch = latch;
    }

    /**
     * Returns {@code from}, or a later row of its chain with only deleted ones before it, or NONE.
     *
     * @param visited how many of the chain's rows the search has had
     */
    int skip(int from, int visited, DeletedRows deleted) {
        if (visited < LEADING_ROWS && (byFirst.isEmpty() || !byFirst.containsKey(from))) {
            return from;
        }
        Run open = null;
        int row = from;
        for (Run next = runFrom(row, deleted); next != null; next = runFrom(row, deleted)) {
            // Committed deletions stay apart, so that others can use their run and no rollback ends
            // it.
            if (open != null && open.deletions.areCommitted() == next.deletions.areCommitted()) {
                forget(byFirst.get(open.first));
                forget(byLast.get(next.last));
                open =
                        new Run(
                                open.first,
                                next.last,
                                Math.min(SHORTEST_RUN, open.length + next.length),
                                open.deletions.and(next.deletions));
            } else {
                remember(open);
                open = next;
            }
            latch.unpinAll();
            row = chains.next(next.last);
        }
        remember(open);
        return row;
    }

    /** To be called as a row leaves its chain, with its neighbours there. */
    void remove(int row, int previous, int next) {
        if (byFirst.isEmpty()) {
            return;
        }
        Run starting = byFirst.get(row);
        Run ending = byLast.get(row);
        forget(starting);
        forget(ending);
        if (starting != null && starting.last != row) {
            remember(new Run(next, starting.last, starting.length, starting.deletions));
        }
        if (ending != null && ending.first != row) {
            remember(new Run(ending.first, previous, ending.length, ending.deletions));
        }
    }

    void clear() {
        byFirst.clear();
        byLast.clear();
    }

    /** The known run that starts at a row, or else the row alone, if the search may pass it. */
    private @Nullable Run runFrom(int row, DeletedRows deleted) {
        Deletions own = row == Chains.NONE ? null : deleted.deletionOf(row);
        if (own == null) {
            return null;
        }
        Run known = byFirst.get(row);
        return known != null && known.deletions.areSeenBy(Objects.requireNonNull(deleted.view()))
                ? known
                : new Run(row, row, 1, own);
    }

    private void remember(@Nullable Run run) {
        if (run == null || run.length < SHORTEST_RUN) {
            return;
        }
        forget(byFirst.get(run.first));
        forget(byLast.get(run.last));
        // In this order, a full heap cannot leave a run in use whose last row nobody watches.
        byLast.put(run.last, run);
        byFirst.put(run.first, run);
    }

    private void forget(@Nullable Run run) {
        if (run != null) {
            byFirst.remove(run.first);
            byLast.remove(run.last);
        }
    }
}
