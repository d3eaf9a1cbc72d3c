package dev.holdfast.exec.enforce;

import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.txn.WriteConflict;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.run.Execution;
import java.util.function.IntConsumer;

/** Finds the stored rows that have a row's unique key. */
final class UniqueJudge implements KeyJudge {
    private final Index index;
    private final IndexProbe probe;

    UniqueJudge(UniqueEnforcer enforcer, Execution execution, Arena arena) {
        this.index = execution.storedForWriting(enforcer.table()).index(enforcer.index().storeId());
        this.probe = index.probe(execution.transaction(), arena);
    }

    @Override
    public void judge(Batch rows, Witnesses witnesses, IntConsumer broken) {
        probe.findAny(
                index.key().of(rows),
                rows.size(),
                (position, other, status) -> {
                    if (status.isGone()) {
                        return false;
                    }
                    if (!status.isSettled()) {
                        throw new WriteConflict(status.blocker(), false);
                    }
                    boolean rival = witnesses.counts(position, other);
                    if (rival) {
                        broken.accept(position);
                    }
                    return rival;
                });
    }
}
