package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import java.util.BitSet;
import java.util.List;

/** All the rows of a stream, chained by key in their order. No key with a NULL in it finds any. */
public final class HashedRows {
    public static final int END = -1;

    private final Batch rows;
    private final GroupTable groups;

    /** Both hold a row plus one. */
    private final LongArray firstOfGroup;

    private final LongArray nextOfRow;
    private boolean hasNullKey;

    /** Keeps the {@code kept} columns of a plan, in the arena of {@code context}. */
    public HashedRows(Plan plan, List<Expr> keys, BitSet kept, QueryContext context) {
        Arena arena = context.arena();
        this.rows = new Batch(plan.types().size());
        this.groups = new GroupTable(keys.stream().map(Expr::type).toList(), arena);
        this.firstOfGroup = new LongArray(arena);
        this.nextOfRow = new LongArray(arena);
        Projector projector = new Projector(keys, context);
        Operator source = plan.open(context, Exprs.union(kept, Exprs.read(keys)));
        Batch chosen = new Batch(rows.width());
        for (Batch batch = source.next(); batch != null; batch = source.next()) {
            noteGroups(GroupTable.leading(projector.project(batch), keys.size()), batch.size());
            for (int column = kept.nextSetBit(0);
                    column >= 0;
                    column = kept.nextSetBit(column + 1)) {
                chosen.put(column, batch.column(column));
            }
            rows.append(chosen, 0, batch.size(), arena);
        }
        chain();
    }

    public Batch rows() {
        return rows;
    }

    public boolean hasNullKey() {
        return hasNullKey;
    }

    /** The first row of each key or else {@link #END}, good until the next call. */
    public int[] first(Vector[] keys, int count) {
        int[] found = groups.find(keys, count);
        for (int i = 0; i < count; i++) {
            found[i] = found[i] == GroupTable.ABSENT ? END : (int) firstOfGroup.get(found[i]) - 1;
        }
        return found;
    }

    public int after(int row) {
        return (int) nextOfRow.get(row) - 1;
    }

    /** Leaves each row's group where {@link #chain} will put its link. */
    private void noteGroups(Vector[] keys, int count) {
        int[] found = groups.add(keys, count);
        nextOfRow.extend((long) rows.size() + count);
        for (int row = 0; row < count; row++) {
            boolean unmatchable = GroupTable.hasNull(keys, row);
            hasNullKey |= unmatchable;
            nextOfRow.set(rows.size() + row, unmatchable ? GroupTable.ABSENT : found[row]);
        }
    }

    private void chain() {
        firstOfGroup.extend(groups.size());
        for (int row = rows.size() - 1; row >= 0; row--) {
            int group = (int) nextOfRow.get(row);
            if (group != GroupTable.ABSENT) {
                nextOfRow.set(row, firstOfGroup.get(group));
                firstOfGroup.set(group, row + 1L);
            }
        }
    }
}
