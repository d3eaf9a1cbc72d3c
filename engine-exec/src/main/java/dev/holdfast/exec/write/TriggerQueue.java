package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.vector.Batch;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ObjLongConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The rows that one transaction has yet to hand to triggers. Each change of the queue is undone
 * with the transaction's other changes, so a statement that fails or starts over leaves nothing in
 * it.
 */
public final class TriggerQueue {
    /** How many triggers may follow from one statement, each fired by the one before. */
    public static final int DEPTH_LIMIT = 32;

    /** How far back rows look for a batch of their trigger to join. */
    private static final int JOIN_DISTANCE = 16;

    /**
     * One trigger gets all its rows before the next, so that the order does not depend on the size
     * of a batch.
     */
    private static final Comparator<TriggerRows> ORDER =
            Comparator.comparing(TriggerRows::trigger).thenComparingInt(rows -> rows.table().oid());

    /** Hears of the refused rows of a batch, in their order. */
    private interface RejectionListener {
        void refused(TriggerRows rows, int index, TriggerRejection rejection);
    }

    private final Transaction transaction;
    private final Function<String, @Nullable TriggerFunction> functions;

    /** Those of the innermost statement: a statement takes its own out before it fires them. */
    private List<TriggerRows> immediate = new ArrayList<>(0);

    private List<TriggerRows> deferred = new ArrayList<>(0);

    /** Deferred rows that have been fired. A rollback to a savepoint may need them again. */
    private final List<TriggerRows> spent = new ArrayList<>(0);

    /** The statements whose triggers or routines are running, outermost first. */
    private final List<EndOfStatement> enclosing = new ArrayList<>(0);

    /** The rows that are being fired, outermost first. */
    private final List<List<TriggerRows>> firing = new ArrayList<>(0);

    private int runningInJava;
    private int depth;
    private long changedRows;

    public TriggerQueue(
            Transaction transaction, Function<String, @Nullable TriggerFunction> functions) {
        this.transaction = transaction;
        this.functions = functions;
    }

    public boolean hasImmediate() {
        return !immediate.isEmpty();
    }

    public boolean hasDeferred() {
        return !deferred.isEmpty();
    }

    public List<EndOfStatement> enclosing() {
        return enclosing;
    }

    /**
     * Keeps the rows that a statement has queued from the statement of a routine that it calls.
     * They are returned for {@link #resume}.
     */
    public List<?> suspend(WriteContext statement) {
        List<TriggerRows> queued = immediate;
        immediate = new ArrayList<>(0);
        enclosing.add(statement.endOfStatement());
        return queued;
    }

    @SuppressWarnings("unchecked") // It is the list that suspend gave.
    public void resume(List<?> queued) {
        enclosing.remove(enclosing.size() - 1);
        immediate = (List<TriggerRows>) queued;
    }

