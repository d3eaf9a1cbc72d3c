package dev.holdfast.exec.transaction;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.RowLocks;
import dev.holdfast.core.table.UndoCompactor;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.txn.WriteConflict;
import dev.holdfast.exec.assertion.AssertionChecks;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.command.ReusableCommand;
import dev.holdfast.exec.context.RoutineRunner;
import dev.holdfast.exec.context.SerializableReads;
import dev.holdfast.exec.context.SessionState;
import dev.holdfast.exec.context.StaleCatalog;
import dev.holdfast.exec.context.StaleSnapshot;
import dev.holdfast.exec.context.TableAccess;
import dev.holdfast.exec.context.TransactionContext;
import dev.holdfast.exec.context.TransactionSettings;
import dev.holdfast.exec.context.WriteConflictHandler;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.TemporaryObjects;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.exec.write.DeferredChecks;
import dev.holdfast.exec.write.TriggerFunction;
import dev.holdfast.exec.write.TriggerQueue;
import dev.holdfast.exec.write.WriteContext;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One SQL transaction. It runs each statement until it succeeds or fails as a whole, and commits.
 */
public final class SqlTransaction {
    /** A point to roll back to. */
    public record Savepoint(Transaction.Savepoint changes, TransactionSettings.State settings) {}

    /**
     * Finds the function that is registered under a name, to run its statements in {@code caller}.
     */
    public interface TriggerFunctions {
        @Nullable TriggerFunction find(String name, SqlTransaction caller);
    }

    private final TransactionContext state;
    private final Transaction transaction;
    private final DeferredChecks deferred;
    private final TriggerQueue triggers;
    private final AssertionChecks assertions;
    private final WriteContext.Shared shared;
    private final OpenCommandCache openCommands = new OpenCommandCache();
    private @Nullable UndoCompactor compactor;

    /**
     * How many statements are running. All but the first were started by another, as by its
     * triggers.
     */
    private int depth;

    private boolean committing;

    /** The context of the innermost statement that is running. */
    private @Nullable WriteContext running;

    /** Whether that statement has had a routine run a statement. */
    private boolean hasNested;

    private boolean ended;

    /** A transaction whose statements call no routines. */
    public SqlTransaction(
            Engine engine, SessionState session, TriggerFunctions functions, boolean autoCommit) {
        this(
                engine,
                session,
                functions,
                caller -> {
                    throw new IllegalStateException("a routine outside a session");
                },
                autoCommit);
    }

    /** With {@code autoCommit} it is for one statement. */
    public SqlTransaction(
            Engine engine,
            SessionState session,
            TriggerFunctions functions,
            Function<SqlTransaction, RoutineRunner> routines,
            boolean autoCommit) {
        this.state =
                new TransactionContext(
                        engine.store(),
                        engine.catalog,
                        session,
                        autoCommit,
                        () -> routines.apply(this));
        this.transaction = state.transaction();
        this.deferred = new DeferredChecks(transaction);
        this.triggers = new TriggerQueue(transaction, name -> functions.find(name, this));
        this.assertions = new AssertionChecks(engine.assertions, transaction);
        this.shared = new WriteContext.Shared(state, engine.rules, deferred, triggers, assertions);
    }

    /** The catalog as a statement that started now would see it. */
    public Catalog catalog() {
        return state.overlay().over(state.committed().get());
    }

    public TransactionSettings settings() {
        return state.settings();
    }

    /** Runs a statement. If it fails, nothing of it is left. */
    public Result run(Command.Source source) {
        state.beginQuery();
        return runUtility(source);
    }

    public TransactionContext context() {
        return state;
    }

    /** Whether a statement is running. Between the statements of DO or CALL none is. */
    public boolean isInStatement() {
        return depth > 0;
    }

    /**
     * Runs a statement of a routine, which may be in the middle of the statement that called the
     * routine.
     */
    public Result runForRoutine(Command.Source source) {
        if (ended) {
            throw SqlState.INVALID_TRANSACTION_TERMINATION.error(
                    "a routine cannot run a statement after its transaction has ended");
        }
        WriteContext caller = running;
        if (caller == null) {
            return run(source);
        }
        if (!hasNested) {
            // What the routine's statements defer must go if the caller fails after all.
            deferred.noteSavepoint();
            hasNested = true;
        }
        List<?> queued = triggers.suspend(caller);
        state.suspend(caller.tables());
        try {
            return run(source);
        } finally {
            state.resumeSuspended();
            triggers.resume(queued);
        }
    }

