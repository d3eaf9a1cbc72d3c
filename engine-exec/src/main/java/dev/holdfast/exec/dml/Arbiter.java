package dev.holdfast.exec.dml;

import dev.holdfast.core.table.BatchMatcher;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexKey;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.constraint.UniqueEnforcer;
import dev.holdfast.exec.write.WriteContext;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * One unique key of ON CONFLICT: it finds the row, stored or earlier in the batch, that holds a
 * proposed key.
 */
final class Arbiter {
    static final int NONE = -1;

    private final UniqueEnforcer enforcer;
    private final Index index;
    private final IndexProbe probe;
    private Vector[] keys = {};
    private long[] hashes = {};

    /** Takes the place of the hashes if the key has operators. */
    private @Nullable BatchMatcher matcher;

    /**
     * Open addressing over the positions, plus one, of the batch's rows that are to be inserted.
     */
    private int[] admitted = {};

    Arbiter(UniqueEnforcer enforcer, Table stored, WriteContext context) {
        this.enforcer = enforcer;
        this.index = stored.index(enforcer.index().storeId());
        this.probe = index.probe(context.transaction(), context.arena());
    }

    UniqueEnforcer enforcer() {
        return enforcer;
    }

    /** Starts on a batch. By position, it notes the stored row that holds the key, or who may. */
    void findHolders(Batch rows, int[] holders, Map<Integer, Blocker> blockers) {
        int count = rows.size();
        keys = index.key().of(rows);
        if (index.key().isEquality()) {
            hashes = new long[count];
            admitted = new int[Integer.highestOneBit(count) * 4];
            Keys.hash(keys, count, ThreadLocalRandom.current().nextLong(), hashes);
        } else {
            matcher = new BatchMatcher(index, keys, count);
        }
        probe.find(
                keys,
                count,
                (position, row, status) -> {
                    if (status.isSettled()) {
                        holders[position] = holders[position] == NONE ? row : holders[position];
                        return true;
                    }
                    Blocker blocker = status.blockerUnlessParked(enforcer.id(), row);
                    if (blocker != null) {
                        blockers.put(position, blocker);
                    }
                    return false;
                });
    }

    /** Whether a row that was admitted has the same key. */
    boolean repeats(int position) {
        return matcher != null
                ? matcher.matchesAdmitted(position)
                : hasKey(position) && admitted[slotOf(position)] != 0;
    }

    void admit(int position) {
        if (matcher != null) {
            matcher.admit(position);
        } else if (hasKey(position)) {
            admitted[slotOf(position)] = position + 1;
        }
    }

    private int slotOf(int position) {
        int mask = admitted.length - 1;
        int slot = (int) (hashes[position] >>> Integer.SIZE) & mask;
        while (admitted[slot] != 0 && !Keys.equal(keys, position, keys, admitted[slot] - 1)) {
            slot = (slot + 1) & mask;
        }
        return slot;
    }

    private boolean hasKey(int position) {
        IndexKey key = index.key();
        for (int i = 0; i < keys.length; i++) {
            if (keys[i].isNull(position) && !key.nullable().contains(key.columns().get(i))) {
                return false;
            }
        }
        return true;
    }
}
