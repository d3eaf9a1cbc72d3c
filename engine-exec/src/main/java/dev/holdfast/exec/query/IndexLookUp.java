package dev.holdfast.exec.query;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.table.RowStatus;
import dev.holdfast.core.txn.Snapshot;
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

    /** By how much the limit of a look-up rises when it is repeated for more rows. */
    public static final int GROWTH = 8;

    private final IndexProbe probe;
    private final KeyAdapter adapter;
    private final QueryContext context;

    public IndexLookUp(TableDef table, Index index, QueryContext context) {
        this.probe = index.probe(context.transaction(), context.arena());
        this.context = context;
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
        find(keys, count, Long.MAX_VALUE, found);
    }

    /** The same, but it stops after {@code most} rows. Returns false if there may be more. */
    public boolean find(Vector[] keys, int count, long most, Found found) {
        Search search =
                new Search(adapter.adapt(keys, count), context.tables().snapshot(), most, found);
        probe.find(search.keys, count, search);
        return search.left > 0;
    }

    private static final class Search implements IndexProbe.Visitor {
        final Vector[] keys;
        final Snapshot snapshot;
        final Found found;
        long left;

        Search(Vector[] keys, Snapshot snapshot, long most, Found found) {
            this.keys = keys;
            this.snapshot = snapshot;
            this.left = most;
            this.found = found;
        }

        @Override
        public boolean visit(int position, int row, RowStatus status) {
            // An index with NULLS NOT DISTINCT has entries that no comparison should find.
            if (left == 0 || GroupTable.hasNull(keys, position)) {
                return true;
            }
            found.accept(position, row);
            return --left == 0;
        }

        @Override
        public Snapshot view(Snapshot latest) {
            return snapshot;
        }
    }

    private static int rank(Index index) {
        return index.key().repeats() ? index.key().columns().size() : Integer.MAX_VALUE;
    }
}
