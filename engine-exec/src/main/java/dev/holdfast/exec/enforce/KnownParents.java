package dev.holdfast.exec.enforce;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.run.Execution;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Looks for the parents of many rows that are all in their own index already. A parent that was
 * found after that stays good for all of them, since whoever deletes it will see them. So where
 * children far outnumber parents, a table of the integer keys found so far saves most probes.
 */
public final class KnownParents {
    private static final int CHILDREN_PER_PARENT = 4;
    private static final int SLOTS_PER_PARENT = 4;
    private static final int BUDGET_SHARE = 32;
    private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;

    private final ParentProbe probe;
    private final Arena arena;
    private final int column;

    /** One key per slot; a newer one replaces an older. Null where remembering would not pay. */
    private final @Nullable Vector known;

    private final long slots;
    private final Batch unknown;
    private final BitSet orphaned = new BitSet();
    private int[] positions = {};

    public KnownParents(
            ForeignKeyEnforcer enforcer, long children, Execution execution, Arena arena) {
        this.probe = new ParentProbe(enforcer, execution, arena);
        this.arena = arena;
        this.column = enforcer.columns().get(0);
        this.unknown = new Batch(enforcer.table().width());
        long parents =
                execution
                        .storedForWriting(execution.catalog().table(enforcer.key().parentOid()))
                        .estimatedRows();
        // A little under a power of two, to which Arrow rounds up values and validity bits
        // together.
        this.slots =
                Long.highestOneBit(
                                Math.min(
                                        Math.max(Long.SIZE, 2 * SLOTS_PER_PARENT * parents),
                                        1 << 26))
                        / 32
                        * 31;
        boolean pays =
                enforcer.columns().size() == 1
                        && enforcer.table().column(column).type().layout().isInteger()
                        && children >= Math.max(Batch.DEFAULT_ROWS, CHILDREN_PER_PARENT * parents)
                        && slots * Long.BYTES
                                <= execution.engine().store().cache().budget() / BUDGET_SHARE;
        this.known = pays ? arena.vector(SqlType.BIGINT, (int) slots) : null;
        if (known != null) {
            // Each slot starts with a key that does not belong in it: 0 belongs in the first only.
            Memory.fill(known.valuesAddress(), slots * Long.BYTES, 0);
            known.setLong(0, 1);
        }
    }

    /** As {@link ParentProbe#findOrphans}. */
    public void findOrphans(Batch children, ParentProbe.Orphans orphans) {
        if (known == null) {
            probe.findOrphans(children, orphans);
            return;
        }
        Vector keys = children.column(column);
        if (positions.length < children.size()) {
            positions = new int[children.size()];
        }
        int count = 0;
        for (int row = 0; row < children.size(); row++) {
            long key = keys.getLong(row);
            positions[count] = row;
            count += Bits.word(known.valuesAddress(), slotOf(key)) != key ? 1 : 0;
        }
        if (!unknown.has(column)) {
            unknown.put(column, arena.vector(keys.type()));
        }
        unknown.column(column).gather(keys, positions, count);
        orphaned.clear();
        probe.findOrphans(
                unknown.resize(count),
                (index, blocker) -> {
                    orphaned.set(index);
                    orphans.add(positions[index], blocker);
                });
        for (int index = 0; index < count; index++) {
            if (!orphaned.get(index) && !keys.isNull(positions[index])) {
                long key = keys.getLong(positions[index]);
                Bits.putWord(known.valuesAddress(), slotOf(key), key);
            }
        }
    }

    private int slotOf(long key) {
        return (int) ((((key * MULTIPLIER) >>> Integer.SIZE) * slots) >>> Integer.SIZE);
    }
}
