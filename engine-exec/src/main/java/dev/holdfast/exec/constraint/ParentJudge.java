package dev.holdfast.exec.constraint;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.txn.WriteConflict;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.TableAccess;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntConsumer;

/** Finds the rows that have no parent under a foreign key. */
final class ParentJudge implements KeyJudge {
    private final ParentProbe parents;
    private final ParentKeys keys;
    private final boolean period;
    private final IndexProbe probe;
    private final BitSet orphans = new BitSet();

    ParentJudge(ForeignKeyEnforcer enforcer, TableAccess tables, Arena arena) {
        TableDef parent = tables.catalog().table(enforcer.key().parentOid());
        this.period = enforcer.key().period();
        this.parents = new ParentProbe(enforcer, tables, arena);
        this.keys = new ParentKeys(enforcer.key(), parent, tables.zone(), arena);
        this.probe =
                tables.storedForWriting(parent)
                        .index(parent.index(enforcer.key().parentIndexOid()).storeId())
                        .probe(tables.transaction(), arena);
    }

    @Override
    public void judge(Batch rows, Witnesses witnesses, IntConsumer broken) {
        orphans.clear();
        if (!witnesses.equals(Witnesses.ALL)) {
            if (period) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "rejecting rows by a PERIOD foreign key within a cycle of references is not supported");
            }
            Vector[] sought = keys.of(rows);
            probe.find(
                    sought,
                    rows.size(),
                    (position, parent, status) -> {
                        // Under NULLS NOT DISTINCT the index has NULLs, but they are nobody's
                        // parents.
                        if (Arrays.stream(sought).anyMatch(key -> key.isNull(position))) {
                            return true;
                        }
                        if (!status.isSettled()) {
                            return false;
                        }
                        boolean counts = witnesses.counts(position, parent);
                        orphans.set(position, !counts);
                        return counts;
                    });
        }
        parents.findOrphans(
                rows,
                (index, blocker) -> {
                    if (blocker != null) {
                        throw new WriteConflict(blocker, false);
                    }
                    orphans.set(index);
                });
        for (int index = orphans.nextSetBit(0); index >= 0; index = orphans.nextSetBit(index + 1)) {
            broken.accept(index);
        }
    }
}
