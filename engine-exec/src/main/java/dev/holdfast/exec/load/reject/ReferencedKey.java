package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.txn.WriteConflict;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.constraint.ChildProbe;
import dev.holdfast.exec.constraint.KeyEnforcer;
import dev.holdfast.exec.constraint.ParentKeys;
import dev.holdfast.exec.constraint.ReferencedKeyEnforcer;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.write.InputPositions;
import dev.holdfast.exec.write.RowOverlay;
import dev.holdfast.exec.write.WriteContext;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * One foreign key that refers to a table, as an upsert of that table changes the referenced values.
 */
final class ReferencedKey {
    /** The new versions that have another value than the rows which they are to replace. */
    final RoaringBitmap changed = new RoaringBitmap();

    /** Whether the children's table is decided together with this one. */
    final boolean inCycle;

    private final TableDef table;
    private final Catalog.Reference reference;
    private final UpsertGroup group;
    private final WriteContext context;

    /**
     * Within a cycle no action runs, since it could not tell the children of the old value from
     * rows that the files give the new.
     */
    private final Rule.ActionKind action;

    private final InputPositions noPositions = new InputPositions();
    private final Batch oldRows;
    private @Nullable ChildProbe children;

    ReferencedKey(
            TableDef table, Catalog.Reference reference, UpsertGroup group, WriteContext context) {
        this.table = table;
        this.reference = reference;
        this.group = group;
        this.context = context;
        this.inCycle = group.has(reference.child());
        this.action = inCycle ? Rule.ActionKind.NO_ACTION : reference.key().onUpdate().kind();
        this.oldRows = new Batch(table.width());
    }

    List<Integer> columns() {
        return reference.key().parentColumns();
    }

    /**
     * Gives {@code errors} each row of the overlay's last batch that may not take its value from
     * its children, with its index.
     */
    void findStillReferenced(RowOverlay overlay, Batch after, ObjIntConsumer<SqlException> errors) {
        // Whether the children of a period stay covered is known only at the end of the statement.
        if ((action != Rule.ActionKind.NO_ACTION && action != Rule.ActionKind.RESTRICT)
                || reference.key().period()) {
            return;
        }
        Vector[] from = columns().stream().map(overlay.before()::column).toArray(Vector[]::new);
        Vector[] to = columns().stream().map(after::column).toArray(Vector[]::new);
        int[] indexes =
                overlay.changedIn(columns()).stream()
                        .filter(
                                index ->
                                        action == Rule.ActionKind.RESTRICT
                                                || ParentKeys.hasNull(from, index)
                                                || ParentKeys.hasNull(to, index)
                                                || !Keys.equal(from, index, to, index))
                        .toArray();
        if (indexes.length == 0) {
            return;
        }
        oldRows.gather(overlay.before(), indexes, indexes.length, context.arena());
        KeyEnforcer enforcer = ReferencedKeyEnforcer.of(table, reference, action);
        for (int at : LoadKey.retrying(context, this::withChildren).toArray()) {
            SqlException error = enforcer.explain(new OffendingRow(oldRows, at, -1, context));
            errors.accept(
                    action == reference.key().onUpdate().kind()
                            ? error
                            : error.withHint(
                                    "An upsert runs no ON UPDATE action within a cycle of references. Change the key with UPDATE."),
                    indexes[at]);
        }
    }

    /** Queues the action, or the check, for a row that has given way to a new version. */
    void replaced(int old, int successor) {
        if (!changed.contains(successor)) {
            return;
        }
        if (inCycle) {
            context.endOfStatement()
                    .recheck(ReferencedKeyEnforcer.of(table, reference, action), noPositions)
                    .add(old);
        } else {
            context.endOfStatement()
                    .actions()
                    .removedParents(table, reference, false)
                    .addMoved(old, successor);
        }
    }

    private RoaringBitmap withChildren() {
        if (children == null) {
            children = new ChildProbe(reference, context.tables(), context.arena());
        }
        RoaringBitmap undecided = group.candidatesOf(reference.child());
        RoaringBitmap parents = new RoaringBitmap();
        Map<Integer, Blocker> open =
                children.find(
                        oldRows,
                        (at, child) -> {
                            if (!undecided.contains(child)) {
                                parents.add(at);
                            }
                            return parents.contains(at);
                        });
        if (!open.isEmpty()) {
            throw new WriteConflict(open.values().iterator().next(), false);
        }
        return parents;
    }
}
