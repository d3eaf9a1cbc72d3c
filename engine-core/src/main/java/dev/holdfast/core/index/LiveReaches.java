package dev.holdfast.core.index;

import dev.holdfast.core.txn.Snapshot;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How far the intervals under some nodes of an {@link IntervalTree} reach if deleted rows are left
 * out. A search passes a node whose other rows all end before its interval starts.
 *
 * <p>A reach may be too far but never too short. So each insert extends those on its path, and a
 * removal, a split or a further deletion needs nothing.
 */
final class LiveReaches {
    /**
     * The greatest hash and high end, in that order, for a snapshot that sees the {@code
     * deletions}.
     */
    record Reach(int hash, long high, Deletions deletions) {
        boolean reaches(int otherHash, long point) {
            return hash > otherHash || (hash == otherHash && high >= point);
        }

        private Reach extendedTo(int otherHash, long point) {
            return reaches(otherHash, point) ? this : new Reach(otherHash, point, deletions);
        }

        private Reach without(Deletions more) {
            return new Reach(hash, high, deletions.and(more));
        }
    }

    private final Map<Integer, Reach> byNode = new HashMap<>();

    /** The node's reach, if one is known that holds for the search. */
    @Nullable Reach of(int node, DeletedRows deleted) {
        Reach reach = byNode.isEmpty() ? null : byNode.get(node);
        Snapshot view = reach == null ? null : deleted.view();
        return reach != null && view != null && reach.deletions.areSeenBy(view) ? reach : null;
    }

    /**
     * Works out a node's reach from its entries, which are at {@code base}. It touches no other
     * page.
     */
    void measure(int node, int level, long base, DeletedRows deleted) {
        Reach reach = new Reach(Integer.MIN_VALUE, Long.MIN_VALUE, Deletions.NONE);
        for (int index = 0; index < TreeNode.count(base); index++) {
            long entry = TreeNode.at(level).entry(base, index);
            if (level == 0) {
                Deletions deletion = deleted.deletionOf(TreeNode.row(entry));
                reach =
                        deletion != null
                                ? reach.without(deletion)
                                : reach.extendedTo(TreeNode.hash(entry), TreeNode.high(entry));
            } else {
                Reach child = of(TreeNode.child(entry), deleted);
                reach =
                        child != null
                                ? reach.without(child.deletions).extendedTo(child.hash, child.high)
                                : reach.extendedTo(
                                        TreeNode.at(level).reachHash(entry), TreeNode.high(entry));
            }
        }
        byNode.put(node, reach);
    }

    void extend(int node, int hash, long high) {
        Reach reach = byNode.isEmpty() ? null : byNode.get(node);
        if (reach != null) {
            byNode.put(node, reach.extendedTo(hash, high));
        }
    }

    void forget(int node) {
        byNode.remove(node);
    }

    void clear() {
        byNode.clear();
    }
}
