package dev.holdfast.sql.session;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.error.SqlNotice;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.context.RoutineRunner;
import dev.holdfast.exec.context.SessionState;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.exec.transaction.Engine;
import dev.holdfast.exec.transaction.SqlTransaction;
import dev.holdfast.sql.ast.TransactionSyntax;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Whether a session is in a transaction, and what becomes of its statements and results. */
final class TransactionBlock {
    /** {@code results} is how many results the session had given by then. */
    private record NamedSavepoint(String name, SqlTransaction.Savepoint savepoint, long results) {}

    /** A DO or a CALL. If it has the transaction to itself, it may {@link #restart} it. */
    interface Procedural {
        Result run(SqlTransaction transaction, boolean ownsTransaction);
    }

    private final Engine engine;
    private final SessionState state;
    private final SqlTransaction.TriggerFunctions triggerFunctions;
    private final Function<SqlTransaction, RoutineRunner> routines;
    private final Consumer<SqlNotice> warnings;

    /**
     * By number. Results outlive a commit, but not the rollback of rows that they may be about to
     * read.
     */
    private final TreeMap<Long, Cursor> cursors = new TreeMap<>();

    /** The start of the open transaction, and then its savepoints. */
    private final List<NamedSavepoint> savepoints = new ArrayList<>();

    private long results;
    private @Nullable SqlTransaction open;
    private boolean failed;

    /** Whether {@code open} was begun for statements that came together, and not by BEGIN. */
    private boolean implicit;

    /** The transaction that a DO or a CALL has to itself. */
    private @Nullable SqlTransaction procedural;

    /** The transaction of the trigger that is running, which need not be {@code open}. */
    private @Nullable SqlTransaction firing;

    /** Whether a statement is under way, and has not handed the session to a trigger. */
    private boolean busy;

    TransactionBlock(
            Engine engine,
            SessionState state,
            SqlTransaction.TriggerFunctions triggerFunctions,
            Function<SqlTransaction, RoutineRunner> routines,
            Consumer<SqlNotice> warnings) {
        this.routines = routines;
        this.engine = engine;
        this.triggerFunctions = triggerFunctions;
        this.state = state;
        this.warnings = warnings;
    }

    boolean isOpen() {
        return open != null || firing != null;
    }

    /** The transaction of the block, unless there is none or it has failed. */
    @Nullable SqlTransaction usable() {
        return failed ? null : open;
    }

    boolean isFailed() {
        return failed;
    }

    /**
     * Unless a transaction is open, begins one that an error ends, and that BEGIN turns into an
     * ordinary one.
     */
    void beginImplicit() {
        if (open == null) {
            saveStart(start());
            implicit = true;
        }
    }

    /** Commits the open transaction if it is still implicit. */
    void commitImplicit() {
        if (implicit) {
            implicit = false;
            end(true, false);
        }
    }

    boolean isInStatement() {
        return busy || firing != null;
    }

    /**
     * A statement calls the program's readers and listeners halfway through its own transaction.
     */
    void requireIdle() {
        if (busy) {
            throw SqlState.OBJECT_IN_USE
                    .error("the session is in the middle of a statement")
                    .withHint(
                            "A reader or a listener must not run statements in the session that calls it.");
        }
    }

    /**
     * Runs a trigger. Its statements go to {@code transaction}, and one that fails is undone by
     * itself.
     */
    <T> T firing(SqlTransaction transaction, Supplier<T> trigger) {
        SqlTransaction outer = firing;
        long firstResult = results;
        boolean wasBusy = busy;
        firing = transaction;
        busy = false;
        try {
            return trigger.get();
        } finally {
            busy = wasBusy;
            firing = outer;
            closeCursorsFrom(firstResult);
        }
    }

    Catalog catalog() {
        SqlTransaction transaction = firing != null ? firing : open;
        return transaction != null ? transaction.catalog() : engine.committedCatalog();
    }

    Result run(Command.Source source) {
        busy = true;
        try {
            return inTransaction(source, false);
        } finally {
            busy = false;
            pauseClock();
        }
    }

    /** Runs work that precedes a statement, such as parsing, under a timeout of its own. */
    <T> T timed(Supplier<T> work) {
        if (!isInStatement()) {
            arm();
        }
        try {
            return work.get();
        } finally {
            pauseClock();
        }
    }

    /**
     * Runs a statement that is made of others. Unless it commits on its way, it is all or nothing.
     */
    Result runProcedural(Procedural statement) {
        busy = true;
        try {
            if (firing != null) {
                return track(undoneOnFailure(statement, firing));
            }
            requireNotFailed();
            arm();
            return open == null ? runAlone(statement) : track(undoneOnFailure(statement, open));
        } finally {
            busy = false;
            pauseClock();
        }
    }

