package dev.holdfast.exec.constraint;

import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.txn.Transaction;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Checks stored rows against other transactions' unfinished work. A row whose fate is open is
 * parked, and checked again when the transaction in its way has moved.
 */
final class WaitingCheck implements KeyCheck.Findings {
    private final long rule;
    private final int[] batchIds;
    private final boolean yields;
    private final RoaringBitmap violators = new RoaringBitmap();
    private RoaringBitmap open = new RoaringBitmap();
    private @Nullable Blocker awaited;

    /**
     * @param batchIds holds the row ids of whichever batch is being checked
     * @param yields whether the statement gives way if a blocker comes to wait for it
     */
    WaitingCheck(long rule, int[] batchIds, boolean yields) {
        this.rule = rule;
        this.batchIds = batchIds;
        this.yields = yields;
    }

    /** Lets {@code check} pass over the rows, and then over the open ones, until none is left. */
    RoaringBitmap violators(
            RoaringBitmap rows,
            Transaction transaction,
            BiConsumer<RoaringBitmap, KeyCheck.Findings> check) {
        for (RoaringBitmap pass = rows; ; open = new RoaringBitmap()) {
            awaited = null;
            transaction.unpark(rule, pass);
            check.accept(pass, this);
            Blocker blocker = awaited;
            if (blocker == null) {
                return violators;
            }
            pass = open;
            transaction.park(rule, pass);
            try {
                if (yields) {
                    transaction.awaitOrYield(blocker);
                } else {
                    transaction.await(blocker);
                }
            } catch (RuntimeException e) {
                transaction.unpark(rule, pass);
                throw e;
            }
        }
    }

    @Override
    public void add(int index, @Nullable Blocker blocker) {
        if (blocker == null) {
            violators.add(batchIds[index]);
        } else {
            open.add(batchIds[index]);
            awaited = awaited == null ? blocker : awaited.and(blocker);
        }
    }
}
