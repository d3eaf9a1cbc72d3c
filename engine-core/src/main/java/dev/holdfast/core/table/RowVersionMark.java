package dev.holdfast.core.table;

import org.jspecify.annotations.Nullable;

/**
 * A link in an MVCC version chain: it says that one change inserted, deleted, updated or locked
 * some of a group's 64 slots. A group's chain has the newest mark first.
 */
final class RowVersionMark {
    final RowChange change;
    final Block block;
    final int group;

    /** Empty once {@link UndoCompactor} has taken the mark out of its list. */
    long mask;

    /** How many of the change's rows come before this mark's. */
    final int rank;

    @Nullable RowVersionMark older;
    @Nullable RowVersionMark newer;

    RowVersionMark(RowChange change, Block block, int group, long mask, int rank) {
        this.change = change;
        this.block = block;
        this.group = group;
        this.mask = mask;
        this.rank = rank;
    }

    int firstSlot() {
        return group << 6;
    }

    int firstRow() {
        return RowIds.of(block.number, firstSlot());
    }

    /** The place of a slot's row among the change's rows. */
    int rankOf(int slot) {
        return rank + Long.bitCount(mask & ((1L << slot) - 1));
    }
}
