package dev.holdfast.core.table;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.vector.Batch;

/** Chooses the slots for new rows: onward through one block, then another that is half empty. */
final class SlotAllocator {
    private final Table table;
    private int block = -1;
    private int nextSlot;

    SlotAllocator(Table table) {
        this.table = table;
    }

    /**
     * Writes the ids of a run of free slots, for the batch's rows from {@code from}; returns its
     * end.
     */
    int allocate(Batch batch, int from, int[] rows) {
        while (block < 0 || !seekFreeSlot()) {
            if (block >= 0 && batch.size() > 1) {
                // A load has filled the block, and is likely to commit by a checkpoint.
                table.block(block).writeSoon();
            }
            block = blockWithRoom();
            nextSlot = 0;
        }
        int limit = Math.min(RowIds.BLOCK_SLOTS, nextSlot + batch.size() - from);
        int count = table.block(block).nextSlot(nextSlot, true, limit) - nextSlot;
        while (count > 1 && overfillsHeap(batch, from, count)) {
            count /= 2;
        }
        int first = RowIds.of(block, nextSlot);
        for (int i = 0; i < count; i++) {
            rows[from + i] = first + i;
        }
        nextSlot += count;
        return from + count;
    }

    private boolean seekFreeSlot() {
        Block current = table.block(block);
        nextSlot =
                current.occupiedCount == 0
                        ? 0
                        : current.nextSlot(nextSlot, false, RowIds.BLOCK_SLOTS);
        return nextSlot < RowIds.BLOCK_SLOTS && current.hasRoomForBytes();
    }

    private int blockWithRoom() {
        for (Block candidate : table.blocks()) {
            table.latch().unpinAll();
            candidate.reclaimBytes();
            if (candidate.occupiedCount <= RowIds.BLOCK_SLOTS / 2 && candidate.hasRoomForBytes()) {
                return candidate.number;
            }
        }
        if (table.blocks().size() == RowIds.MAX_BLOCKS) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                    "a table cannot hold more than " + RowIds.MAX_BLOCKS + " blocks of rows");
        }
        return table.ensureBlock(table.blocks().size()).number;
    }

    private static boolean overfillsHeap(Batch batch, int from, int count) {
        for (int i = 0; i < batch.width(); i++) {
            if (batch.has(i)
                    && batch.column(i).layout() == Layout.VARIABLE
                    && batch.column(i).offset(from + count) - batch.column(i).offset(from)
                            > ByteHeap.FULL_BYTES) {
                return true;
            }
        }
        return false;
    }
}
