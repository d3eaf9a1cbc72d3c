package dev.holdfast.core.table;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.core.store.Store;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.roaringbitmap.RoaringBitmap;

class BrokenStoreTest {
    private static final String READ_ONLY = "accepts no more writes";

    private final Store store = Store.inMemory(1L << 30);
    private final Arena arena = store.vectors().arena();
    private final Table table = new Table(1, store.cache(), store.vectors());
    private final Batch batch = Batch.of(1, arena.vector(SqlType.BIGINT));
    private final int[] rows = new int[1];

    @BeforeEach
    void addColumn() {
        table.add(new StoredColumn(0, SqlType.BIGINT, null));
        batch.column(0).set(0, 7L);
    }

    @AfterEach
    void close() {
        arena.close();
        store.close();
    }

    @Test
    void waitingForTheRowOfAFailedUndoIsAnError() {
        Transaction inserter = begin();
        table.writer().insert(inserter, batch, rows);
        store.commit(inserter, true, () -> {});
        Transaction deleter = begin();
        table.writer().delete(Snapshot.latest(deleter), rows, 1, null);
        // Its undo now fails before it has taken its mark off the row.
        ((RowChange) deleter.changes().get(0)).images = Collections.nCopies(1, null);
        store.rollback(deleter);

        assertThatThrownBy(() -> RowLocks.lockWaiting(table, begin(), rows, 1, RowLock.UPDATE))
                .hasMessageContaining(READ_ONLY);
    }

    @Test
    void fullHeapInsideAnIndexEndsAllWriting() {
        Index index = table.addIndex(2, new IndexKey(List.of(0), Set.of(), false, List.of()), 42);
        Transaction transaction = begin();
        table.writer().insert(transaction, batch, rows);
        new IndexWriter(index, arena, new RoaringBitmap()).add(batch, rows, false);
        table.writer().insert(transaction, batch, rows);
        store.requireWritable();
        RoaringBitmap cannotGrow =
                new RoaringBitmap() {
                    @Override
                    public void add(int row) {
                        throw new OutOfMemoryError("Java heap space");
                    }
                };

        assertThatThrownBy(() -> new IndexWriter(index, arena, cannotGrow).add(batch, rows, false))
                .isInstanceOf(OutOfMemoryError.class);
        assertThatThrownBy(() -> store.commit(transaction, true, () -> {}))
                .hasMessageContaining(READ_ONLY);
    }

    private Transaction begin() {
        return store.transactions().begin(new Interrupts());
    }
}
