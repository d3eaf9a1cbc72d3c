package dev.holdfast.exec.constraint;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.TableAccess;
import dev.holdfast.exec.expr.rule.Enforcer;
import dev.holdfast.exec.expr.rule.OffendingRow;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.roaringbitmap.BatchIterator;
import org.roaringbitmap.RoaringBitmap;

/** Reads a set of stored rows a batch at a time, leaving out those that are deleted by now. */
public final class StoredRowReader {
    private final TableAccess tables;
    private final Table table;
    private final Batch batch;
    private final int[] rows;

    public StoredRowReader(
            TableDef table,
            List<Integer> columns,
            int expectedRows,
            TableAccess tables,
            Arena arena) {
        this.tables = tables;
        this.table = tables.storedForWriting(table);
        this.batch = this.table.newBatch(columns::contains, arena);
        this.rows = new int[Math.max(1, Math.min(Batch.DEFAULT_ROWS, expectedRows))];
    }

    /** Calls {@code action} with each batch, whose row ids are then in {@link #rows}. */
    public void forEach(RoaringBitmap chosen, Consumer<Batch> action) {
        for (var batches = chosen.getBatchIterator(); batches.hasNext(); ) {
            tables.checkInterrupts();
            int count =
                    table.keepVisible(
                            Snapshot.latest(tables.transaction()), rows, batches.nextBatch(rows));
            if (count > 0) {
                action.accept(table.read(null, rows, count, batch));
            }
        }
    }

    /** The batches of rows that the transaction itself has deleted. */
    public Iterator<Batch> deletedRows(RoaringBitmap chosen) {
        BatchIterator batches = chosen.getBatchIterator();
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return batches.hasNext();
            }

            @Override
            public Batch next() {
                tables.checkInterrupts();
                return table.read(null, rows, batches.nextBatch(rows), batch);
            }
        };
    }

    public int[] rows() {
        return rows;
    }

    /**
     * The error of a stored row that breaks a rule. {@code position} is its place in the input, or
     * -1.
     */
    public static SqlException explain(
            TableDef table, int row, long position, Enforcer rule, TableAccess tables) {
        Table stored = tables.storedForWriting(table);
        try (Arena arena = tables.newArena()) {
            Batch batch =
                    stored.read(
                            null,
                            new int[] {row},
                            1,
                            stored.newBatch(
                                    table.isPartitioned()
                                            ? column -> column < table.width()
                                            : rule.columns()::contains,
                                    arena));
            OffendingRow offending =
                    new OffendingRow(batch, 0, position, tables.catalog(), tables.zone());
            return (table.isPartitioned()
                            ? PartitionErrors.inPartition(rule, table, offending)
                            : rule)
                    .explain(offending);
        }
    }
}
