package dev.holdfast.exec.constraint;

import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.table.RowStatus;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.query.Filter;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rows that have a rival: a stored row with the same unique key, or one that they
 * exclude.
 */
record UniqueCheck(long rule, Index index, IndexProbe probe) implements KeyCheck {
    @Override
    public void checkLatest(Batch rows, Filter filter, Findings findings) {
        check(rows, new Rivals(rule, true, filter, findings));
    }

    @Override
    public void checkVersions(Batch rows, Filter filter, Findings findings) {
        check(rows, new Rivals(rule, false, filter, findings));
    }

    private void check(Batch rows, Rivals rivals) {
        probe.findAny(index.key().of(rows), rows.size(), rivals);
    }

    private record Rivals(long rule, boolean latest, Filter filter, Findings findings)
            implements IndexProbe.Visitor {
        @Override
        public boolean ignores(int position, int other) {
            return filter.ignores(position, other);
        }

        @Override
        public @Nullable Snapshot view(Snapshot now) {
            return latest || !filter.countsGoneRows() ? now : null;
        }

        @Override
        public boolean visit(int position, int other, RowStatus status) {
            if (ignores(position, other)) {
                return false;
            }
            boolean open = latest && !status.isSettled();
            Blocker blocker = open ? status.blockerUnlessParked(rule, other) : null;
            boolean found = open ? blocker != null : filter.counts(position, other, status);
            if (found) {
                findings.add(position, blocker);
            }
            return found;
        }
    }
}
