package dev.holdfast.core.store;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexKey;
import dev.holdfast.core.table.StoredColumn;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.table.TableWriter;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import org.roaringbitmap.RoaringBitmap;

/** Repeats the transactions of log frames on top of a checkpoint. */
final class Replay {
    private final Structures structures;

    Replay(Structures structures) {
        this.structures = structures;
    }

    void frame(byte[] payload) {
        ByteReader in = new ByteReader(payload);
        while (in.hasMore()) {
            apply(LogOp.read(in), in.readInt(), in);
        }
    }

    private void apply(LogOp op, int id, ByteReader in) {
        switch (op) {
            case CREATE_TABLE -> structures.tables.put(id, structures.newTable(id));
            case ADD_COLUMN -> structures.anyTable(id).add(StoredColumn.readFrom(in));
            case CREATE_COUNTER -> structures.counters.put(id, structures.newCounter(id));
            case DELETE_ROWS, INSERT_ROWS, UPDATE_ROWS -> rows(op, structures.anyTable(id), in);
            case CREATE_INDEX -> {
                Index index =
                        structures
                                .anyTable(id)
                                .addIndex(in.readInt(), IndexKey.readFrom(in), structures.seed);
                structures.unrecovered.attempt(index.table(), () -> index.build(new Interrupts()));
            }
            case DROP_INDEX ->
                    structures.anyTable(id).remove(structures.anyTable(id).index(in.readInt()));
            case DROP_COLUMN ->
                    structures.anyTable(id).remove(structures.anyTable(id).column(in.readInt()));
            case DROP_TABLE -> structures.removeTable(id);
            case DROP_COUNTER -> structures.removeCounter(id);
            // A counter may be used by one transaction while another drops it.
            case SET_COUNTER ->
                    structures.counters.getOrDefault(id, structures.newCounter(id)).readFrom(in);
        }
    }

    private void rows(LogOp op, Table table, ByteReader in) {
        TableWriter writer = table.writer();
        int[] rows = in.readInts();
        try (Arena arena = structures.vectors.arena()) {
            Batch batch = new Batch(in.readInt()).resize(rows.length);
            for (int column = 0; column < batch.width(); column++) {
                if (in.readBoolean()) {
                    batch.put(column, in.readVector(rows.length, arena));
                }
            }
            structures.unrecovered.attempt(
                    table,
                    () -> {
                        if (op == LogOp.INSERT_ROWS) {
                            writer.redoInsert(rows, batch);
                        } else if (op == LogOp.UPDATE_ROWS) {
                            writer.redoUpdate(rows, batch);
                        } else {
                            writer.redoDelete(RoaringBitmap.bitmapOf(rows));
                        }
                    });
        }
    }
}
