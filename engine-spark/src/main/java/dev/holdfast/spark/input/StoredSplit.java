package dev.holdfast.spark.input;

import dev.holdfast.core.table.Table;
import dev.holdfast.core.table.TableScan;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.vector.Batch;
import java.util.List;
import java.util.stream.IntStream;

/** The rows that the schema has put in a table. Their lines only number them. */
final class StoredSplit extends Split {
    StoredSplit(int table) {
        super(table);
    }

    @Override
    List<FileReading> read(RowChecker checker, Landmarks landmarks) {
        Table stored = checker.context.tables().stored(checker.table);
        Snapshot snapshot = checker.context.tables().snapshot();
        Batch rows = stored.newBatch(id -> true, checker.context.arena());
        TableScan scan = new TableScan(stored, snapshot, List.of());
        int[] ids = new int[Batch.DEFAULT_ROWS];
        int before = 0;
        for (int count = scan.next(ids); count > 0; count = scan.next(ids)) {
            int[] lines = IntStream.rangeClosed(before + 1, before + count).toArray();
            checker.give(new SplitBatch(stored.read(snapshot, ids, count, rows), lines, null));
            before += count;
        }
        return List.of();
    }
}