    /**
     * Throws inside a trigger in Java. Unlike those of a routine, its statements do not know which
     * tables are in use.
     */
    public void requireOutsideJava() {
        if (runningInJava > 0) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "a trigger cannot change definitions or truncate a table");
        }
    }

    /** Throws if rows of a table that is about to be redefined are waiting. */
    public void requireNoneOn(int oid) {
        requireNoneOn(oid, deferred);
        firing.forEach(due -> requireNoneOn(oid, due));
    }

    private static void requireNoneOn(int oid, List<TriggerRows> queue) {
        for (TriggerRows rows : queue) {
            if (rows.table().oid() == oid) {
                throw DeferredChecks.stillPending(rows.table(), rows.trigger());
            }
        }
    }

    /** Fires the rows of the statement that is ending, but for the deferred ones. */
    public void fireImmediate(WriteContext context) {
        fireImmediate(context, failing(context), false);
    }

    /**
     * The same, but a refusal of one of these rows stops nothing: {@code refused} hears of it, with
     * the row's place in its input.
     */
    public void fireImmediate(WriteContext context, ObjLongConsumer<TriggerRejection> refused) {
        fireImmediate(
                context,
                (RejectionListener)
                        (rows, index, rejection) -> {
                            // A row that a referential action wrote is in no input.
                            if (rows.position(index) < 0) {
                                throw rejection.explain(rows.row(index, context));
                            }
                            refused.accept(rejection, rows.position(index));
                        },
                true);
    }

    private void fireImmediate(
            WriteContext context, RejectionListener onRejection, boolean rejecting) {
        List<TriggerRows> due = new ArrayList<>(immediate);
        immediate.clear();
        try {
            fire(due, context, onRejection, rejecting);
        } finally {
            due.forEach(TriggerRows::free);
        }
    }

    /** Fires the deferred rows of the chosen triggers, and those that come of that in turn. */
    public void fireDeferred(Predicate<ConstraintDef> chosen, WriteContext context) {
        while (deferred.stream().anyMatch(rows -> chosen.test(rows.cause.constraint()))) {
            List<TriggerRows> before = deferred;
            List<TriggerRows> due = new ArrayList<>();
            List<TriggerRows> left = new ArrayList<>();
            before.forEach(rows -> (chosen.test(rows.cause.constraint()) ? due : left).add(rows));
            int spentBefore = spent.size();
            onUndo(
                    () -> {
                        deferred = before;
                        spent.subList(spentBefore, spent.size()).clear();
                    });
            deferred = left;
            spent.addAll(due);
            fire(due, context, failing(context), false);
        }
    }

    /** Numbers some changed rows, and returns the number of the first. */
    long number(int count) {
        changedRows += count;
        return changedRows - count;
    }

    /** Frees what is left when the transaction has ended. */
    public void close() {
        spent.forEach(TriggerRows::free);
        deferred.forEach(TriggerRows::free);
    }

    /** A queued batch, to which the caller adds {@code count} rows. */
    TriggerRows roomFor(TriggerRows.Cause cause, int count, boolean later, WriteContext context) {
        if (cause.trigger().definition.callsJava()) {
            requireCallable(cause);
        }
        List<TriggerRows> queue = later ? deferred : immediate;
        TriggerRows last = lastOf(cause.constraint(), queue);
        if (last != null
                && last.cause.event() == cause.event()
                && last.cause.trigger().event == cause.trigger().event
                && last.cause.table().namedOid() == cause.table().namedOid()
                && last.depth == depth
                && last.size() + count <= Batch.DEFAULT_ROWS) {
            int size = last.size();
            onUndo(() -> last.truncate(size));
            return last;
        }
        TriggerRows fresh = new TriggerRows(cause, depth, context.newArena());
        int place = queue.size();
        onUndo(
                () -> {
                    // An immediate batch that was fired has left its queue already.
                    if (place < queue.size() && queue.get(place).equals(fresh)) {
                        queue.remove(place);
                    }
                    fresh.free();
                });
        queue.add(fresh);
        return fresh;
    }

    private static @Nullable TriggerRows lastOf(ConstraintDef trigger, List<TriggerRows> queue) {
        for (int i = queue.size() - 1; i >= Math.max(0, queue.size() - JOIN_DISTANCE); i--) {
            if (queue.get(i).cause.constraint().oid() == trigger.oid()) {
                return queue.get(i);
            }
        }
        return null;
    }

    private void requireCallable(TriggerRows.Cause cause) {
        if (functions.apply(cause.rule().function()) == null) {
            throw SqlState.UNDEFINED_FUNCTION
                    .error(
                            subject(cause)
                                    + " needs the function \""
                                    + cause.rule().function()
                                    + "\", which is not registered")
                    .withHint(
                            "A program registers it with Database.registerTrigger each time that it opens the database.");
        }
        if (depth >= DEPTH_LIMIT) {
            throw SqlState.STATEMENT_TOO_COMPLEX
                    .error(
                            subject(cause)
                                    + " would run more than "
                                    + DEPTH_LIMIT
                                    + " triggers deep")
                    .withHint("Triggers keep firing each other. A WHEN condition can end that.");
        }
    }

    private static String subject(TriggerRows.Cause cause) {
        return "constraint trigger \""
                + cause.constraint().name()
                + "\" of table \""
                + cause.table().name()
                + "\"";
    }

    private static RejectionListener failing(WriteContext context) {
        return (rows, index, rejection) -> {
            throw rejection.explain(rows.row(index, context));
        };
    }

    private void fire(
            List<TriggerRows> due,
            WriteContext context,
            RejectionListener onRejection,
            boolean rejecting) {
        // What the triggers' statements defer must go if this statement fails after all.
        context.deferred().noteSavepoint();
        due.sort(ORDER);
        int outerDepth = depth;
        enclosing.add(context.endOfStatement());
        firing.add(due);
        try {
            for (TriggerRows rows : due) {
                if (!rows.cause.trigger().definition.callsJava()) {
                    continue;
                }
                context.checkInterrupts();
                depth = rows.depth + 1;
                Map<Integer, String> refused = callJava(rows);
                // A function may have swallowed the error of a cancel.
                context.checkInterrupts();
                new TreeMap<>(refused)
                        .forEach(
                                (index, reason) ->
                                        onRejection.refused(
                                                rows,
                                                index,
                                                new TriggerRejection(
                                                        rows.cause.trigger(),
                                                        String.valueOf(reason))));
            }
            fireRoutines(due, context, onRejection, rejecting);
        } finally {
            enclosing.remove(enclosing.size() - 1);
            firing.remove(firing.size() - 1);
            depth = outerDepth;
        }
    }

    private Map<Integer, String> callJava(TriggerRows rows) {
        runningInJava++;
        try {
            return Objects.requireNonNull(functions.apply(rows.function())).call(rows);
        } finally {
            runningInJava--;
        }
    }

    /** Runs the PL/pgSQL triggers as PostgreSQL does: row after row, and for each row by name. */
    private void fireRoutines(
            List<TriggerRows> due,
            WriteContext context,
            RejectionListener onRejection,
            boolean rejecting) {
        record Next(TriggerRows rows, int index) {}
        PriorityQueue<Next> queue =
                new PriorityQueue<>(
                        Comparator.<Next>comparingLong(next -> next.rows.sequence(next.index))
                                .thenComparing(next -> next.rows.trigger()));
        for (TriggerRows rows : due) {
            if (rows.size() > 0 && !rows.cause.trigger().definition.callsJava()) {
                queue.add(new Next(rows, 0));
            }
        }
        for (Next next = queue.poll(); next != null; next = queue.poll()) {
            TriggerRows rows = next.rows;
            BoundTrigger trigger = rows.cause.trigger();
            List<ColumnDef> columns = rows.table().columns();
            context.checkInterrupts();
            depth = rows.depth + 1;
            Transaction.Savepoint start = transaction.savepoint();
            try {
                trigger.fire(
                        context,
                        BoundTrigger.box(columns, rows.oldRows(), next.index, true),
                        BoundTrigger.box(columns, rows.newRows(), next.index, true));
            } catch (SqlException e) {
                if (!rejecting || !BoundTrigger.isRefusal(e)) {
                    throw e;
                }
                transaction.rollbackTo(start);
                onRejection.refused(rows, next.index, new TriggerRejection(trigger, e));
            }
            if (next.index + 1 < rows.size()) {
                queue.add(new Next(rows, next.index + 1));
            }
        }
    }

    private void onUndo(Runnable undo) {
        transaction.record(Change.undoneBy(undo));
    }
}
