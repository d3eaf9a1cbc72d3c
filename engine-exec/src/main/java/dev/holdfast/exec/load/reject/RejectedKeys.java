package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.core.table.IndexKey;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Finds the first rejected row of a table that has some unique key. The rejected rows are numbered
 * from 0, in the order of their lines. Only the report on rows that are rejected anyway depends on
 * it, so a key is known by 96 bits of its hashes.
 */
final class RejectedKeys {
    static final int NONE = -1;

    private static final long HIGH_HALF = -1L << Integer.SIZE;

    private final long seed = ThreadLocalRandom.current().nextLong();
    private final long secondSeed = ThreadLocalRandom.current().nextLong();
    private final ScratchLongs lines;
    private final long slotCount;

    /**
     * By the OID of an index, an open-addressed table. A slot is one hash, and then half of the
     * other over the row's number plus one. It is empty if that is 0.
     */
    private final Map<Integer, ScratchLongs> byIndex = new HashMap<>();

    private int count;

    RejectedKeys(TableLoad load) {
        long rejected = load.counts().rejected();
        this.lines = new ScratchLongs(rejected);
        this.slotCount = Long.highestOneBit(3 * rejected + 2);
        List<IndexDef> indexes = load.table.indexes().stream().filter(IndexDef::unique).toList();
        indexes.forEach(index -> byIndex.put(index.oid(), new ScratchLongs(2 * slotCount)));
        load.forEachRejected(
                run -> {
                    indexes.forEach(index -> add(index, run));
                    run.entries().forEach(entry -> lines.set(count++, entry.line()));
                });
    }

    long line(int row) {
        return lines.get(row);
    }

    /** For each of some keys of an index, the number of the first row with it, or {@link #NONE}. */
    int[] firstWith(int indexOid, Vector[] keys, int size) {
        ScratchLongs slots = Objects.requireNonNull(byIndex.get(indexOid));
        long[] first = hash(keys, size, seed);
        long[] second = hash(keys, size, secondSeed);
        int[] rows = new int[size];
        Arrays.setAll(rows, i -> (int) slots.get(find(slots, first[i], second[i]) + 1) - 1);
        return rows;
    }

    private void add(IndexDef index, RejectedRowStore.Run run) {
        ScratchLongs slots = Objects.requireNonNull(byIndex.get(index.oid()));
        IndexKey shape = index.key();
        Vector[] keys = shape.of(run.keys());
        int size = run.entries().size();
        long[] first = hash(keys, size, seed);
        long[] second = hash(keys, size, secondSeed);
        for (int i = 0; i < size; i++) {
            long slot = find(slots, first[i], second[i]);
            if (slots.get(slot + 1) == 0
                    && run.entries().get(i).rowErrors().hasKey(shape, keys, i)) {
                slots.set(slot, first[i]);
                slots.set(slot + 1, (second[i] & HIGH_HALF) | (count + i + 1L));
            }
        }
    }

    /** Where the key's slot starts, or else the empty one that it would take. */
    private long find(ScratchLongs slots, long first, long second) {
        for (long slot = first >>> Integer.SIZE; ; slot++) {
            long at = 2 * (slot & (slotCount - 1));
            long entry = slots.get(at + 1);
            if (entry == 0 || (slots.get(at) == first && ((entry ^ second) & HIGH_HALF) == 0)) {
                return at;
            }
        }
    }

    private static long[] hash(Vector[] keys, int size, long seed) {
        long[] hashes = new long[size];
        Keys.hash(keys, size, seed, hashes);
        return hashes;
    }
}