    /** Runs a statement that does not count as the transaction's first query, such as SHOW. */
    public Result runUtility(Command.Source source) {
        Transaction.Savepoint start = transaction.savepoint();
        depth++;
        try {
            while (true) {
                WriteConflictHandler conflicts = state.newConflictHandler();
                try {
                    return attempt(source, conflicts, start);
                } catch (StaleSnapshot stale) {
                    RowLocks.undoKeepingLocks(transaction, start);
                } catch (WriteConflict conflict) {
                    conflicts.requireRecoverable(conflict);
                    transaction.rollbackTo(start);
                    transaction.await(conflict.blocker());
                } catch (StaleCatalog stale) {
                    transaction.rollbackTo(start);
                }
                transaction.interrupts().check();
            }
        } catch (RuntimeException | Error e) {
            transaction.rollbackTo(start);
            throw e;
        } finally {
            depth--;
        }
    }

    public Savepoint savepoint() {
        deferred.noteSavepoint();
        return new Savepoint(transaction.savepoint(), settings().state());
    }

    /**
     * Forgets what only a rollback to an older savepoint, or a result that is closed, could have
     * needed. To be called between statements.
     */
    public void compactUndo(Savepoint newest, Collection<Cursor> results) {
        if (compactor == null) {
            compactor = new UndoCompactor(transaction, deferred::release);
        }
        if (compactor.isDue(newest.changes)) {
            compactor.compact(
                    results.isEmpty()
                            ? new int[0]
                            : results.stream()
                                    .filter(result -> !result.isClosed())
                                    .map(Cursor::snapshot)
                                    .filter(snapshot -> snapshot.transaction() == transaction)
                                    .mapToInt(Snapshot::command)
                                    .toArray());
        }
    }

    public void rollbackTo(Savepoint savepoint) {
        transaction.rollbackTo(savepoint.changes);
        settings().restore(savepoint.settings);
    }

    /** Checks what was deferred, and commits. If either fails, the transaction is rolled back. */
    public void commit() {
        List<Integer> dropped = state.overlay().droppedOnCommit();
        if (!deferred.isEmpty()
                || triggers.hasDeferred()
                || assertions.hasPending()
                || !dropped.isEmpty()) {
            committing = true;
            runOrRollBack(
                    catalog ->
                            context -> {
                                deferred.checkAll(context);
                                if (!dropped.isEmpty()) {
                                    TemporaryObjects.drop(
                                            new DdlContext(context),
                                            definition -> dropped.contains(definition.oid()));
                                }
                                return Result.of("COMMIT");
                            });
        }
        try {
            state.commit();
            if (!state.overlay().isEmpty()) {
                shared.rules().forgetDropped(state.committed().get());
            }
        } finally {
            end();
        }
    }

    public void rollback() {
        state.store().rollback(transaction);
        end();
    }

    void runOrRollBack(Command.Source source) {
        try {
            runUtility(source);
        } catch (RuntimeException | Error e) {
            rollback();
            throw e;
        }
    }

    private void end() {
        ended = true;
        openCommands.close();
        triggers.close();
        assertions.close();
        state.end();
    }

    private Result attempt(
            Command.Source source, WriteConflictHandler conflicts, Transaction.Savepoint start) {
        transaction.nextCommand();
        Catalog base = state.committed().get();
        Catalog before = state.overlay().over(base);
        Command command = source.bind(before);
        List<@Nullable Object> parameters = source.parameters();
        OpenCommandCache.Entry open = openCommands.take(command);
        WriteContext context;
        if (open == null) {
            context = new WriteContext(shared, new TableAccess(state, base, conflicts), parameters);
        } else {
            context = open.context();
            context.resume(parameters, conflicts);
        }
        WriteContext outer = running;
        boolean outerHasNested = hasNested;
        running = context;
        hasNested = false;
        try {
            context.tables().requireCurrentCatalog();
            if (open == null
                    && !state.isAutoCommit()
                    && command instanceof ReusableCommand reusable
                    && reusable.keepsItsBuffers()) {
                open = new OpenCommandCache.Entry(context, reusable.open(context));
            }
            Result result = open == null ? command.run(context) : open.command().get();
            conflicts.requireFresh();
            context.endOfStatement().run();
            // The outermost statement answers for all that those within it have written.
            if (depth > 1) {
                if (state.session().validatesNewAssertions()) {
                    assertions.endInnerStatement(context, before);
                }
            } else if (!before.assertions().isEmpty() || assertions.hasPending()) {
                assertions.endStatement(
                        context,
                        start,
                        before,
                        assertion -> !committing && deferred.defers(assertion));
            }
            if (open != null && context.endOfStatement().canRunAgain()) {
                openCommands.put(command, open);
            } else if (result.rows() == null) {
                context.close();
            }
            return result;
        } catch (RuntimeException | Error e) {
            context.close();
            // A fault in the data may be one of values that have changed since.
            if (e instanceof SqlException error
                    && (error.state().code().startsWith("2")
                            || error.state().code().startsWith("P0"))) {
                conflicts.requireFresh();
                if (SerializableReads.dependsOnLatestRows(error)) {
                    state.requireCurrentReads();
                }
            }
            throw e;
        } finally {
            running = outer;
            hasNested = outerHasNested;
        }
    }
}
