package dev.holdfast.exec.enforce;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.run.Execution;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.roaringbitmap.BatchIterator;
import org.roaringbitmap.RoaringBitmap;

/** Reads a set of stored rows a batch at a time, leaving out those that are deleted by now. */
public final class RowChunks {
    private final Execution execution;
    private final Table table;
    private final Batch batch;
    private final int[] rows;

    public RowChunks(
            TableDef table,
            List<Integer> columns,
            int expectedRows,
            Execution execution,
            Arena arena) {
        this.execution = execution;
        this.table = execution.storedForWriting(table);
        this.batch = this.table.newBatch(columns::contains, arena);
        this.rows = new int[Math.max(1, Math.min(Batch.DEFAULT_ROWS, expectedRows))];
    }

    /** Calls {@code action} with each batch, whose row ids are then in {@link #rows}. */
    public void forEach(RoaringBitmap chosen, Consumer<Batch> action) {
        for (var chunks = chosen.getBatchIterator(); chunks.hasNext(); ) {
            execution.checkInterrupts();
            int count =
                    table.keepVisible(
                            Snapshot.latest(execution.transaction()), rows, chunks.nextBatch(rows));
            if (count > 0) {
                action.accept(table.read(null, rows, count, batch));
            }
        }
    }

    /** The batches of rows that the transaction itself has deleted. */
    public Iterator<Batch> departed(RoaringBitmap chosen) {
        BatchIterator chunks = chosen.getBatchIterator();
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return chunks.hasNext();
            }

            @Override
            public Batch next() {
                execution.checkInterrupts();
                return table.read(null, rows, chunks.nextBatch(rows), batch);
            }
        };
    }

    public int[] rows() {
        return rows;
    }
}
