package dev.holdfast.exec.constraint;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.TableAccess;
import dev.holdfast.exec.query.Filter;
import java.util.BitSet;

/**
 * Looks for the parents of many rows that are all in their own index already. A parent that was
 * found after that stays good for all of them, since whoever deletes it will see them. So where
 * children far outnumber parents, a table of the integer keys found so far saves most probes.
 */
final class CachingForeignKeyCheck implements KeyCheck {
    private static final int CHILDREN_PER_PARENT = 4;
    private static final int SLOTS_PER_PARENT = 4;
    private static final int BUDGET_SHARE = 32;
    private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;

    private final KeyCheck uncached;
    private final Arena arena;
    private final int column;

    /** The address of one key per slot; a newer one replaces an older. */
    private final long known;

    private final long slots;
    private final Batch unknown;
    private final BitSet orphaned = new BitSet();
    private int[] positions = {};

    private CachingForeignKeyCheck(
            ForeignKeyEnforcer key, KeyCheck uncached, long slots, Arena arena) {
        this.uncached = uncached;
        this.arena = arena;
        this.column = key.columns().get(0);
        this.unknown = new Batch(key.table().width());
        this.slots = slots;
        this.known = arena.bytes((int) slots * Long.BYTES);
        // Each slot starts with a key that does not belong in it: 0 belongs in the first only.
        Memory.fill(known, slots * Long.BYTES, 0);
        Bits.putWord(known, 0, 1);
    }

    static KeyCheck ifItPays(
            ForeignKeyEnforcer key, long children, TableAccess tables, Arena arena) {
        KeyCheck check = key.newCheck(tables, arena);
        long parents =
                tables.storedForWriting(tables.catalog().table(key.key().parentOid()))
                        .estimatedRows();
        long slots = Math.min(Math.max(Long.SIZE, SLOTS_PER_PARENT * parents), 1 << 26);
        boolean pays =
                key.columns().size() == 1
                        && key.table().column(key.columns().get(0)).type().layout().isInteger()
                        && children >= Math.max(Batch.DEFAULT_ROWS, CHILDREN_PER_PARENT * parents)
                        && slots * Long.BYTES <= tables.memoryBudget() / BUDGET_SHARE;
        return pays ? new CachingForeignKeyCheck(key, check, slots, arena) : check;
    }

    @Override
    public void checkVersions(Batch children, Filter filter, Findings orphans) {
        uncached.checkVersions(children, filter, orphans);
    }

    @Override
    public void checkLatest(Batch children, Filter filter, Findings orphans) {
        if (filter != Filter.ALL) {
            uncached.checkLatest(children, filter, orphans);
            return;
        }
        Vector keys = children.column(column);
        if (positions.length < children.size()) {
            positions = new int[children.size()];
        }
        int count = findUnknown(keys, children.size());
        if (!unknown.has(column)) {
            unknown.put(column, arena.vector(keys.type()));
        }
        unknown.column(column).gather(keys, positions, count);
        orphaned.clear();
        uncached.checkLatest(
                unknown.resize(count),
                filter,
                (index, blocker) -> {
                    orphaned.set(index);
                    orphans.add(positions[index], blocker);
                });
        remember(keys, count);
    }

    /** Writes the positions of the keys that are not in the table, and returns their number. */
    private int findUnknown(Vector keys, int size) {
        int count = 0;
        for (int row = 0; row < size; row++) {
            long key = keys.getLong(row);
            positions[count] = row;
            count += Bits.word(known, slotOf(key)) != key ? 1 : 0;
        }
        return count;
    }

    private void remember(Vector keys, int count) {
        for (int index = 0; index < count; index++) {
            if (!orphaned.get(index) && !keys.isNull(positions[index])) {
                long key = keys.getLong(positions[index]);
                Bits.putWord(known, slotOf(key), key);
            }
        }
    }

    private int slotOf(long key) {
        return (int) ((((key * MULTIPLIER) >>> Integer.SIZE) * slots) >>> Integer.SIZE);
    }
}
