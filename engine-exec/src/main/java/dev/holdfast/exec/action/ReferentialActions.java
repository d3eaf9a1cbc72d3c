package dev.holdfast.exec.action;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.enforce.KeyEnforcer;
import dev.holdfast.exec.enforce.ReferencedKeyEnforcer;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.write.InputPositions;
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
    private final Execution execution;
    private final ArrayDeque<List<Departures>> queue = new ArrayDeque<>();
    private final Map<Integer, ChildAction> onDelete = new HashMap<>();
    private final Map<Integer, ChildAction> onUpdate = new HashMap<>();
    private final InputPositions noPositions = new InputPositions();
    private final Generations generations = new Generations();
    private List<Departures> step = new ArrayList<>();

    public ReferentialActions(Execution execution) {
        this.execution = execution;
    }

    /** The present step's set of departed parents, for the caller to add to. */
    public Departures departures(TableDef parent, Catalog.Reference reference, boolean deleted) {
        for (Departures known : step) {
            if (known.deleted == deleted
                    && known.reference.constraint().oid() == reference.constraint().oid()) {
                return known;
            }
        }
        step.add(new Departures(parent, reference, deleted));
        return step.get(step.size() - 1);
    }

    /** Whether some action has taken buffers and locks, which are good for this statement only. */
    public boolean hasActed() {
        return !(onDelete.isEmpty() && onUpdate.isEmpty());
    }

    public void run() {
        endStep();
        for (List<Departures> next = queue.poll(); next != null; next = queue.poll()) {
            next.forEach(this::judgeRestrict);
            for (Departures departures : next) {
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
                    Comparator.comparing((Departures departures) -> !departures.deleted)
                            .thenComparingInt(
                                    departures -> departures.reference.constraint().oid()));
            queue.add(step);
            step = new ArrayList<>();
        }
    }

    private void judgeRestrict(Departures departures) {
        if (departures.action().kind() == Rule.ActionKind.RESTRICT) {
            KeyEnforcer enforcer = enforcer(departures);
            RoaringBitmap violators = enforcer.violators(departures.rows, execution);
            if (!violators.isEmpty()) {
                throw enforcer.explainStored(violators.first(), -1, execution);
            }
        }
    }

    private void act(Departures departures) {
        Rule.ActionKind kind = departures.action().kind();
        if (kind != Rule.ActionKind.NO_ACTION && kind != Rule.ActionKind.RESTRICT) {
            (departures.deleted ? onDelete : onUpdate)
                    .computeIfAbsent(
                            departures.reference.constraint().oid(),
                            oid -> new ChildAction(departures, generations, execution))
                    .apply(departures);
        }
        // A default may be the very key that has gone, and a new key may round to it in the child's
        // type. Either leaves the child as it was.
        if (kind == Rule.ActionKind.NO_ACTION
                || kind == Rule.ActionKind.SET_DEFAULT
                || (kind == Rule.ActionKind.CASCADE
                        && !departures.deleted
                        && converts(departures))) {
            execution
                    .endOfStatement()
                    .recheck(enforcer(departures), noPositions)
                    .or(departures.rows);
        }
    }

    private static KeyEnforcer enforcer(Departures departures) {
        return ReferencedKeyEnforcer.of(
                departures.parent, departures.reference, departures.action().kind());
    }

    private static boolean converts(Departures departures) {
        Rule.ForeignKey key = departures.reference.key();
        return !departures
                .reference
                .child()
                .columnTypes(key.columns())
                .equals(departures.parent.columnTypes(key.parentColumns()));
    }
}