    /** Ends the transaction of the running DO or CALL, and returns the one in which it goes on. */
    SqlTransaction restart(boolean commits, boolean chain) {
        SqlTransaction ending = Objects.requireNonNull(procedural);
        procedural = null;
        if (commits) {
            ending.commit();
        } else {
            ending.rollback();
        }
        SqlTransaction next = new SqlTransaction(engine, state, triggerFunctions, routines, false);
        procedural = next;
        if (chain) {
            next.settings().chainTo(ending.settings());
        }
        return next;
    }

    private static Result undoneOnFailure(Procedural statement, SqlTransaction transaction) {
        SqlTransaction.Savepoint start = transaction.savepoint();
        try {
            return statement.run(transaction, false);
        } catch (RuntimeException | Error e) {
            transaction.rollbackTo(start);
            throw e;
        }
    }

    private Result runAlone(Procedural statement) {
        long firstResult = results;
        procedural = new SqlTransaction(engine, state, triggerFunctions, routines, false);
        try {
            Result result = track(statement.run(procedural, true));
            SqlTransaction last = Objects.requireNonNull(procedural);
            procedural = null;
            commit(last, firstResult);
            return result;
        } finally {
            if (procedural != null) {
                procedural.rollback();
                procedural = null;
            }
        }
    }

    /** The time that a program spends between batches is not the statement's. */
    @Nullable Batch fetch(Cursor cursor) {
        state.interrupts().resume();
        try {
            return cursor.next();
        } finally {
            pauseClock();
        }
    }

    private void pauseClock() {
        if (!isInStatement()) {
            state.interrupts().pause();
        }
    }

    Result control(TransactionSyntax statement) {
        try {
            return dispatch(statement);
        } catch (RuntimeException | Error e) {
            fail();
            throw e;
        }
    }

    /**
     * Undoes the work since the last savepoint at once, so that nobody waits for a failed
     * transaction.
     */
    void fail() {
        if (isInStatement()) {
            return;
        }
        // The cancel or timeout is spent, and must not stop the results that are still open.
        arm();
        pauseClock();
        if (implicit) {
            implicit = false;
            end(false, false);
        } else if (open != null && !failed) {
            failed = true;
            rollBackTo(savepoints.size() - 1, open);
        }
    }

    void close() {
        closeCursorsFrom(0);
        if (open != null) {
            open.rollback();
            open = null;
        }
    }

