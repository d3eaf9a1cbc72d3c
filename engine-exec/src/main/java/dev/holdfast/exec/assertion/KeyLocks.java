package dev.holdfast.exec.assertion;

import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Transaction;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Lets transactions take the keys of assertions in turn. One that has a key keeps it until it ends,
 * so whoever gets it next sees all that was written under it. A key is known by a 32-bit digest:
 * two keys that share one only make a writer wait without need.
 */
final class KeyLocks {
    /** What one transaction has of one assertion. */
    private static final class Claim {
        final RoaringBitmap digests = new RoaringBitmap();
        @Nullable AssertionKey key;
        boolean whole;

        boolean excludes(@Nullable AssertionKey otherKey, @Nullable RoaringBitmap wanted) {
            return whole
                    || (!digests.isEmpty()
                            && (wanted == null
                                    || !Objects.equals(key, otherKey)
                                    || RoaringBitmap.intersects(digests, wanted)));
        }
    }

    /** By the OID of an assertion. Guarded by this object's monitor. */
    private final Map<Integer, Map<Transaction, Claim>> claims = new HashMap<>();

    /**
     * Takes all the keys in one step, or without {@code digests} the whole assertion. It waits for
     * those who have any of them.
     */
    void acquire(Transaction transaction, AssertionPlan plan, @Nullable RoaringBitmap digests) {
        for (Blocker holder = tryAcquire(transaction, plan, digests);
                holder != null;
                holder = tryAcquire(transaction, plan, digests)) {
            transaction.interrupts().check();
            transaction.await(holder);
        }
    }

    /** To be called once the transaction's commit is visible, or it is rolled back. */
    synchronized void release(Transaction transaction) {
        claims.values()
                .removeIf(holders -> holders.remove(transaction) != null && holders.isEmpty());
    }

    private synchronized @Nullable Blocker tryAcquire(
            Transaction transaction, AssertionPlan plan, @Nullable RoaringBitmap digests) {
        Map<Transaction, Claim> holders =
                claims.computeIfAbsent(plan.assertion().oid(), oid -> new HashMap<>());
        Blocker inTheWay = null;
        for (Map.Entry<Transaction, Claim> held : holders.entrySet()) {
            if (held.getKey() != transaction && held.getValue().excludes(plan.key(), digests)) {
                inTheWay =
                        inTheWay == null
                                ? held.getKey().asBlocker()
                                : inTheWay.and(held.getKey().asBlocker());
            }
        }
        if (inTheWay == null) {
            extend(
                    holders.computeIfAbsent(transaction, first -> new Claim()),
                    transaction,
                    plan.key(),
                    digests);
        }
        return inTheWay;
    }

    private void extend(
            Claim claim,
            Transaction transaction,
            @Nullable AssertionKey key,
            @Nullable RoaringBitmap digests) {
        RoaringBitmap added =
                digests == null
                        ? new RoaringBitmap()
                        : RoaringBitmap.andNot(digests, claim.digests);
        if (claim.whole || (digests != null && added.isEmpty())) {
            return;
        }
        transaction.record(Change.undoneBy(() -> shrink(claim, added)));
        claim.key = key;
        claim.whole = digests == null;
        added.forEach((int digest) -> claim.digests.add(digest));
    }

    private synchronized void shrink(Claim claim, RoaringBitmap added) {
        claim.whole = false;
        claim.digests.andNot(added);
    }
}
