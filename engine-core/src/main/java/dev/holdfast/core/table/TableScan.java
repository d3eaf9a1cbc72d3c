package dev.holdfast.core.table;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.txn.Snapshot;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the rows that a snapshot sees, in the order of their ids. */
public final class TableScan {
    /** Says that only rows whose stored integer lies in a closed range are of interest. */
    public record Bounds(int column, long min, long max) {}

    private final Table table;
    private final @Nullable Snapshot snapshot;
    private final List<Bounds> bounds;
    private int end = Integer.MAX_VALUE;
    private int block;
    private int slot;

    /**
     * Blocks whose zone maps are wholly outside {@code bounds} are skipped; other rows outside them
     * are not. Without a snapshot it finds every stored row, whatever its state.
     */
    public TableScan(Table table, @Nullable Snapshot snapshot, List<Bounds> bounds) {
        this.table = table;
        this.snapshot = snapshot;
        this.bounds = bounds;
    }

    /**
     * Fills {@code rows} with the next ids, all of one block. Returns their number; 0 at the end.
     */
    public int next(int[] rows) {
        try (Latch held = table.latch().hold()) {
            for (; block < Math.min(end, table.blocks().size()); block++, slot = 0) {
                int count =
                        isOutOfBounds(table.block(block)) ? 0 : collect(table.block(block), rows);
                if (count > 0) {
                    return count;
                }
            }
            return 0;
        }
    }

    /** Starts over, on one block alone. */
    void restrictTo(int number) {
        block = number;
        slot = 0;
        end = number + 1;
    }

    private int collect(Block current, int[] rows) {
        int count = 0;
        while (slot < current.capacity() && count < rows.length) {
            int span = Math.min(rows.length - count, Long.SIZE - (slot & 63));
            int group = slot >>> 6;
            long stored = current.occupied[group] & Bits.lowMask(span) << slot;
            long visible =
                    snapshot == null ? stored : current.versions.visible(group, stored, snapshot);
            int first = RowIds.of(block, group << 6);
            if (visible == -1L) {
                for (int i = 0; i < Long.SIZE; i++) {
                    rows[count + i] = first + i;
                }
                count += Long.SIZE;
            } else {
                count = Bits.expand(visible, first, rows, count);
            }
            slot += span;
        }
        return count;
    }

    private boolean isOutOfBounds(Block current) {
        for (Bounds range : bounds) {
            Chunk chunk =
                    range.column < current.chunks.length ? current.chunks[range.column] : null;
            if (chunk != null && !chunk.mayHold(range.min, range.max)) {
                return true;
            }
        }
        return false;
    }
}
