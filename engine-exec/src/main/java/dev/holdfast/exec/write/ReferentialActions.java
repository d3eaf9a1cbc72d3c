package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.constraint.KeyEnforcer;
import dev.holdfast.exec.constraint.ReferencedKeyEnforcer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.roaringbitmap.RoaringBitmap;

/**
 * The work queue of one statement's referential actions. A step is the statement itself or one
 * action. The parents that a step removes are queued together, and RESTRICT is checked for all of
 * them before any of their actions runs.
 */
public final class ReferentialActions {
    private final WriteContext context;
    private final ArrayDeque<List<RemovedParents>> queue = new ArrayDeque<>();
    private final Map<Integer, ChildAction> onDelete = new HashMap<>();
    private final Map<Integer, ChildAction> onUpdate = new HashMap<>();
    private final InputPositions noPositions = new InputPositions();
    private final CascadeCycleGuard cycleGuard = new CascadeCycleGuard();
    private List<RemovedParents> step = new ArrayList<>();

    public ReferentialActions(WriteContext context) {
        this.context = context;
    }

    /** The present step's set of removed parents, for the caller to add to. */
    public RemovedParents removedParents(
            TableDef parent, Catalog.Reference reference, boolean deleted) {
        for (RemovedParents known : step) {
            if (known.deleted == deleted
                    && known.reference.constraint().oid() == reference.constraint().oid()) {
                return known;
            }
        }
        step.add(new RemovedParents(parent, reference, deleted));
        return step.get(step.size() - 1);
    }

    /** Whether some action has taken buffers and locks, which are good for this statement only. */
    public boolean hasActed() {
        return !(onDelete.isEmpty() && onUpdate.isEmpty());
    }

    public void run() {
        endStep();
        for (List<RemovedParents> next = queue.poll(); next != null; next = queue.poll()) {
            next.forEach(this::checkRestrict);
            for (RemovedParents removed : next) {
                act(removed);
                endStep();
            }
        }
    }

    private void endStep() {
        if (!step.isEmpty()) {
            // Deletions go first, or they would take the children that an update has just moved
            // to a deleted parent's key.
            step.sort(
                    Comparator.comparing((RemovedParents removed) -> !removed.deleted)
                            .thenComparingInt(removed -> removed.reference.constraint().oid()));
            queue.add(step);
            step = new ArrayList<>();
        }
    }

    private void checkRestrict(RemovedParents removed) {
        if (removed.action().kind() == Rule.ActionKind.RESTRICT) {
            KeyEnforcer enforcer = enforcer(removed);
            RoaringBitmap violators = enforcer.violators(removed.rows, context.tables());
            if (!violators.isEmpty()) {
                throw enforcer.explainStored(violators.first(), -1, context.tables());
            }
        }
    }

    private void act(RemovedParents removed) {
        Rule.ActionKind kind = removed.action().kind();
        if (kind != Rule.ActionKind.NO_ACTION && kind != Rule.ActionKind.RESTRICT) {
            (removed.deleted ? onDelete : onUpdate)
                    .computeIfAbsent(
                            removed.reference.constraint().oid(),
                            oid -> new ChildAction(removed, cycleGuard, context))
                    .apply(removed);
        }
        // A default may be the very key that has gone, and a new key may round to it in the child's
        // type. Either leaves the child as it was.
        if (kind == Rule.ActionKind.NO_ACTION
                || kind == Rule.ActionKind.SET_DEFAULT
                || (kind == Rule.ActionKind.CASCADE && !removed.deleted && converts(removed))) {
            context.endOfStatement().recheck(enforcer(removed), noPositions).or(removed.rows);
        }
    }

    private static KeyEnforcer enforcer(RemovedParents removed) {
        return ReferencedKeyEnforcer.of(removed.parent, removed.reference, removed.action().kind());
    }

    private static boolean converts(RemovedParents removed) {
        Rule.ForeignKey key = removed.reference.key();
        return !removed.reference
                .child()
                .columnTypes(key.columns())
                .equals(removed.parent.columnTypes(key.parentColumns()));
    }
}
