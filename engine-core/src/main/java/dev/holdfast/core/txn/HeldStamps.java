package dev.holdfast.core.txn;

import java.util.TreeMap;

/**
 * How many snapshots are held at each stamp. Nearly all are at the newest, which is only a counter.
 * Its owner guards it.
 */
final class HeldStamps {
    private final TreeMap<Long, Integer> older = new TreeMap<>();
    private long newest;
    private int atNewest;

    void add(long stamp) {
        if (stamp < newest) {
            older.merge(stamp, 1, Integer::sum);
            return;
        }
        if (stamp > newest) {
            if (atNewest > 0) {
                older.put(newest, atNewest);
            }
            newest = stamp;
            atNewest = 0;
        }
        atNewest++;
    }

    void remove(long stamp) {
        if (stamp != newest) {
            older.computeIfPresent(stamp, (key, count) -> count == 1 ? null : count - 1);
        } else if (atNewest > 0) {
            atNewest--;
        }
    }

    /** Greater than every stamp if none is held. */
    long oldest() {
        return !older.isEmpty() ? older.firstKey() : atNewest > 0 ? newest : Long.MAX_VALUE;
    }
}
