package dev.holdfast.core.table;

import org.jspecify.annotations.Nullable;

/**
 * A link in an MVCC version chain: it says that one change inserted, deleted, updated or locked
 * some of a group's 64 slots. A group's chain has the newest mark first.
 */
final class RowVersionMark {
    final RowChange change;
    final Block block;
    final short group;

    /** Empty once the mark is out of its chain. */
    long mask;

    /** How many of the change's rows come before this mark's. */
    final int rank;

    @Nullable RowVersionMark older;
    @Nullable RowVersionMark newer;

    /**
     * A shortcut down the chain, so that a search for one slot passes n marks of its neighbours in
     * about log n steps. No mark from this one to just before the target has a slot outside {@link
     * #jumpSlots}. Marks are only ever added at the new end, so that stays true. The target may
     * have left the chain: it then has no slots, and leads on to the mark that was next.
     */
    private @Nullable RowVersionMark jump;

    private long jumpSlots;

    /**
     * About the logarithm of how many marks the shortcut passes. Two alike are joined, as in a
     * skew-binary list.
     */
    private byte jumpHeight;

    RowVersionMark(RowChange change, Block block, int group, long mask, int rank) {
        this.change = change;
        this.block = block;
        this.group = (short) group;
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

    /** The first mark from {@code from} on, towards the older ones, that has any of the slots. */
    static @Nullable RowVersionMark covering(@Nullable RowVersionMark from, long slots) {
        RowVersionMark mark = slots == 0 ? null : from;
        while (mark != null && (mark.mask & slots) == 0) {
            mark = (mark.jumpSlots & slots) == 0 ? mark.jump : mark.older;
        }
        return mark;
    }

    /** The next older mark that has any of the slots. */
    @Nullable RowVersionMark olderCovering(long slots) {
        return covering(older, slots);
    }

    /** Becomes the newest mark of a chain. */
    void linkAbove(@Nullable RowVersionMark head) {
        older = head;
        jump = head;
        jumpSlots = mask;
        if (head == null) {
            return;
        }
        head.newer = this;
        RowVersionMark second = head.jump;
        if (second != null && head.jumpHeight >= second.jumpHeight) {
            jump = second.jump;
            jumpSlots |= head.jumpSlots | second.jumpSlots;
            jumpHeight = (byte) Math.max(head.jumpHeight, second.jumpHeight + 1);
        }
    }

    /** Leaves the chain. It keeps {@link #older}, for the shortcuts that end here. */
    void unlink() {
        if (older != null) {
            older.newer = newer;
        }
        if (newer != null) {
            newer.older = older;
        }
        newer = null;
        mask = 0;
        jump = older;
        jumpSlots = 0;
        jumpHeight = -1;
    }

    /**
     * Takes over the slots of the next newer mark. Any other shortcut past this mark passes that
     * one too, and so has them already.
     */
    void absorb(RowVersionMark next) {
        mask |= next.mask;
        jumpSlots |= next.mask;
    }
}
