package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.constraint.ForeignKeyEnforcer;
import dev.holdfast.exec.constraint.KeyEnforcer;
import dev.holdfast.exec.constraint.ReferencedKeyEnforcer;
import dev.holdfast.exec.constraint.UniqueEnforcer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * What waits until a statement has written all its rows: its unique keys, then the referential
 * actions, then the triggers, then every check still open. The checks of deferred constraints go on
 * to the commit.
 */
public final class EndOfStatement {
    private record Recheck(KeyEnforcer enforcer, InputPositions positions, RoaringBitmap rows) {}

    /**
     * PostgreSQL's order for one row: its keys, then its children, then its parents, oldest rule
     * first.
     */
    private static final Comparator<Recheck> ORDER =
            Comparator.<Recheck>comparingInt(
                            recheck ->
                                    recheck.enforcer instanceof ReferencedKeyEnforcer
                                            ? 1
                                            : recheck.enforcer instanceof ForeignKeyEnforcer
                                                    ? 2
                                                    : 0)
                    .thenComparingLong(recheck -> Math.abs(recheck.enforcer.id()));

    private final WriteContext context;
    private final List<Recheck> rechecks = new ArrayList<>();
    private @Nullable ReferentialActions actions;
    private @Nullable StatementTriggers statementTriggers;

    public EndOfStatement(WriteContext context) {
        this.context = context;
    }

    /** The set of rows that the enforcer will check, for the caller to add to. */
    public RoaringBitmap recheck(KeyEnforcer enforcer, InputPositions positions) {
        for (Recheck recheck : rechecks) {
            if (recheck.enforcer.id() == enforcer.id()
                    && recheck.enforcer.timing() == enforcer.timing()
                    && recheck.positions == positions) {
                return recheck.rows;
            }
        }
        rechecks.add(new Recheck(enforcer, positions, new RoaringBitmap()));
        return rechecks.get(rechecks.size() - 1).rows;
    }

    StatementTriggers statementTriggers() {
        if (statementTriggers == null) {
            statementTriggers = new StatementTriggers(context);
        }
        return statementTriggers;
    }

    public ReferentialActions actions() {
        if (actions == null) {
            actions = new ReferentialActions(context);
        }
        return actions;
    }

    /**
     * Drops all that is queued, for a statement that has undone its writes and makes them again.
     */
    public void forget() {
        rechecks.clear();
        actions = null;
    }

    /** Whether the enforcer has rows to check, now or at the commit. */
    public boolean hasPending(KeyEnforcer enforcer) {
        return pending(enforcer).stream().anyMatch(rows -> !rows.isEmpty());
    }

    /** Whether, having run, it is as good as new. */
    public boolean canRunAgain() {
        return statementTriggers == null && (actions == null || !actions.hasActed());
    }

    /** The sets of rows that the enforcer has yet to check, now or at the commit. */
    List<RoaringBitmap> pending(KeyEnforcer enforcer) {
        List<RoaringBitmap> sets = new ArrayList<>(0);
        RoaringBitmap deferred = context.deferred().rowsOf(enforcer);
        if (deferred != null) {
            sets.add(deferred);
        }
        addOwnPending(enforcer, sets);
        // A trigger may move a row that the statement which fired it has yet to check.
        for (EndOfStatement outer : context.triggers().enclosing()) {
            outer.addOwnPending(enforcer, sets);
        }
        return sets;
    }

    private void addOwnPending(KeyEnforcer enforcer, List<RoaringBitmap> sets) {
        for (Recheck recheck : rechecks) {
            if (recheck.enforcer.id() == enforcer.id()) {
                sets.add(recheck.rows);
            }
        }
    }

    /** Throws the error of the earliest row that breaks a rule, and of its oldest rule. */
    public void run() {
        finishRows();
        if (statementTriggers != null) {
            statementTriggers.fireAfter();
        }
    }

    private void finishRows() {
        if (rechecks.isEmpty() && actions == null && !context.triggers().hasImmediate()) {
            return;
        }
        try {
            checkUniqueKeys();
            if (actions != null) {
                context.countActions(1);
                try {
                    actions.run();
                } finally {
                    context.countActions(-1);
                }
                checkUniqueKeys();
            }
            if (context.triggers().hasImmediate()) {
                context.triggers().fireImmediate(context);
            }
            check(enforcer -> !context.deferred().defers(enforcer));
            for (Recheck recheck : rechecks) {
                RoaringBitmap doubtful =
                        recheck.rows.isEmpty()
                                ? recheck.rows
                                : recheck.enforcer.worthDeferring(recheck.rows, context.tables());
                if (!doubtful.isEmpty()) {
                    context.deferred().add(recheck.enforcer, doubtful);
                }
            }
        } catch (RuntimeException | Error e) {
            unparkAll();
            throw e;
        } finally {
            rechecks.clear();
        }
    }

    /**
     * Throws the error of a unique key that the rows so far break, if any, and else {@code later}.
     */
    public SqlException firstOf(SqlException later) {
        try {
            checkUniqueKeys();
            return later;
        } finally {
            unparkAll();
        }
    }

    private void checkUniqueKeys() {
        check(
                enforcer ->
                        enforcer instanceof UniqueEnforcer
                                && enforcer.timing() == ConstraintDef.Timing.NOT_DEFERRABLE);
    }

    private void check(Predicate<KeyEnforcer> due) {
        // While one rule waits, nobody need wait for the rows of the others.
        rechecks.forEach(
                recheck -> context.transaction().park(recheck.enforcer.id(), recheck.rows));
        rechecks.sort(ORDER);
        SqlException first = null;
        long firstPosition = Long.MAX_VALUE;
        for (Recheck recheck : rechecks) {
            RoaringBitmap violators =
                    due.test(recheck.enforcer)
                            ? recheck.enforcer.violators(recheck.rows, context.tables())
                            : new RoaringBitmap();
            InputPositions.Place place =
                    violators.isEmpty() ? null : recheck.positions.earliest(violators);
            if (place != null && place.position() < firstPosition) {
                firstPosition = place.position();
                first =
                        recheck.enforcer.explainStored(
                                place.row(), place.position(), context.tables());
            }
        }
        if (first != null) {
            throw first;
        }
        rechecks.removeIf(recheck -> due.test(recheck.enforcer));
    }

    private void unparkAll() {
        rechecks.forEach(
                recheck -> context.transaction().unpark(recheck.enforcer.id(), recheck.rows));
    }
}
