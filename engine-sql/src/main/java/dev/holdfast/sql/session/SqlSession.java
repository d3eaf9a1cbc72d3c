package dev.holdfast.sql.session;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.run.Command;
import dev.holdfast.exec.run.Cursor;
import dev.holdfast.exec.run.Result;
import dev.holdfast.exec.run.SessionState;
import dev.holdfast.exec.run.Settings;
import dev.holdfast.exec.schema.TemporaryObjects;
import dev.holdfast.exec.setting.Setting;
import dev.holdfast.exec.trigger.TriggerFunction;
import dev.holdfast.sql.ast.MaintenanceSyntax;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.bind.Binding;
import dev.holdfast.sql.hint.Misspellings;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One connection to a database. Any thread may call it, one at a time. Whoever reads a result's
 * batches does so inside {@link #guarded}, which keeps a close from freeing them meanwhile.
 */
public final class SqlSession implements AutoCloseable {
    private final SqlDatabase database;
    private final SessionState state;
    private final TransactionBlock block;
    private final List<String> notices = new ArrayList<>();
    private boolean closed;

    SqlSession(SqlDatabase database) {
        this.database = database;
        this.state = new SessionState(database.engine(), this::triggerFunction);
        this.block = new TransactionBlock(state, this::warn);
    }

    public SqlDatabase database() {
        return database;
    }

    public synchronized Settings settings() {
        return state.settings();
    }

    public synchronized boolean isInTransaction() {
        return block.isOpen();
    }

    /** The catalog as this session's next statement would see it. */
    public Catalog catalog() {
        return guarded(block::catalog);
    }

    /** Parses a text. A syntax error fails an open transaction, as any other error does. */
    public List<Prepared> prepare(String sql, boolean questionMarks) {
        return hinting(sql, () -> Prepared.parse(sql, questionMarks));
    }

    /** Runs a statement. Outside a transaction it commits by itself. */
    public Result execute(Prepared prepared, List<Argument> arguments) {
        if (prepared.statement() instanceof TransactionSyntax control) {
            return guarded(() -> block.control(control));
        }
        if (prepared.statement() instanceof MaintenanceSyntax maintenance) {
            return hinting(prepared.text(), () -> new Maintenance(this).run(maintenance));
        }
        return hinting(
                prepared.text(),
                () -> block.run(prepared.with(arguments, state.settings(), this::notice)));
    }

    /** Runs a statement that did not come from SQL text. */
    public Result execute(Function<Binding, Command> binder) {
        return failing(
                () ->
                        block.run(
                                catalog ->
                                        binder.apply(
                                                new Binding(
                                                        catalog,
                                                        state.settings(),
                                                        List.of(),
                                                        this::notice))));
    }

    /** The next batch of a result, or null at its end. */
    public @Nullable Batch fetch(Cursor cursor) {
        return failing(() -> Optional.ofNullable(cursor.next())).orElse(null);
    }

    public synchronized void close(Cursor cursor) {
        cursor.close();
    }

    /** Runs {@code action} while the session is open and no other thread is in it. */
    public synchronized <T> T guarded(Supplier<T> action) {
        if (closed) {
            throw SqlState.CONNECTION_DOES_NOT_EXIST.error("the session is closed");
        }
        return action.get();
    }

    /** Takes the notices that statements have left since the last call. */
    public synchronized List<String> takeNotices() {
        List<String> taken = List.copyOf(notices);
        notices.clear();
        return taken;
    }

    /** From now on a statement that names a file fails with 42501. */
    public synchronized void forbidFileAccess() {
        state.forbidFileAccess();
    }

    /** Whether its statement is waiting for another transaction. Any thread may ask. */
    public boolean isWaiting() {
        return state.interrupts().isWaiting();
    }

    /** Stops the running statement, from any thread. */
    public void cancel() {
        state.interrupts().cancel();
    }

    @Override
    public void close() {
        requireOutsideTrigger();
        shutDown();
        synchronized (this) {
            if (!closed) {
                closed = true;
                block.close();
                TemporaryObjects.dropSchemas(
                        database.engine(), state.settings().temporarySchema()::equals);
            }
        }
        database.forget(this);
    }

    /** Closing would free what the statement below the trigger is using. */
    public void requireOutsideTrigger() {
        if (Thread.holdsLock(this) && block.isFiring()) {
            throw SqlState.INVALID_TRANSACTION_TERMINATION.error(
                    "a trigger cannot close its session or its database");
        }
    }

    Interrupts interrupts() {
        return state.interrupts();
    }

    void shutDown() {
        state.interrupts().shutDown();
    }

    private @Nullable TriggerFunction triggerFunction(String name) {
        TriggerCallback callback = database.triggerCallback(name);
        return callback == null
                ? null
                : (work, rows) -> block.firing(work, () -> callback.call(this, rows));
    }

    private void notice(String message) {
        if (!Setting.CLIENT_MIN_MESSAGES.in(state.settings().texts()).equals("warning")) {
            warn(message);
        }
    }

    private void warn(String message) {
        if (!Setting.CLIENT_MIN_MESSAGES.in(state.settings().texts()).equals("error")) {
            notices.add(message);
        }
    }

    /** Suggests a name before the failure rolls back the definitions of its transaction. */
    private <T> T hinting(String sql, Supplier<T> action) {
        return failing(
                () -> {
                    try {
                        return action.get();
                    } catch (SqlException e) {
                        throw Misspellings.explain(e, sql, block.catalog());
                    }
                });
    }

    private <T> T failing(Supplier<T> action) {
        return guarded(
                () -> {
                    try {
                        return action.get();
                    } catch (OutOfMemoryError e) {
                        block.fail();
                        throw SqlState.OUT_OF_MEMORY
                                .error("out of memory")
                                .withDetail("The JVM reports: " + e.getMessage() + ".")
                                .withHint(
                                        "Give the JVM more memory, or do less in one transaction.")
                                .because(e);
                    } catch (StackOverflowError e) {
                        // Each kind of nesting has its limit, but views and subqueries can multiply
                        // them.
                        block.fail();
                        throw SqlState.STATEMENT_TOO_COMPLEX
                                .error("stack depth limit exceeded")
                                .withHint(
                                        "Simplify the statement, or run it on a thread with a larger stack.")
                                .because(e);
                    } catch (RuntimeException | Error e) {
                        block.fail();
                        throw e;
                    }
                });
    }
}
