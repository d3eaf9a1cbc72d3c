package dev.holdfast.exec.load.reject;

import dev.holdfast.core.error.SqlState;
import java.util.ArrayList;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/**
 * Removes the candidates that have no parent, then their children, and so on. Rows that only refer
 * to one another stay. Each child is filed under the parent that it was found to have, and is
 * looked at again only if that one goes, so a chain of any length takes linear time.
 */
final class OrphanRemover {
    private static final int OUTSIDE = -1;

    /** One foreign key, with its children as linked lists. A link is a row id plus one. */
    private static final class Link {
        final CandidateKey rule;
        final int child;
        final int parent;
        final RowMap firstChild = new RowMap();
        final RowMap nextChild = new RowMap();
        RoaringBitmap pending = new RoaringBitmap();

        Link(CandidateKey rule, int child, int parent) {
            this.rule = rule;
            this.child = child;
            this.parent = parent;
        }
    }

    private final List<Link> links = new ArrayList<>();
    private final RowSets candidates;
    private final RowSets out;

    /** {@code out} are the candidates that are gone already. It is added to. */
    OrphanRemover(List<Candidates> group, RowSets candidates, RowSets out) {
        this.candidates = candidates;
        this.out = out;
        List<Integer> oids = group.stream().map(Candidates::tableOid).toList();
        for (int table = 0; table < group.size(); table++) {
            for (CandidateKey rule : group.get(table).keys()) {
                if (rule.parentOid() != CandidateKey.NO_PARENT) {
                    links.add(new Link(rule, table, oids.indexOf(rule.parentOid())));
                }
            }
        }
    }

    /**
     * Parents outside the group do not change, so they are looked for only the {@code firstTime}.
     */
    RowSets removeAll(boolean firstTime) {
        for (Link link : links) {
            if (firstTime || link.parent != OUTSIDE) {
                link.pending = RoaringBitmap.andNot(candidates.of(link.child), out.of(link.child));
                if (link.parent == OUTSIDE) {
                    link.pending.and(link.rule.suspects());
                }
            }
        }
        for (boolean more = true; more; ) {
            more = false;
            for (Link link : links) {
                if (!link.pending.isEmpty()) {
                    more = true;
                    RoaringBitmap rows = link.pending;
                    link.pending = new RoaringBitmap();
                    check(link, rows);
                }
            }
        }
        return out;
    }

    private void check(Link link, RoaringBitmap rows) {
        if (link.parent == OUTSIDE) {
            link.rule.checkStored(rows, null, row -> remove(link.child, row));
        } else if (!link.rule.isEquality()) {
            // A period may rest on several parents, and a child is filed under one.
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "rejecting rows by a PERIOD foreign key within a cycle of references is not supported");
        } else {
            link.rule.checkStored(
                    rows,
                    (row, parent) -> adopts(link, parent, row),
                    row -> remove(link.child, row));
        }
    }

    private boolean adopts(Link link, int parent, int row) {
        if (out.of(link.parent).contains(parent)) {
            return false;
        }
        link.nextChild.put(row, link.firstChild.get(parent));
        link.firstChild.put(parent, row + 1);
        return true;
    }

    private void remove(int table, int row) {
        if (!out.of(table).checkedAdd(row)) {
            return;
        }
        for (Link link : links) {
            for (int next = link.parent == table ? link.firstChild.get(row) : 0;
                    next != 0;
                    next = link.nextChild.get(next - 1)) {
                if (!out.of(link.child).contains(next - 1)) {
                    link.pending.add(next - 1);
                }
            }
        }
    }
}
