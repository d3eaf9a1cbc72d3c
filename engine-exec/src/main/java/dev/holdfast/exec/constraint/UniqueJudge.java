package dev.holdfast.exec.constraint;

import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.txn.WriteConflict;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.TableAccess;
import java.util.function.IntConsumer;

/** Finds the stored rows that have a row's unique key. */
final class UniqueJudge implements KeyJudge {
    private final long rule;
    private final Index index;
    private final IndexProbe probe;

    UniqueJudge(UniqueEnforcer enforcer, TableAccess tables, Arena arena) {
        this.rule = enforcer.id();
        this.index = tables.storedForWriting(enforcer.table()).index(enforcer.index().storeId());
        this.probe = index.probe(tables.transaction(), arena);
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
