package dev.holdfast.exec.query.join;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.IndexLookUp;
import dev.holdfast.exec.query.Scan;
import java.util.Arrays;

/**
 * Matches from an index. Unique keys are looked up by the batch; others one by one, since any of
 * them may have millions of rows.
 */
final class IndexMatches implements Matches {
    /** How many rows of a key are looked up at first, where one match is enough. */
    static final int FIRST_CANDIDATES = 16;

    private final TableDef table;
    private final int offset;
    private final QueryContext context;
    private final Table stored;
    private final IndexLookUp lookUp;
    private final boolean repeats;
    private final boolean oneIsEnough;
    private final Vector[] oneKey;
    private Vector[] keys = {};

    /** The rows that were found, and the positions of their keys, in the order of the keys. */
    private final RowPairs found = new RowPairs();

    private int[] visible = {};

    private int next;

    /** The limit of the last look-up, and whether it found all the rows. */
    private long most;

    private boolean complete;

    IndexMatches(ShiftColumns shifted, Index index, boolean oneIsEnough, QueryContext context) {
        this.oneIsEnough = oneIsEnough;
        this.table = ((Scan) shifted.input()).table();
        this.offset = shifted.offset();
        this.context = context;
        this.stored = context.tables().stored(table);
        this.lookUp = new IndexLookUp(table, index, context);
        this.repeats = index.key().repeats();
        this.oneKey = new Vector[index.key().columns().size()];
    }

    @Override
    public void start(Vector[] batchKeys, int size) {
        keys = batchKeys;
        if (!repeats) {
            most = Long.MAX_VALUE;
            find(keys, size);
        }
    }

    @Override
    public int first(int position) {
        if (repeats) {
            for (int i = 0; i < keys.length; i++) {
                oneKey[i] = oneKey[i] != null ? oneKey[i] : context.arena().vector(keys[i].type());
                oneKey[i].copyRow(keys[i], position, 0);
            }
            most = oneIsEnough ? FIRST_CANDIDATES : Long.MAX_VALUE;
            find(oneKey, 1);
            return found.count > 0 ? 0 : findMore();
        }
        while (next < found.count && found.positions[next] < position) {
            next++;
        }
        return next < found.count && found.positions[next] == position ? next : END;
    }

    @Override
    public int after(int cursor) {
        return cursor + 1 < found.count && found.positions[cursor + 1] == found.positions[cursor]
                ? cursor + 1
                : findMore();
    }

    /**
     * Repeats a look-up that was cut short. Rows then come again, which a join that needs one match
     * does not mind.
     */
    private int findMore() {
        while (!complete) {
            context.checkInterrupts();
            most *= IndexLookUp.GROWTH;
            find(oneKey, 1);
            if (found.count > 0) {
                return 0;
            }
        }
        return END;
    }

    @Override
    public int row(int cursor) {
        return found.rows[cursor];
    }

    @Override
    public void fetch(int[] wanted, int size, int[] columns, Batch into) {
        Batch own = new Batch(table.width());
        for (int column : columns) {
            if (column - offset < table.width()) {
                own.put(column - offset, into.column(column));
            } else {
                Vector rowIds = into.column(column).reserve(size);
                for (int i = 0; i < size; i++) {
                    rowIds.setLong(i, wanted[i]);
                }
            }
        }
        stored.read(context.tables().snapshot(), wanted, size, own);
    }

    @Override
    public int size() {
        throw new IllegalStateException("an index cannot list the rows without a match");
    }

    private void find(Vector[] sought, int size) {
        found.count = 0;
        next = 0;
        complete = lookUp.find(sought, size, most, found::add);
        if (visible.length < found.count) {
            visible = new int[found.rows.length];
        }
        System.arraycopy(found.rows, 0, visible, 0, found.count);
        int seen = stored.keepVisible(context.tables().snapshot(), visible, found.count);
        for (int i = 0, kept = 0; kept < seen; i++) {
            if (found.rows[i] == visible[kept]) {
                found.rows[kept] = found.rows[i];
                found.positions[kept++] = found.positions[i];
            }
        }
        found.count = seen;
        // A chain lists the newest row first; a scan would give the oldest.
        if (repeats) {
            Arrays.sort(found.rows, 0, found.count);
        }
    }
}
