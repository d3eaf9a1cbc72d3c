package dev.holdfast.exec.constraint;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.TableAccess;
import dev.holdfast.exec.expr.eval.KeyAdapter;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the rows that refer to the keys of parent rows, which are marked deleted already. */
public final class ChildProbe {
    /** Hears of children that are there whatever other transactions go on to do. */
    public interface Children {
        /** Returns true to hear of no more children of the parent at {@code position}. */
        boolean add(int position, int child);
    }

    private final long rule;
    private final IndexProbe probe;

    /** The parent's columns, in the order of the child's index. */
    private final List<Integer> columns;

    private final KeyAdapter adapter;
    private final @Nullable ChildKeyScan scan;
    private final Map<Integer, Blocker> blockers = new HashMap<>();

    public ChildProbe(Catalog.Reference reference, TableAccess tables, Arena arena) {
        Rule.ForeignKey key = reference.key();
        Index index = tables.storedForWriting(reference.child()).index(key.storeId());
        this.rule = reference.constraint().oid();
        this.probe = index.probe(tables.transaction(), arena);
        this.columns =
                index.key().columns().stream()
                        .map(column -> key.parentColumns().get(key.columns().indexOf(column)))
                        .toList();
        List<SqlType> childTypes = reference.child().columnTypes(index.key().columns());
        List<SqlType> parentTypes = tables.catalog().table(key.parentOid()).columnTypes(columns);
        this.adapter = new KeyAdapter(childTypes, tables.zone(), arena);
        this.scan =
                IntStream.range(0, columns.size())
                                .anyMatch(
                                        i ->
                                                ChildKeyScan.isNeeded(
                                                        parentTypes.get(i), childTypes.get(i)))
                        ? new ChildKeyScan(index, parentTypes, tables, arena)
                        : null;
    }

    /**
     * Does not wait. Returns, by position, the transactions to wait for wherever a parent may have
     * more children. A child that its transaction has parked will look for its parent by itself.
     */
    public Map<Integer, Blocker> find(Batch parents, Children children) {
        Vector[] keys = new Vector[columns.size()];
        Arrays.setAll(keys, i -> parents.column(columns.get(i)));
        blockers.clear();
        IndexProbe.Visitor visitor =
                (position, row, status) -> {
                    if (adapter.matchesNothing(position) || ParentKeys.hasNull(keys, position)) {
                        return true;
                    }
                    if (status.isSettled()) {
                        return children.add(position, row);
                    }
                    Blocker blocker = status.blockerUnlessParked(rule, row);
                    if (blocker != null) {
                        blockers.merge(position, blocker, Blocker::and);
                    }
                    return false;
                };
        if (scan != null) {
            scan.find(keys, parents.size(), visitor);
        } else {
            probe.find(adapter.adapt(keys, parents.size()), parents.size(), visitor);
        }
        return blockers;
    }
}
