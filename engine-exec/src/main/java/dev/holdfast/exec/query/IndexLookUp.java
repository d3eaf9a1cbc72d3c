package dev.holdfast.exec.query;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.eval.KeyAdapter;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Finds the rows that have given keys, as {@code =} compares them. */
public final class IndexLookUp {
    /** Hears of a stored row, which the snapshot need not see. */
    public interface Found {
        void accept(int position, int row);
    }

    private final IndexProbe probe;
    private final KeyAdapter adapter;

    public IndexLookUp(TableDef table, Index index, QueryContext context) {
        this.probe = index.probe(context.transaction(), context.arena());
        this.adapter =
                new KeyAdapter(
                        table.columnTypes(index.key().columns()), context.zone(), context.arena());
    }

    /** The most selective index whose columns are all {@code known}. */
    public static @Nullable Index best(TableDef table, IntPredicate known, QueryContext context) {
        Index best = null;
        for (int id : table.storedIndexes().keySet()) {
            Index index = context.tables().stored(table).index(id);
            if (index.serves(context.tables().snapshot())
                    && index.key().isEquality()
                    && index.key().columns().stream().allMatch(known::test)
                    && (best == null || rank(index) > rank(best))) {
                best = index;
            }
        }
        return best;
    }

    /** Reports the rows of each key, keys in order. */
    public void find(Vector[] keys, int count, Found found) {
        Vector[] adapted = adapter.adapt(keys, count);
        probe.find(
                adapted,
                count,
                (position, row, status) -> {
                    // An index with NULLS NOT DISTINCT has entries that no comparison should find.
                    if (GroupTable.hasNull(adapted, position)) {
                        return true;
                    }
                    found.accept(position, row);
                    return false;
                });
    }

    private static int rank(Index index) {
        return index.key().repeats() ? index.key().columns().size() : Integer.MAX_VALUE;
    }
}