    private static void requireAllowedInTrigger(TransactionSyntax statement) {
        if (statement instanceof TransactionSyntax.SetConstraints) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("a trigger cannot run SET CONSTRAINTS");
        }
        if (statement instanceof TransactionSyntax.Begin
                || statement instanceof TransactionSyntax.Commit
                || statement instanceof TransactionSyntax.Rollback
                || statement instanceof TransactionSyntax.SetSavepoint
                || statement instanceof TransactionSyntax.RollbackTo
                || statement instanceof TransactionSyntax.Release) {
            throw SqlState.INVALID_TRANSACTION_TERMINATION.error(
                    "a trigger cannot begin or end a transaction, or use savepoints");
        }
    }

    private Result dispatch(TransactionSyntax statement) {
        if (firing != null) {
            requireAllowedInTrigger(statement);
        }
        if (statement instanceof TransactionSyntax.Commit commit) {
            return end(!failed, commit.chain());
        } else if (statement instanceof TransactionSyntax.Rollback rollback) {
            return end(false, rollback.chain());
        } else if (statement instanceof TransactionSyntax.RollbackTo target) {
            SqlTransaction transaction = requireOpen("ROLLBACK TO SAVEPOINT");
            rollBackTo(find(target.name()), transaction);
            failed = false;
            return Result.of("ROLLBACK");
        }
        requireNotFailed();
        if (statement instanceof TransactionSyntax.Begin begin) {
            return begin(begin);
        } else if (statement instanceof TransactionSyntax.SetSavepoint savepoint) {
            SqlTransaction transaction = requireOpen("SAVEPOINT");
            transaction.settings().fixModes();
            compactUndo(transaction);
            savepoints.add(new NamedSavepoint(savepoint.name(), transaction.savepoint(), results));
            return Result.of("SAVEPOINT");
        } else if (statement instanceof TransactionSyntax.Release release) {
            requireOpen("RELEASE SAVEPOINT");
            savepoints.subList(find(release.name()), savepoints.size()).clear();
            return Result.of("RELEASE");
        }
        if (!isOpen() && statement instanceof TransactionSyntax.LockTables) {
            requireOpen("LOCK TABLE");
        }
        if (!isOpen()
                && (statement instanceof TransactionSyntax.SetConstraints
                        || (statement instanceof TransactionSyntax.SetParameters set
                                && set.local()))) {
            warnings.accept(
                    SqlNotice.warning(
                            SqlState.NO_ACTIVE_SQL_TRANSACTION,
                            "this SET lasts only for a transaction, and there is none in progress"));
        }
        return inTransaction(catalog -> context -> SettingCommands.run(statement, context), true);
    }

    private Result begin(TransactionSyntax.Begin begin) {
        if (open != null && !implicit) {
            warnings.accept(
                    SqlNotice.warning(
                            SqlState.ACTIVE_SQL_TRANSACTION,
                            "there is already a transaction in progress"));
        }
        SqlTransaction transaction = open != null ? open : start();
        begin.modes().forEach(mode -> transaction.settings().set(mode.name(), mode.value(), true));
        saveStart(transaction);
        implicit = false;
        return Result.of(begin.tag());
    }

    private SqlTransaction start() {
        open = new SqlTransaction(engine, state, triggerFunctions, routines, false);
        return open;
    }

    private void saveStart(SqlTransaction transaction) {
        if (savepoints.isEmpty()) {
            savepoints.add(new NamedSavepoint("", transaction.savepoint(), results));
        }
    }

    private Result end(boolean commits, boolean chain) {
        SqlTransaction transaction =
                chain ? requireOpen((commits ? "COMMIT" : "ROLLBACK") + " AND CHAIN") : open;
        if (transaction == null || implicit) {
            warnings.accept(
                    SqlNotice.warning(
                            SqlState.NO_ACTIVE_SQL_TRANSACTION,
                            "there is no transaction in progress"));
        }
        if (transaction == null) {
            return Result.of(commits ? "COMMIT" : "ROLLBACK");
        }
        long firstResult = savepoints.get(0).results;
        open = null;
        failed = false;
        implicit = false;
        savepoints.clear();
        if (commits) {
            arm();
            commit(transaction, firstResult);
        } else {
            closeCursorsFrom(firstResult);
            transaction.rollback();
        }
        if (chain) {
            SqlTransaction next = start();
            next.settings().chainTo(transaction.settings());
            saveStart(next);
        }
        return Result.of(commits ? "COMMIT" : "ROLLBACK");
    }

    private Result inTransaction(Command.Source source, boolean utility) {
        if (firing != null) {
            // The timeout and a cancel of the statement that fired it stay in force.
            return runIn(firing, source, utility);
        }
        requireNotFailed();
        arm();
        if (open != null) {
            compactUndo(open);
            return runIn(open, source, utility);
        }
        long firstResult = results;
        SqlTransaction transaction =
                new SqlTransaction(engine, state, triggerFunctions, routines, true);
        Result result;
        try {
            result = runIn(transaction, source, utility);
        } catch (RuntimeException | Error e) {
            transaction.rollback();
            throw e;
        }
        commit(transaction, firstResult);
        return result;
    }

    private Result runIn(SqlTransaction transaction, Command.Source source, boolean utility) {
        return track(utility ? transaction.runUtility(source) : transaction.run(source));
    }

    private void compactUndo(SqlTransaction transaction) {
        transaction.compactUndo(savepoints.get(savepoints.size() - 1).savepoint, cursors.values());
    }

    private void arm() {
        state.interrupts()
                .arm(
                        state.settings().statementTimeoutMillis(),
                        state.settings().lockTimeoutMillis());
    }

    private void commit(SqlTransaction transaction, long firstResult) {
        try {
            transaction.commit();
        } catch (RuntimeException | Error e) {
            closeCursorsFrom(firstResult);
            throw e;
        }
    }

    private void rollBackTo(int index, SqlTransaction transaction) {
        savepoints.subList(index + 1, savepoints.size()).clear();
        closeCursorsFrom(savepoints.get(index).results);
        transaction.rollbackTo(savepoints.get(index).savepoint);
    }

    private int find(String savepoint) {
        for (int i = savepoints.size() - 1; i > 0; i--) {
            if (savepoints.get(i).name.equals(savepoint)) {
                return i;
            }
        }
        throw SqlState.INVALID_SAVEPOINT_SPECIFICATION.error(
                "savepoint \"" + savepoint + "\" does not exist");
    }

    private SqlTransaction requireOpen(String statement) {
        if (open == null || implicit) {
            throw SqlState.NO_ACTIVE_SQL_TRANSACTION.error(
                    statement + " can only be used in transaction blocks");
        }
        return open;
    }

    void requireNotFailed() {
        if (failed) {
            throw SqlState.IN_FAILED_SQL_TRANSACTION.error(
                    "current transaction is aborted, commands ignored until end of transaction block");
        }
    }

    private Result track(Result result) {
        if (result.rows() != null) {
            cursors.values().removeIf(Cursor::isClosed);
            cursors.put(results++, result.rows());
        }
        return result;
    }

    private void closeCursorsFrom(long number) {
        cursors.tailMap(number).values().forEach(Cursor::close);
    }
}
