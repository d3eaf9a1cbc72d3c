package dev.holdfast.sql.session;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.run.Command;
import dev.holdfast.exec.run.Cursor;
import dev.holdfast.exec.run.Result;
import dev.holdfast.exec.run.SessionState;
import dev.holdfast.exec.run.Work;
import dev.holdfast.sql.ast.TransactionSyntax;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Whether a session is in a transaction, and what becomes of its statements and results. */
final class TransactionBlock {
    /** {@code results} is how many results the session had given by then. */
    private record Mark(String name, Work.Savepoint savepoint, long results) {}

    private final SessionState state;
    private final Consumer<String> warnings;

    /**
     * By number. Results outlive a commit, but not the rollback of rows that they may be about to
     * read.
     */
    private final TreeMap<Long, Cursor> cursors = new TreeMap<>();

    /** The start of the open transaction, and then its savepoints. */
    private final List<Mark> marks = new ArrayList<>();

    private long results;
    private @Nullable Work open;
    private boolean failed;

    /** The transaction of the trigger that is running, which need not be {@code open}. */
    private @Nullable Work firing;

    /** Whether a statement is under way, and has not handed the session to a trigger. */
    private boolean busy;

    TransactionBlock(SessionState state, Consumer<String> warnings) {
        this.state = state;
        this.warnings = warnings;
    }

    boolean isOpen() {
        return open != null || firing != null;
    }

    boolean isInStatement() {
        return busy || firing != null;
    }

    /** A statement calls the program's readers and listeners halfway through its own work. */
    void requireIdle() {
        if (busy) {
            throw SqlState.OBJECT_IN_USE
                    .error("the session is in the middle of a statement")
                    .withHint(
                            "A reader or a listener must not run statements in the session that calls it.");
        }
    }

    /**
     * Runs a trigger. Its statements go to {@code work}, and one that fails is undone by itself.
     */
    <T> T firing(Work work, Supplier<T> trigger) {
        Work outer = firing;
        long firstResult = results;
        boolean wasBusy = busy;
        firing = work;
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
        Work work = firing != null ? firing : open;
        return work != null ? work.catalog() : state.engine().committedCatalog();
    }

    Result run(Command.Source source) {
        busy = true;
        try {
            return inTransaction(work -> work.run(source));
        } finally {
            busy = false;
            pauseClock();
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
        if (open != null && !failed) {
            failed = true;
            rollBackTo(marks.size() - 1, open);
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
            Work work = requireOpen("ROLLBACK TO SAVEPOINT");
            rollBackTo(find(target.name()), work);
            failed = false;
            return Result.of("ROLLBACK");
        }
        requireNotFailed();
        if (statement instanceof TransactionSyntax.Begin begin) {
            return begin(begin);
        } else if (statement instanceof TransactionSyntax.SetSavepoint savepoint) {
            Work work = requireOpen("SAVEPOINT");
            work.settings().fixModes();
            fold(work);
            marks.add(new Mark(savepoint.name(), work.savepoint(), results));
            return Result.of("SAVEPOINT");
        } else if (statement instanceof TransactionSyntax.Release release) {
            requireOpen("RELEASE SAVEPOINT");
            marks.subList(find(release.name()), marks.size()).clear();
            return Result.of("RELEASE");
        }
        if (!isOpen()
                && (statement instanceof TransactionSyntax.SetConstraints
                        || (statement instanceof TransactionSyntax.SetParameters set
                                && set.local()))) {
            warnings.accept("this SET lasts only for a transaction, and there is none in progress");
        }
        return inTransaction(
                work ->
                        work.runAside(
                                catalog -> execution -> SettingCommands.run(statement, execution)));
    }

    private Result begin(TransactionSyntax.Begin begin) {
        if (open != null) {
            warnings.accept("there is already a transaction in progress");
        }
        Work work = open != null ? open : start();
        begin.modes().forEach(mode -> work.settings().set(mode.name(), mode.value(), true));
        markStart(work);
        return Result.of("BEGIN");
    }

    private Work start() {
        open = new Work(state, false);
        return open;
    }

    private void markStart(Work work) {
        if (marks.isEmpty()) {
            marks.add(new Mark("", work.savepoint(), results));
        }
    }

    private Result end(boolean commits, boolean chain) {
        Work work = chain ? requireOpen((commits ? "COMMIT" : "ROLLBACK") + " AND CHAIN") : open;
        if (work == null) {
            warnings.accept("there is no transaction in progress");
            return Result.of(commits ? "COMMIT" : "ROLLBACK");
        }
        long firstResult = marks.get(0).results;
        open = null;
        failed = false;
        marks.clear();
        if (commits) {
            arm();
            commit(work, firstResult);
        } else {
            closeCursorsFrom(firstResult);
            work.rollback();
        }
        if (chain) {
            Work next = start();
            next.settings().chainTo(work.settings());
            markStart(next);
        }
        return Result.of(commits ? "COMMIT" : "ROLLBACK");
    }

    private Result inTransaction(Function<Work, Result> statement) {
        if (firing != null) {
            // The timeout and a cancel of the statement that fired it stay in force.
            return track(statement.apply(firing));
        }
        requireNotFailed();
        arm();
        if (open != null) {
            fold(open);
            return track(statement.apply(open));
        }
        long firstResult = results;
        Work work = new Work(state);
        Result result;
        try {
            result = track(statement.apply(work));
        } catch (RuntimeException | Error e) {
            work.rollback();
            throw e;
        }
        commit(work, firstResult);
        return result;
    }

    private void fold(Work work) {
        work.fold(marks.get(marks.size() - 1).savepoint, cursors.values());
    }

    private void arm() {
        state.interrupts()
                .arm(
                        state.settings().statementTimeoutMillis(),
                        state.settings().lockTimeoutMillis());
    }

    private void commit(Work work, long firstResult) {
        try {
            work.commit();
        } catch (RuntimeException | Error e) {
            closeCursorsFrom(firstResult);
            throw e;
        }
    }

    private void rollBackTo(int mark, Work work) {
        marks.subList(mark + 1, marks.size()).clear();
        closeCursorsFrom(marks.get(mark).results);
        work.rollbackTo(marks.get(mark).savepoint);
    }

    private int find(String savepoint) {
        for (int i = marks.size() - 1; i > 0; i--) {
            if (marks.get(i).name.equals(savepoint)) {
                return i;
            }
        }
        throw SqlState.INVALID_SAVEPOINT_SPECIFICATION.error(
                "savepoint \"" + savepoint + "\" does not exist");
    }

    private Work requireOpen(String statement) {
        if (open == null) {
            throw SqlState.NO_ACTIVE_SQL_TRANSACTION.error(
                    statement + " can only be used in transaction blocks");
        }
        return open;
    }

    private void requireNotFailed() {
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
