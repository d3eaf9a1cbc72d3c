package dev.holdfast.exec.load.reject;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToLongFunction;

/**
 * Links each rejected row that has no fault of its own to its rejected parent, and finds the row at
 * the end of those links. A row is named by a long: see {@link #row}.
 */
public final class RootCauses {
    /** In place of a link: the row has a fault of its own. */
    public static final long OWN_FAULT = 0;

    /** In place of a link: the row is blamed for a ring of rows that each lack the next. */
    private static final long RING = -1;

    /** By load, for each rejected row, the number of its rule and its link. */
    private final Map<Integer, ScratchLongs> byLoad = new HashMap<>();

    private final IntToLongFunction rejectedRows;
    private final List<BrokenRule> rules = new ArrayList<>();
    private final Map<BrokenRule, Integer> ruleNumbers = new HashMap<>();

    /** {@code rejectedRows} gives their number for the position of each load. */
    public RootCauses(IntToLongFunction rejectedRows) {
        this.rejectedRows = rejectedRows;
    }

    /** Names a row by the position of its load and its number among that load's rejected rows. */
    public static long row(int load, int number) {
        return (load + 1L) << Integer.SIZE | number;
    }

    static int loadOf(long row) {
        return (int) (row >>> Integer.SIZE) - 1;
    }

    public static int numberOf(long row) {
        return (int) row;
    }

    public void add(long row, BrokenRule rule, long parent) {
        int number =
                ruleNumbers.computeIfAbsent(
                        rule,
                        first -> {
                            rules.add(first);
                            return rules.size() - 1;
                        });
        entries(row).set(2L * numberOf(row), number);
        setLink(row, parent);
    }

    /** All the row's ancestors must have been added. */
    public long rootOf(long row) {
        long root = row;
        // Brent's method: a ring brings the walk back to a row that it has marked.
        long marked = row;
        for (long steps = 1; link(root) > 0; steps++) {
            root = link(root);
            if (root == marked) {
                setLink(root, RING);
            } else if (Long.bitCount(steps) == 1) {
                marked = root;
            }
        }
        for (long next = row; next != root; ) {
            long passed = next;
            next = link(passed);
            setLink(passed, root);
        }
        return root;
    }

    public boolean isBlamedForRing(long row) {
        return link(row) == RING;
    }

    public BrokenRule ruleOf(long row) {
        return rules.get((int) entries(row).get(2L * numberOf(row)));
    }

    private long link(long row) {
        return entries(row).get(2L * numberOf(row) + 1);
    }

    private void setLink(long row, long parent) {
        entries(row).set(2L * numberOf(row) + 1, parent);
    }

    private ScratchLongs entries(long row) {
        return byLoad.computeIfAbsent(
                loadOf(row), load -> new ScratchLongs(2 * rejectedRows.applyAsLong(load)));
    }
}
