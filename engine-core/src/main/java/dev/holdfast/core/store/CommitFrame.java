package dev.holdfast.core.store;

import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.table.RowChange;
import dev.holdfast.core.table.StoredColumn;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * The log frame of one transaction. It is made at the commit, from the rows themselves, and holds
 * only the net effect: a transaction keeps no second copy of its data while it runs.
 */
final class CommitFrame {
    private static final int ROWS_PER_OP = 4096;

    private static final class Effect {
        final RoaringBitmap inserted = new RoaringBitmap();
        final RoaringBitmap deleted = new RoaringBitmap();
        final RoaringBitmap updated = new RoaringBitmap();
        final BitSet updatedColumns = new BitSet();
    }

    private final Transaction transaction;
    private final Structures structures;
    private final long limit;
    private final ByteWriter out = new ByteWriter();
    private final Map<Counter, Long> counterVersions = new HashMap<>(0);

    private CommitFrame(Transaction transaction, Structures structures, long limit) {
        this.limit = limit;
        this.transaction = transaction;
        this.structures = structures;
        List<StructureChange> structural = new ArrayList<>();
        Map<Table, Effect> effects = new LinkedHashMap<>();
        for (Change change : transaction.changes()) {
            if (change instanceof RowChange rows) {
                add(rows, effects.computeIfAbsent(rows.table(), table -> new Effect()));
            } else if (change instanceof StructureChange structure) {
                structural.add(structure);
            }
        }
        structural.sort(Comparator.comparing(StructureChange::op));
        structural.stream()
                .filter(change -> change.op().compareTo(LogOp.DELETE_ROWS) < 0)
                .forEach(this::write);
        effects.forEach(this::write);
        structural.stream()
                .filter(change -> change.op().compareTo(LogOp.UPDATE_ROWS) > 0)
                .forEach(this::write);
    }

    /** The transaction's frame, or null if it outgrows {@code limit} or the memory to build it. */
    static @Nullable CommitFrame within(
            long limit, Transaction transaction, Structures structures) {
        try {
            return new CommitFrame(transaction, structures, limit);
        } catch (SqlException e) {
            if (e.state() == SqlState.OUT_OF_MEMORY
                    || e.state() == SqlState.PROGRAM_LIMIT_EXCEEDED) {
                return null;
            }
            throw e;
        }
    }

    /** About how large the transaction's frame would be. */
    static long estimateBytes(Transaction transaction) {
        long bytes = 0;
        for (Change change : transaction.changes()) {
            bytes +=
                    change instanceof RowChange rows
                            ? rows.bytes()
                            : change instanceof StructureChange structure ? structure.bytes() : 0;
        }
        return bytes;
    }

    /**
     * Adds the counters. They are read in log order, so that replay never sets one back. Those that
     * others have changed count too: a row here may hold a value that they drew.
     */
    byte[] finish() {
        if (out.size() > 0) {
            for (Counter counter : structures.unloggedCounters) {
                if (counter.lifetime().isDurable()) {
                    write(counter);
                }
            }
        }
        for (int id : transaction.usedCounters()) {
            Counter counter = structures.counters.get(id);
            if (counter != null && !counterVersions.containsKey(counter)) {
                write(counter);
            }
        }
        return out.toBytes();
    }

    void noteAppended() {
        counterVersions.forEach(Counter::noteLogged);
    }

    private void write(Counter counter) {
        LogOp.SET_COUNTER.start(out, counter.id());
        counterVersions.put(counter, counter.writeTo(out));
    }

    private static void add(RowChange change, Effect effect) {
        switch (change.kind()) {
            case INSERT -> change.addRowsTo(effect.inserted);
            case DELETE -> change.addRowsTo(effect.deleted);
            case UPDATE -> {
                change.addRowsTo(effect.updated);
                change.addUpdatedColumnsTo(effect.updatedColumns);
            }
            case LOCK -> {}
        }
    }

    private void write(StructureChange change) {
        change.op().start(out, change.id());
        change.details().accept(out);
    }

    private void write(Table table, Effect effect) {
        effect.updated.andNot(effect.inserted);
        effect.updated.andNot(effect.deleted);
        writeRows(
                LogOp.DELETE_ROWS,
                table,
                RoaringBitmap.andNot(effect.deleted, effect.inserted),
                column -> false);
        writeRows(
                LogOp.INSERT_ROWS,
                table,
                RoaringBitmap.andNot(effect.inserted, effect.deleted),
                column -> true);
        writeRows(LogOp.UPDATE_ROWS, table, effect.updated, effect.updatedColumns::get);
    }

    private void writeRows(LogOp op, Table table, RoaringBitmap rows, IntPredicate columns) {
        if (rows.isEmpty()) {
            return;
        }
        int[] ids = new int[Math.min(ROWS_PER_OP, rows.getCardinality())];
        try (Arena arena = structures.vectors.arena()) {
            // A column that is being filled counts: it may be durable before this frame is, and if
            // not, replay passes over it.
            List<StoredColumn> present = table.columns();
            Batch batch =
                    new Batch(present.isEmpty() ? 0 : present.get(present.size() - 1).id() + 1);
            for (StoredColumn column : present) {
                if (columns.test(column.id()) && !column.lifetime().isDropped()) {
                    batch.put(column.id(), arena.vector(column.type()));
                }
            }
            for (var chunks = rows.getBatchIterator(); chunks.hasNext(); ) {
                int count = chunks.nextBatch(ids);
                read(table, present, ids, count, batch);
                op.start(out, table.id());
                out.writeInts(ids, count);
                out.writeInt(batch.width());
                for (int column = 0; column < batch.width(); column++) {
                    out.writeBoolean(batch.has(column));
                    if (batch.has(column)) {
                        write(batch.column(column), count);
                    }
                }
            }
        }
    }

    /**
     * A column that an online change has withdrawn may vanish at any moment, and its id be taken.
     */
    private static void read(
            Table table, List<StoredColumn> expected, int[] ids, int count, Batch into) {
        try (Latch held = table.latch().hold()) {
            if (!table.columns().equals(expected)) {
                expected.stream()
                        .filter(column -> !table.columns().contains(column))
                        .forEach(column -> into.put(column.id(), null));
            }
            table.read(null, ids, count, into);
        }
    }

    private void write(Vector vector, int rows) {
        if (out.size() + (vector.layout() == Layout.VARIABLE ? (long) vector.offset(rows) : 0)
                > limit) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                    "the transaction is too large for a log frame");
        }
        out.writeVector(vector, rows);
    }
}
