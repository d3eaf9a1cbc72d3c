package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.constraint.ParentKeys;
import dev.holdfast.exec.write.WriteContext;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rejected row that an orphan was meant to have as its parent. Only the wording of a
 * message depends on it, so a key is known by its 64-bit hash.
 */
final class RejectedParents {
    /** The row is its own parent, and so would have one if it were kept. */
    static final long ITSELF = -1;

    private static final int MAX_SLOTS = 1 << 24;

    private final List<TableLoad> loads;
    private final WriteContext context;
    private final long seed = ThreadLocalRandom.current().nextLong();

    /**
     * By index, an open-addressed table off the heap. A slot is a hash and a line, and is empty if
     * that is 0.
     */
    private final Map<Integer, Slots> byIndex = new HashMap<>();

    private record Slots(Vector pairs, int count) {
        int find(long hash) {
            int slot = (int) (hash >>> Integer.SIZE) & (count - 1);
            while (line(slot) != 0 && pairs.getLong(2 * slot) != hash) {
                slot = (slot + 1) & (count - 1);
            }
            return slot;
        }

        long line(int slot) {
            return pairs.getLong(2 * slot + 1);
        }
    }

    RejectedParents(List<TableLoad> loads, WriteContext context) {
        this.loads = loads;
        this.context = context;
    }

    /**
     * For each of some rejected rows of {@code child}, the line of the first rejected parent with
     * its key; 0 if there is none.
     */
    long[] linesOfParents(TableDef child, Rule.ForeignKey key, Batch rows) {
        long[] lines = new long[rows.size()];
        TableLoad parent = loadOfParent(key);
        if (parent == null || parent.counts().rejected() == 0) {
            return lines;
        }
        List<Integer> keyColumns = parent.table.index(key.parentIndexOid()).columns();
        Slots slots =
                byIndex.computeIfAbsent(key.parentIndexOid(), oid -> gather(parent, keyColumns));
        try (Arena arena = context.newArena()) {
            Vector[] wanted = new ParentKeys(key, parent.table, context.zone(), arena).of(rows);
            Vector[] own = child.oid() == key.parentOid() ? vectors(rows, keyColumns) : null;
            long[] hashes = hash(wanted, rows.size());
            for (int index = 0; index < rows.size(); index++) {
                if (!ParentKeys.hasNull(wanted, index)) {
                    lines[index] =
                            own != null && Keys.equal(wanted, index, own, index)
                                    ? ITSELF
                                    : slots.line(slots.find(hashes[index]));
                }
            }
        }
        return lines;
    }

    /** Says where one of {@link #linesOfParents} lies. */
    String place(Rule.ForeignKey key, long line) {
        return Objects.requireNonNull(loadOfParent(key)).places.apply(line);
    }

    private @Nullable TableLoad loadOfParent(Rule.ForeignKey key) {
        return loads.stream()
                .filter(load -> load.table.oid() == key.parentOid())
                .findFirst()
                .orElse(null);
    }

    private Slots gather(TableLoad parent, List<Integer> columns) {
        int count = (int) Math.min(MAX_SLOTS, Long.highestOneBit(3 * parent.counts().rejected()));
        Slots slots = new Slots(context.arena().vector(SqlType.BIGINT), count);
        slots.pairs.fill(0, 2 * count, 0L);
        int[] room = {count - Math.max(1, count / 4)};
        parent.forEachRejected(
                run -> {
                    Vector[] keys = vectors(run.keys(), columns);
                    long[] hashes = hash(keys, run.entries().size());
                    for (int index = 0; index < hashes.length && room[0] > 0; index++) {
                        int slot = slots.find(hashes[index]);
                        if (slots.line(slot) == 0 && !ParentKeys.hasNull(keys, index)) {
                            slots.pairs.setLong(2 * slot, hashes[index]);
                            slots.pairs.setLong(2 * slot + 1, run.entries().get(index).line());
                            room[0]--;
                        }
                    }
                });
        return slots;
    }

    private long[] hash(Vector[] keys, int count) {
        long[] hashes = new long[count];
        Keys.hash(keys, count, seed, hashes);
        return hashes;
    }

    private static Vector[] vectors(Batch rows, List<Integer> columns) {
        return columns.stream().map(rows::column).toArray(Vector[]::new);
    }
}
