package dev.holdfast.sql.session;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.run.Command;
import dev.holdfast.exec.run.Cursor;
import dev.holdfast.exec.run.Result;
import dev.holdfast.exec.run.SessionState;
import dev.holdfast.exec.run.Work;
import dev.holdfast.sql.ast.TransactionSyntax;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Whether a session is in a transaction, and what becomes of its statements and results. */
final class TransactionBlock {
    private final SessionState state;
    private final Consumer<String> notices;

    /** Results outlive a commit, but not the rollback of rows that they may be about to read. */
    private final Map<Cursor, Work> cursors = new HashMap<>();

    private @Nullable Work open;
    private boolean failed;

    TransactionBlock(SessionState state, Consumer<String> notices) {
        this.state = state;
        this.notices = notices;
    }

    boolean isOpen() {
        return open != null;
    }

    Catalog catalog() {
        return open != null ? open.catalog() : state.engine().committedCatalog();
    }

    Result run(Command.Source source) {
        requireNotFailed();
        state.interrupts()
                .arm(
                        state.settings().statementTimeoutMillis(),
                        state.settings().lockTimeoutMillis());
        if (open != null) {
            return track(open.run(source), open);
        }
        Work work = new Work(state);
        Result result;
        try {
            result = track(work.run(source), work);
        } catch (RuntimeException | Error e) {
            work.rollback();
            throw e;
        }
        commit(work);
        return result;
    }

    Result control(TransactionSyntax statement) {
        Work work = open;
        if (statement instanceof TransactionSyntax.Begin) {
            requireNotFailed();
            if (work == null) {
                open = new Work(state);
            } else {
                notices.accept("there is already a transaction in progress");
            }
            return Result.of("BEGIN");
        }
        boolean commits = statement instanceof TransactionSyntax.Commit && !failed;
        open = null;
        failed = false;
        if (work == null) {
            notices.accept("there is no transaction in progress");
        } else if (commits) {
            commit(work);
        } else {
            closeCursors(work);
            work.rollback();
        }
        return Result.of(commits ? "COMMIT" : "ROLLBACK");
    }

    void fail() {
        failed = open != null;
    }

    void close() {
        cursors.keySet().forEach(Cursor::close);
        if (open != null) {
            open.rollback();
            open = null;
        }
    }

    private void commit(Work work) {
        try {
            work.commit();
        } catch (RuntimeException e) {
            closeCursors(work);
            throw e;
        }
    }

    private void requireNotFailed() {
        if (failed) {
            throw SqlState.IN_FAILED_SQL_TRANSACTION.error(
                    "current transaction is aborted, commands ignored until end of transaction block");
        }
    }

    private Result track(Result result, Work work) {
        if (result.rows() != null) {
            cursors.keySet().removeIf(Cursor::isClosed);
            cursors.put(result.rows(), work);
        }
        return result;
    }

    private void closeCursors(Work work) {
        cursors.forEach(
                (cursor, owner) -> {
                    if (owner == work) {
                        cursor.close();
                    }
                });
    }
}
