package dev.holdfast.core.table;

import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Stores one statement's new rows in a table, and hands them to a writer for each of its indexes.
 */
public final class TableInserter {
    private final Table table;
    private final Transaction transaction;
    private final Arena arena;
    private final List<IndexWriter> writers = new ArrayList<>();
    private int[] rowIds = {};

    public TableInserter(Table table, Transaction transaction, Arena arena) {
        this.table = table;
        this.transaction = transaction;
        this.arena = arena;
    }

    /** Stores whole rows. See {@link IndexWriter#add} for {@code holdBack}. */
    public void insert(Batch rows, boolean holdBack) {
        if (rowIds.length < rows.size()) {
            rowIds = new int[rows.size()];
        }
        List<Index> indexes = table.writer().insert(transaction, rows, rowIds);
        for (int i = 0; i < indexes.size(); i++) {
            writerOf(indexes.get(i)).add(rows, rowIds, holdBack);
        }
    }

    /** The ids of the last batch's rows. */
    public int[] rowIds() {
        return rowIds;
    }

    /**
     * The writers so far. An index that another transaction is building may join them at any batch.
     */
    public List<IndexWriter> indexWriters() {
        return writers;
    }

    /** The {@link IndexWriter#suspects} of an index that the table had at the last batch. */
    public RoaringBitmap suspects(int indexId) {
        return Objects.requireNonNull(find(indexId)).suspects();
    }

    public void forgetSuspects() {
        for (int i = 0; i < writers.size(); i++) {
            RoaringBitmap suspects = writers.get(i).suspects();
            // Clearing allocates.
            if (!suspects.isEmpty()) {
                suspects.clear();
            }
        }
    }

    private IndexWriter writerOf(Index index) {
        IndexWriter writer = find(index.id());
        if (writer == null) {
            writer = new IndexWriter(index, arena, new RoaringBitmap());
            writers.add(writer);
        }
        return writer;
    }

    private @Nullable IndexWriter find(int indexId) {
        for (int i = 0; i < writers.size(); i++) {
            if (writers.get(i).index().id() == indexId) {
                return writers.get(i);
            }
        }
        return null;
    }
}
