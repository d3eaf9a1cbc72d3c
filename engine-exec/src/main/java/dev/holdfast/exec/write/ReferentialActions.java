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
 * action. The parents that a step removes are queued together, and RESTRICT is judged for all of
 * them before any of their actions runs.
 */
public final class ReferentialActions {
    private final WriteContext context;
    private final ArrayDeque<List<RemovedParents>> queue = new ArrayDeque<>();
    private final Map<Integer, ChildAction> onDelete = new HashMap<>();
    private final Map<Integer, ChildAction> onUpdate = new HashMap<>();
    private final InputPositions noPositions = new InputPositions();
    private final CascadeCycleGuard generations = new CascadeCycleGuard();
    private List<RemovedParents> step = new ArrayList<>();

    public ReferentialActions(WriteContext context) {
        this.context = context;
    }

    /** The present step's set of departed parents, for the caller to add to. */
    public RemovedParents departures(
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
            next.forEach(this::judgeRestrict);
            for (RemovedParents departures : next) {
                act(departures);
                endStep();
            }
        }
    }

    private void endStep() {
        if (!step.isEmpty()) {
            // Deletions go first, or they would take the children that an update has just moved
            // to a deleted parent's key.
            step.sort(
                    Comparator.comparing((RemovedParents departures) -> !departures.deleted)
                            .thenComparingInt(
                                    departures -> departures.reference.constraint().oid()));
            queue.add(step);
            step = new ArrayList<>();
        }
    }

    private void judgeRestrict(RemovedParents departures) {
        if (departures.action().kind() == Rule.ActionKind.RESTRICT) {
            KeyEnforcer enforcer = enforcer(departures);
            RoaringBitmap violators = enforcer.violators(departures.rows, context.tables());
            if (!violators.isEmpty()) {
                throw enforcer.explainStored(violators.first(), -1, context.tables());
            }
        }
    }

    private void act(RemovedParents departures) {
        Rule.ActionKind kind = departures.action().kind();
        if (kind != Rule.ActionKind.NO_ACTION && kind != Rule.ActionKind.RESTRICT) {
            (departures.deleted ? onDelete : onUpdate)
                    .computeIfAbsent(
                            departures.reference.constraint().oid(),
                            oid -> new ChildAction(departures, generations, context))
                    .apply(departures);
        }
        // A default may be the very key that has gone, and a new key may round to it in the child's
        // type. Either leaves the child as it was.
        if (kind == Rule.ActionKind.NO_ACTION
                || kind == Rule.ActionKind.SET_DEFAULT
                || (kind == Rule.ActionKind.CASCADE
                        && !departures.deleted
                        && converts(departures))) {
            context.endOfStatement().recheck(enforcer(departures), noPositions).or(departures.rows);
        }
    }

    private static KeyEnforcer enforcer(RemovedParents departures) {
        return ReferencedKeyEnforcer.of(
                departures.parent, departures.reference, departures.action().kind());
    }

    private static boolean converts(RemovedParents departures) {
        Rule.ForeignKey key = departures.reference.key();
        return !departures
                .reference
                .child()
                .columnTypes(key.columns())
                .equals(departures.parent.columnTypes(key.parentColumns()));
    }
}
