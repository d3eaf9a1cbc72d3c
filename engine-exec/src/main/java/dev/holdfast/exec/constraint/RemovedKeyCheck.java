package dev.holdfast.exec.constraint;

import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.vector.Batch;
import java.util.BitSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The parent's side of a foreign key of equal values. A departed row breaks it if it has a child.
 *
 * @param heirs finds the rows that have taken a key over, where that mends the reference
 */
record RemovedKeyCheck(Index own, @Nullable IndexProbe heirs, ChildProbe children) {
    void check(Batch departed, KeyCheck.Findings findings) {
        BitSet referenced = new BitSet();
        Map<Integer, Blocker> open =
                children.find(
                        departed,
                        (position, child) -> {
                            referenced.set(position);
                            return true;
                        });
        open.keySet().removeIf(referenced::get);
        if (heirs != null && !(referenced.isEmpty() && open.isEmpty())) {
            heirs.find(
                    own.key().of(departed),
                    departed.size(),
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
