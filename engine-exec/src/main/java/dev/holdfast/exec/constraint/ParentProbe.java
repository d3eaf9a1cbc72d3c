package dev.holdfast.exec.constraint;

import dev.holdfast.catalog.schema.IndexDef;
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
import dev.holdfast.exec.expr.eval.KeyAdapter;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Looks for the parents of batches of child rows, without waiting. */
public final class ParentProbe implements IndexProbe.Visitor {
    /** Hears of a row that has no sure parent. With a blocker, it may yet turn out to have one. */
    public interface Orphans {
        void add(int index, @Nullable Blocker blocker);
    }

    private static final byte FOUND = 1;

    /** A committed version of the key is being deleted or updated by another transaction. */
    private static final byte LEAVING = 2;

    private final boolean matchFull;
    private final boolean period;
    private final Index index;
    private final IndexProbe probe;

    /** The child's columns, in the order of the parent's index. */
    private final List<Integer> columns;

    private final Vector[] childKeys;
    private final KeyAdapter adapter;
    private byte[] states = {};

    /**
     * By position, a transaction that has deleted a version of the key, or changed the key in it.
     */
    private final Map<Integer, Blocker> removers = new HashMap<>();

    public ParentProbe(ForeignKeyEnforcer enforcer, TableAccess tables, Arena arena) {
        Rule.ForeignKey key = enforcer.key();
        TableDef parent = tables.catalog().table(key.parentOid());
        IndexDef parentIndex = parent.index(key.parentIndexOid());
        this.matchFull = key.matchFull();
        this.period = key.period();
        this.index = tables.storedForWriting(parent).index(parentIndex.storeId());
        this.probe = index.probe(tables.transaction(), arena);
        this.columns =
                parentIndex.columns().stream()
                        .map(column -> key.columns().get(key.parentColumns().indexOf(column)))
                        .toList();
        this.childKeys = new Vector[columns.size()];
        this.adapter =
                new KeyAdapter(parent.columnTypes(parentIndex.columns()), tables.zone(), arena);
    }

    public void findOrphans(Batch children, Orphans orphans) {
        int size = children.size();
        Vector[] keys = keysOf(children);
        if (states.length < size) {
            states = new byte[size];
        }
        Arrays.fill(states, 0, size, (byte) 0);
        removers.clear();
        if (period) {
            findCover(keys, size);
        } else {
            probe.find(adapter.adapt(keys, size), size, this);
        }
        for (int first = 0; first < size; first += Long.SIZE) {
            long whole = Bits.lowMask(size - first);
            long any = 0;
            for (Vector column : keys) {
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

    /** The positions of the children that have a parent which a held snapshot sees. */
    public BitSet withParentIn(Snapshot snapshot, Batch children) {
        Vector[] keys = keysOf(children);
        if (period) {
            return coveredIn(snapshot, keys, children.size());
        }
        IntStream.Builder matches = IntStream.builder();
        probe.find(
                adapter.adapt(keys, children.size()),
                children.size(),
                (position, row, status) -> {
                    if (!adapter.matchesNothing(position)
                            && Arrays.stream(keys).noneMatch(key -> key.isNull(position))) {
                        matches.add(position).add(row);
                    }
                    return false;
                });
        BitSet adopted = new BitSet();
        int[] pairs = matches.build().toArray();
        for (int i = 0; i < pairs.length; i += 2) {
            if (index.table().keepVisible(snapshot, new int[] {pairs[i + 1]}, 1) > 0) {
                adopted.set(pairs[i]);
            }
        }
        return adopted;
    }

    @Override
    public boolean visit(int position, int row, RowStatus status) {
        if (adapter.matchesNothing(position)) {
            return true;
        }
        if (status.isSettled()) {
            states[position] = FOUND;
            return true;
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

    private Vector[] keysOf(Batch children) {
        for (int i = 0; i < childKeys.length; i++) {
            childKeys[i] = children.column(columns.get(i));
        }
        return childKeys;
    }

    /** A period has its parent if the parents' periods together cover it. */
    private void findCover(Vector[] keys, int size) {
        PeriodCoverage settled = new PeriodCoverage();
        PeriodCoverage committed = new PeriodCoverage();
        probe.find(
                adapter.adapt(keys, size),
                size,
                (position, row, status) -> {
                    if (status.isSettled()) {
                        settled.add(position, probe.visitedRange());
                    }
                    if (!status.isGone() && status.inserter() == null) {
                        committed.add(position, probe.visitedRange());
                    }
                    if (status.deleter() != null && !status.keepsKeyOf(index)) {
                        removers.put(position, status.blocker());
                    }
                    return false;
                });
        Vector periods = keys[keys.length - 1];
        for (int position = 0; position < size; position++) {
            if (settled.covers(periods, position)) {
                states[position] = FOUND;
            } else if (committed.covers(periods, position)) {
                states[position] = LEAVING;
            }
        }
    }

    private BitSet coveredIn(Snapshot snapshot, Vector[] keys, int size) {
        PeriodCoverage seen = new PeriodCoverage();
        probe.find(
                adapter.adapt(keys, size),
                size,
                (position, row, status) -> {
                    if (index.table().keepVisible(snapshot, new int[] {row}, 1) > 0) {
                        seen.add(position, probe.visitedRange());
                    }
                    return false;
                });
        BitSet covered = new BitSet();
        for (int position = 0; position < size; position++) {
            covered.set(position, seen.covers(keys[keys.length - 1], position));
        }
        return covered;
    }
}
