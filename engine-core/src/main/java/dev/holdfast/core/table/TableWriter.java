package dev.holdfast.core.table;

import dev.holdfast.core.page.Latch;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.txn.WriteConflict;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.NumericNaN;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Changes the rows of one table. A batch has a vector at the id of each column that it gives. If a
 * call fails, the caller rolls its transaction back to before the call.
 */
public final class TableWriter {
    private final Table table;
    private final SlotAllocator slots;
    private volatile long lastSerialCommit;

    TableWriter(Table table) {
        this.table = table;
        this.slots = new SlotAllocator(table);
    }

    /**
     * Stores new rows and writes their ids to {@code rows}. A column that is not given is NULL. The
     * caller must add the rows to each index that is returned.
     */
    public List<Index> insert(Transaction transaction, Batch batch, int[] rows) {
        table.cache().requireRoom(0);
        try (Latch held = table.latch().hold()) {
            BitSet moved =
                    transaction.lastChange() instanceof RowChange last
                                    && last.table == table
                                    && last.movedColumns != null
                            ? UndoCompactor.movedSinceCommit(last, last.movedColumns)
                            : null;
            RowChange change = begin(RowChange.Kind.INSERT, RowLock.UPDATE, transaction, batch);
            change.movedSinceCommit = moved;
            table.cache()
                    .changing(
                            () -> {
                                for (int from = 0, end; from < batch.size(); from = end) {
                                    end = slots.allocate(batch, from, rows);
                                    store(batch, rows, from, end);
                                    addVersionMarks(change, rows, from, end);
                                }
                            });
            return table.indexes();
        }
    }

    /**
     * Marks rows as deleted.
     *
     * @param movedColumns if the next change inserts the rows again, the columns that will differ
     * @throws WriteConflict if another transaction has one of the rows
     */
    public void delete(Snapshot snapshot, int[] rows, int count, @Nullable BitSet movedColumns) {
        try (Latch held = table.latch().hold()) {
            requireFree(snapshot, rows, count, RowLock.UPDATE);
            RowChange change =
                    begin(RowChange.Kind.DELETE, RowLock.UPDATE, snapshot.transaction(), null);
            change.movedColumns = movedColumns;
            change.bytes = (long) count * Integer.BYTES;
            table.cache().changing(() -> addVersionMarks(change, rows, 0, count));
        }
    }

    /**
     * Deletes rows that the running statement has inserted, and takes them out of the indexes at
     * once, so that they slow no search for their keys. The statement must be undone as a whole or
     * not at all.
     */
    public void discard(Transaction transaction, RoaringBitmap inserted) {
        int[] rows = new int[Math.min(Batch.DEFAULT_ROWS, inserted.getCardinality())];
        for (var chunks = inserted.getBatchIterator(); chunks.hasNext(); ) {
            transaction.interrupts().check();
            int count = chunks.nextBatch(rows);
            delete(Snapshot.latest(transaction), rows, count, null);
            RoaringBitmap deleted = new RoaringBitmap();
            deleted.addN(rows, 0, count);
            try (Latch held = table.latch().hold()) {
                table.cache()
                        .changing(() -> table.indexes().forEach(index -> index.remove(deleted)));
            }
        }
    }

    /**
     * Keeps other writers off rows until the transaction ends.
     *
     * @throws WriteConflict if another transaction has one of the rows
     */
    public void lock(Snapshot snapshot, int[] rows, int count, RowLock lock) {
        try (Latch held = table.latch().hold()) {
            if (isLockedBy(snapshot.transaction(), rows, count, lock)) {
                requireFree(snapshot, rows, count, lock);
            } else {
                lockAnew(snapshot, rows, count, lock);
            }
        }
    }

