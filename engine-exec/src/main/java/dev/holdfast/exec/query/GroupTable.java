package dev.holdfast.exec.query;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** Numbers distinct keys from 0, in the order in which they first come. Here NULL equals NULL. */
public final class GroupTable {
    public static final int ABSENT = -1;
    private static final int FIRST_SLOTS = 16;

    private final Vector[] stored;
    private final long seed = ThreadLocalRandom.current().nextLong();

    /**
     * A slot holds the high half of a hash over its group's number plus one. At most half are used.
     */
    private LongArray slots;

    private LongArray spare;
    private int mask = FIRST_SLOTS - 1;
    private int size;
    private long[] hashes = {};
    private int[] groups = {};

    public GroupTable(List<SqlType> types, Arena arena) {
        this.stored = types.stream().map(arena::vector).toArray(Vector[]::new);
        this.slots = new LongArray(arena).extend(FIRST_SLOTS);
        this.spare = new LongArray(arena);
    }

    public int size() {
        return size;
    }

    /** One column of the keys, by group. */
    public Vector keys(int column) {
        return stored[column];
    }

    /** The group of each key, good until the next call. */
    public int[] add(Vector[] keys, int count) {
        hash(keys, count);
        for (int row = 0; row < count; row++) {
            int slot = slotOf(keys, row);
            groups[row] =
                    slots.get(slot) == 0 ? insert(keys, row, slot) : (int) slots.get(slot) - 1;
        }
        return groups;
    }

    /** The group of each key or else {@link #ABSENT}, good until the next call. */
    public int[] find(Vector[] keys, int count) {
        hash(keys, count);
        for (int row = 0; row < count; row++) {
            groups[row] = (int) slots.get(slotOf(keys, row)) - 1;
        }
        return groups;
    }

    /** The first {@code count} columns of a batch. */
    public static Vector[] leading(Batch batch, int count) {
        Vector[] columns = new Vector[count];
        Arrays.setAll(columns, batch::column);
        return columns;
    }

    public static boolean hasNull(Vector[] keys, int row) {
        for (Vector key : keys) {
            if (key.isNull(row)) {
                return true;
            }
        }
        return false;
    }

    private void hash(Vector[] keys, int count) {
        if (hashes.length < count) {
            hashes = new long[count];
            groups = new int[count];
        }
        Keys.hash(keys, count, seed, hashes);
    }

    private int slotOf(Vector[] keys, int row) {
        int tag = tag(hashes[row]);
        for (int slot = tag & mask; ; slot = (slot + 1) & mask) {
            long entry = slots.get(slot);
            if (entry == 0
                    || (tag(entry) == tag && Keys.equal(keys, row, stored, (int) entry - 1))) {
                return slot;
            }
        }
    }

    private int insert(Vector[] keys, int row, int slot) {
        for (int i = 0; i < stored.length; i++) {
            stored[i].reserve(size + 1).copyRow(keys[i], row, size);
        }
        slots.set(slot, (long) tag(hashes[row]) << Integer.SIZE | ++size);
        if (size > mask / 2) {
            grow();
        }
        return size - 1;
    }

    private void grow() {
        LongArray old = slots;
        int oldCount = mask + 1;
        slots = spare.clear().extend(2L * oldCount);
        spare = old;
        mask = 2 * oldCount - 1;
        for (int i = 0; i < oldCount; i++) {
            long entry = old.get(i);
            if (entry != 0) {
                int slot = tag(entry) & mask;
                while (slots.get(slot) != 0) {
                    slot = (slot + 1) & mask;
                }
                slots.set(slot, entry);
            }
        }
    }

    private static int tag(long word) {
        return (int) (word >>> Integer.SIZE);
    }
}
