package dev.holdfast.exec.enforce;

import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.txn.WriteConflict;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.run.Execution;
import java.util.function.IntConsumer;

/** Finds the stored rows that have a row's unique key. */
final class UniqueJudge implements KeyJudge {
    private final long rule;
    private final Index index;
    private final IndexProbe probe;

    UniqueJudge(UniqueEnforcer enforcer, Execution execution, Arena arena) {
        this.rule = enforcer.id();
        this.index = execution.storedForWriting(enforcer.table()).index(enforcer.index().storeId());
        this.probe = index.probe(execution.transaction(), arena);
    }

    @Override
    public void judge(Batch rows, Witnesses witnesses, IntConsumer broken) {
        probe.findAny(
                index.key().of(rows),
                rows.size(),
                (position, other, status) -> {
                    if (!status.isSettled()) {
                        Blocker blocker = status.blockerUnlessParked(rule, other);
                        if (blocker == null) {
                            return false;
                        }
                        throw new WriteConflict(blocker, false);
                    }
                    boolean rival = witnesses.counts(position, other);
                    if (rival) {
                        broken.accept(position);
                    }
                    return rival;
                });
    }
}