    /**
     * Whether the last change of every row is such a lock. Any rollback that ends it would end a
     * later one too.
     */
    private boolean isLockedBy(Transaction transaction, int[] rows, int count, RowLock lock) {
        for (int from = 0, end; from < count; from = end) {
            end = RowIds.groupEnd(rows, from, count);
            long slots = RowIds.mask(rows, from, end);
            RowVersionMark last =
                    table.block(RowIds.block(rows[from]))
                            .versions
                            .newest(RowIds.group(rows[from]), slots);
            if (last == null
                    || (slots & ~last.mask) != 0
                    || last.change.kind != RowChange.Kind.LOCK
                    || last.change.transaction != transaction
                    || !last.change.lock.covers(lock)) {
                return false;
            }
        }
        return true;
    }

    /** As {@link #lock}, with a change of its own, which outlasts the undoing of earlier ones. */
    void lockAnew(Snapshot snapshot, int[] rows, int count, RowLock lock) {
        try (Latch held = table.latch().hold()) {
            requireFree(snapshot, rows, count, lock);
            RowChange change = begin(RowChange.Kind.LOCK, lock, snapshot.transaction(), null);
            table.cache().changing(() -> addVersionMarks(change, rows, 0, count));
        }
    }

    /**
     * Overwrites the given columns in place and keeps their before-images. Returns false, having
     * done nothing, if an index uses one of them: such rows are deleted and inserted instead.
     *
     * @throws WriteConflict if another transaction has one of the rows
     */
    public boolean update(Snapshot snapshot, int[] rows, Batch values) {
        table.cache().requireRoom(0);
        try (Latch held = table.latch().hold()) {
            for (Index index : table.indexes()) {
                if (index.key().usesAny(values::has)) {
                    return false;
                }
            }
            requireFree(snapshot, rows, values.size(), RowLock.NO_KEY_UPDATE);
            RowChange change =
                    begin(
                            RowChange.Kind.UPDATE,
                            RowLock.NO_KEY_UPDATE,
                            snapshot.transaction(),
                            values);
            change.images = new ArrayList<>(1);
            for (StoredColumn column : table.columns()) {
                if (values.has(column.id())) {
                    BeforeImages.Share share = BeforeImages.reserve(table, column, values.size());
                    change.images.add(share);
                    forEachRun(
                            rows,
                            values.size(),
                            column,
                            (chunk, from, slot, count) ->
                                    share.images()
                                            .chunk
                                            .copy(chunk, slot, share.start() + from, count));
                }
            }
            table.cache()
                    .changing(
                            () -> {
                                addVersionMarks(change, rows, 0, values.size());
                                overwrite(rows, values);
                            });
            return true;
        }
    }

    /**
     * Gives rows their values in columns from {@code Structures.addColumnToFill}, for every
     * snapshot and beyond undoing. The rows must not be in an index on those columns yet.
     */
    public void fill(Transaction transaction, int[] rows, Batch values) {
        requireFormatFor(values, transaction);
        table.cache().requireRoom(0);
        try (Latch held = table.latch().hold()) {
            table.cache().changing(() -> overwrite(rows, values));
        }
    }

    /** The stamp of the last serializable transaction that wrote here. */
    public long lastSerialCommit() {
        return lastSerialCommit;
    }

    public void noteSerialCommit(long stamp) {
        lastSerialCommit = stamp;
    }

    /** Repeats a committed insert, during recovery. */
    public void redoInsert(int[] rows, Batch batch) {
        try (Latch held = table.latch().hold()) {
            for (int from = 0, end; from < batch.size(); from = end) {
                end =
                        RowIds.groupEnd(
                                rows,
                                from,
                                RowIds.runEnd(
                                        rows, from, Math.min(batch.size(), from + Long.SIZE)));
                store(batch, rows, from, end);
                table.block(RowIds.block(rows[from]))
                        .occupy(RowIds.group(rows[from]), RowIds.mask(rows, from, end));
            }
        }
        try (Arena arena = table.vectors().arena()) {
            for (Index index : table.indexes()) {
                new IndexWriter(index, arena, new RoaringBitmap()).add(batch, rows, false);
            }
        }
    }

    /** Repeats a committed update, during recovery. */
    public void redoUpdate(int[] rows, Batch values) {
        try (Latch held = table.latch().hold()) {
            overwrite(rows, values);
        }
    }

