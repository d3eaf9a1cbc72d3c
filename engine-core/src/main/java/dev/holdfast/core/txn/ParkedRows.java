package dev.holdfast.core.txn;

import java.util.HashMap;
import java.util.Map;
import org.roaringbitmap.RoaringBitmap;

/**
 * The rows that a transaction promises to check against a rule before it commits. Others may pass
 * over them, which keeps two transactions that meet each other from both waiting.
 */
final class ParkedRows {
    private final Map<Long, RoaringBitmap> parked = new HashMap<>(0);

    /**
     * Rows that another transaction found not to be parked. Only parking one of these wakes the
     * waiters: otherwise two deadlocked transactions would wake each other for ever.
     */
    private final Map<Long, RoaringBitmap> awaited = new HashMap<>(0);

    /** Returns whether someone may be waiting for one of the rows. */
    synchronized boolean add(long rule, RoaringBitmap rows) {
        parked.computeIfAbsent(rule, absent -> new RoaringBitmap()).or(rows);
        RoaringBitmap wanted = awaited.get(rule);
        if (wanted == null || !RoaringBitmap.intersects(wanted, rows)) {
            return false;
        }
        wanted.andNot(rows);
        return true;
    }

    synchronized void remove(long rule, RoaringBitmap rows) {
        RoaringBitmap present = parked.get(rule);
        if (present != null) {
            present.andNot(rows);
        }
    }

    synchronized boolean contains(long rule, int row) {
        RoaringBitmap rows = parked.get(rule);
        if (rows != null && rows.contains(row)) {
            return true;
        }
        awaited.computeIfAbsent(rule, absent -> new RoaringBitmap()).add(row);
        return false;
    }
}
