package dev.holdfast.exec.constraint;

import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.txn.Transaction;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Judges rows against other transactions' unfinished work. A row whose fate is open is parked, and
 * judged again when the transaction in its way has moved.
 */
public final class WaitingCheck {
    private final RoaringBitmap violators = new RoaringBitmap();
    private RoaringBitmap open = new RoaringBitmap();
    private @Nullable Blocker blocker;
    private boolean yields;

    private WaitingCheck() {}

    /** Lets {@code judge} pass over the rows, and then over the open ones, until none is left. */
    public static RoaringBitmap settle(
            long rule,
            RoaringBitmap rows,
            Transaction transaction,
            BiConsumer<RoaringBitmap, WaitingCheck> judge) {
        WaitingCheck verdicts = new WaitingCheck();
        for (RoaringBitmap pass = rows; ; verdicts.open = new RoaringBitmap()) {
            verdicts.blocker = null;
            transaction.unpark(rule, pass);
            judge.accept(pass, verdicts);
            Blocker awaited = verdicts.blocker;
            if (awaited == null) {
                return verdicts.violators;
            }
            pass = verdicts.open;
            transaction.park(rule, pass);
            try {
                if (verdicts.yields) {
                    transaction.awaitOrYield(awaited);
                } else {
                    transaction.await(awaited);
                }
            } catch (RuntimeException e) {
                transaction.unpark(rule, pass);
                throw e;
            }
        }
    }

    public void violates(int row) {
        violators.add(row);
    }

    public void dependsOn(int row, Blocker other) {
        open.add(row);
        blocker = blocker == null ? other : blocker.and(other);
    }

    /**
     * A departed parent depends on those who write its children. They had the parent first, so if
     * they come to wait for it, the statement gives way.
     */
    void dependsOnChildren(int parent, Blocker writers) {
        dependsOn(parent, writers);
        yields = true;
    }
}