    /** Repeats a committed delete, during recovery. */
    public void redoDelete(RoaringBitmap rows) {
        try (Latch held = table.latch().hold()) {
            table.purge(rows);
        }
    }

    private interface RunAction {
        void apply(Chunk chunk, int from, int slot, int count);
    }

    private void forEachRun(int[] rows, int count, StoredColumn column, RunAction action) {
        for (int from = 0, end; from < count; from = end) {
            end = RowIds.runEnd(rows, from, count);
            table.latch().unpinAll();
            action.apply(
                    table.block(RowIds.block(rows[from])).writable(column),
                    from,
                    RowIds.slot(rows[from]),
                    end - from);
        }
    }

    private void overwrite(int[] rows, Batch values) {
        for (StoredColumn column : table.columns()) {
            if (values.has(column.id())) {
                Vector vector = values.column(column.id());
                forEachRun(
                        rows,
                        values.size(),
                        column,
                        (chunk, from, slot, count) -> chunk.write(vector, from, slot, count));
            }
        }
    }

    /** Writes rows to a run of free slots. */
    private void store(Batch batch, int[] rows, int from, int end) {
        Block block = table.ensureBlock(RowIds.block(rows[from]));
        int slot = RowIds.slot(rows[from]);
        block.reserve(slot + end - from);
        List<StoredColumn> columns = table.columns();
        for (int i = 0; i < columns.size(); i++) {
            StoredColumn column = columns.get(i);
            table.latch().unpinAll();
            if (batch.has(column.id())) {
                block.writable(column).write(batch.column(column.id()), from, slot, end - from);
            } else {
                block.writable(column).clear(slot, end - from);
            }
        }
    }

    /**
     * The first version of the file format has no numeric NaN, and its reader would take one for a
     * number.
     */
    private static void requireFormatFor(Batch values, Transaction transaction) {
        if (!NumericNaN.hasBeenWritten() || transaction.needsNewestFormat()) {
            return;
        }
        for (int i = 0; i < values.width(); i++) {
            if (values.has(i) && values.column(i).hasNaN(values.size())) {
                transaction.requireNewestFormat();
            }
        }
    }

    private RowChange begin(
            RowChange.Kind kind, RowLock lock, Transaction transaction, @Nullable Batch values) {
        table.cache().versionHeap().requireRoom();
        if (values != null) {
            requireFormatFor(values, transaction);
        }
        RowChange change = new RowChange(table, kind, lock, transaction);
        for (int i = 0; values != null && i < values.width(); i++) {
            if (values.has(i)) {
                Vector vector = values.column(i);
                change.bytes +=
                        (long) values.size() * Long.BYTES
                                + (vector.layout() == Layout.VARIABLE
                                        ? vector.offset(values.size())
                                        : 0);
            }
        }
        transaction.record(change);
        return change;
    }

    private void requireFree(Snapshot snapshot, int[] rows, int count, RowLock lock) {
        for (int from = 0, end; from < count; from = end) {
            end = RowIds.groupEnd(rows, from, count);
            WriteConflict conflict =
                    table.block(RowIds.block(rows[from]))
                            .versions
                            .conflict(
                                    RowIds.group(rows[from]),
                                    RowIds.mask(rows, from, end),
                                    snapshot,
                                    lock);
            if (conflict != null) {
                throw conflict;
            }
        }
    }

    private void addVersionMarks(RowChange change, int[] rows, int start, int count) {
        for (int from = start, end; from < count; from = end) {
            end = RowIds.groupEnd(rows, from, count);
            Block block = table.block(RowIds.block(rows[from]));
            RowVersionMark mark =
                    new RowVersionMark(
                            change,
                            block,
                            RowIds.group(rows[from]),
                            RowIds.mask(rows, from, end),
                            from);
            block.versions.add(mark);
            change.marks.add(mark);
            if (change.kind == RowChange.Kind.INSERT) {
                block.occupy(mark.group, mark.mask);
            }
        }
        change.account();
    }
}
