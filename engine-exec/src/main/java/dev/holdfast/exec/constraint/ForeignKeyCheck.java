package dev.holdfast.exec.constraint;

import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.table.RowStatus;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.TableAccess;
import dev.holdfast.exec.query.Filter;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the rows that have no parent. */
final class ForeignKeyCheck implements KeyCheck, IndexProbe.Visitor {

    private static final byte FOUND = IndexProbe.SETTLED;

    /** A committed version of the key is being deleted or updated by another transaction. */
    private static final byte LEAVING = 2;

    private final boolean matchFull;
    private final boolean period;
    private final Index index;
    private final IndexProbe probe;

    private final ParentKeys keys;

    // The state of the batch that is being checked. It is kept here so that checking one row
    // allocates nothing.
    private Filter filter = Filter.ALL;
    private boolean latest;
    private byte[] states = {};

    /**
     * By position, a transaction that has deleted a version of the key, or changed the key in it.
     */
    private final Map<Integer, Blocker> removers = new HashMap<>();

    ForeignKeyCheck(ForeignKeyEnforcer enforcer, TableAccess tables, Arena arena) {
        Rule.ForeignKey key = enforcer.key();
        TableDef parent = tables.catalog().table(key.parentOid());
        this.matchFull = key.matchFull();
        this.period = key.period();
        this.index =
                tables.storedForWriting(parent).index(parent.index(key.parentIndexOid()).storeId());
        this.probe = index.probe(tables.transaction(), arena);
        this.keys = new ParentKeys(key, parent, tables.zone(), arena);
    }

    @Override
    public void checkLatest(Batch rows, Filter parents, Findings findings) {
        check(rows, true, parents, findings);
    }

    @Override
    public void checkVersions(Batch rows, Filter parents, Findings findings) {
        check(rows, false, parents, findings);
    }

    private void check(Batch children, boolean ofLatest, Filter parents, Findings orphans) {
        latest = ofLatest;
        filter = parents;
        int size = children.size();
        Vector[] sought = keys.of(children);
        if (states.length < size) {
            states = new byte[size];
        }
        Arrays.fill(states, 0, size, (byte) 0);
        removers.clear();
        if (period) {
            findCover(sought, size);
        } else {
            probe.find(sought, size, this);
        }
        for (int first = 0; first < size; first += Long.SIZE) {
            long whole = Bits.lowMask(size - first);
            long any = 0;
            for (Vector column : keys.given) {
                whole &= Bits.word(column.validityAddress(), first >>> 6);
                any |= Bits.word(column.validityAddress(), first >>> 6);
            }
            for (long rest = matchFull ? any & Bits.lowMask(size - first) : whole;
                    rest != 0;
                    rest &= rest - 1) {
                int position = first + Long.numberOfTrailingZeros(rest);
                if ((whole >>> position & 1) == 0 || states[position] == 0) {
                    orphans.add(position, null);
                } else if (states[position] == LEAVING && removers.containsKey(position)) {
                    orphans.add(position, removers.get(position));
                }
            }
        }
    }

    @Override
    public @Nullable Snapshot view(Snapshot now) {
        return latest ? now : null;
    }

    @Override
    public byte @Nullable [] settledKeys() {
        return filter == Filter.ALL ? states : null;
    }

    @Override
    public boolean visit(int position, int row, RowStatus status) {
        // Under NULLS NOT DISTINCT the index has NULLs, but they are nobody's parents.
        if (keys.matchesNothing(position) || (filter != Filter.ALL && keys.hasNull(position))) {
            return true;
        }
        if (!latest || status.isSettled()) {
            boolean counts = filter.counts(position, row, status);
            states[position] = counts ? FOUND : states[position];
            return counts;
        }
        if (status.deleter() != null) {
            if (status.inserter() == null) {
                states[position] = LEAVING;
            }
            if (!status.keepsKeyOf(index)) {
                removers.put(position, status.blocker());
            }
        }
        return false;
    }

    /** A period has its parent if the parents' periods together cover it. */
    private void findCover(Vector[] sought, int size) {
        PeriodCoverage settled = new PeriodCoverage();
        PeriodCoverage committed = new PeriodCoverage();
        probe.find(
                sought,
                size,
                latest,
                (position, row, status) -> {
                    if ((!latest || status.isSettled()) && filter.counts(position, row, status)) {
                        settled.add(position, probe.visitedRange());
                    }
                    if (latest && !status.isGone() && status.inserter() == null) {
                        committed.add(position, probe.visitedRange());
                    }
                    if (status.deleter() != null && !status.keepsKeyOf(index)) {
                        removers.put(position, status.blocker());
                    }
                    return false;
                });
        Vector periods = keys.given[sought.length - 1];
        for (int position = 0; position < size; position++) {
            if (settled.covers(periods, position)) {
                states[position] = FOUND;
            } else if (committed.covers(periods, position)) {
                states[position] = LEAVING;
            }
        }
    }
}
