package dev.holdfast.exec.constraint;

import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.vector.Batch;
import java.util.BitSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The parent's side of a foreign key of equal values. A removed row breaks it if it has a child.
 *
 * @param successors finds the rows that have taken a key over, where that mends the reference
 */
record RemovedKeyCheck(Index own, @Nullable IndexProbe successors, ChildProbe children) {
    void check(Batch removed, KeyCheck.Findings findings) {
        BitSet referenced = new BitSet();
        Map<Integer, Blocker> open =
                children.find(
                        removed,
                        (position, child) -> {
                            referenced.set(position);
                            return true;
                        });
        open.keySet().removeIf(referenced::get);
        if (successors != null && !(referenced.isEmpty() && open.isEmpty())) {
            successors.find(
                    own.key().of(removed),
                    removed.size(),
                    (position, row, status) -> {
                        if (status.isSettled()) {
                            referenced.clear(position);
                            open.remove(position);
                        }
                        return status.isSettled();
                    });
        }
        referenced.stream().forEach(position -> findings.add(position, null));
        open.forEach(findings::add);
    }
}
