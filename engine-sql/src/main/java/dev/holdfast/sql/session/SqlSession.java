package dev.holdfast.sql.session;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlNotice;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.context.Login;
import dev.holdfast.exec.context.RoutineRunner;
import dev.holdfast.exec.context.SessionState;
import dev.holdfast.exec.context.TriggerGaps;
import dev.holdfast.exec.context.setting.Setting;
import dev.holdfast.exec.context.setting.Settings;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.exec.transaction.SqlTransaction;
import dev.holdfast.exec.write.TriggerFunction;
import dev.holdfast.sql.ast.DiscardSyntax;
import dev.holdfast.sql.ast.InvokeSyntax;
import dev.holdfast.sql.ast.MaintenanceSyntax;
import dev.holdfast.sql.ast.PrepareSyntax;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.hint.Misspellings;
import dev.holdfast.sql.routine.Routines;
import dev.holdfast.sql.routine.frame.ScrollableRows;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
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
    private final Consumer<String> noticeSink = this::notice;
    private @Nullable Routines routines;
    private boolean closed;
    private @Nullable NamedStatements named;
    private @Nullable Consumer<SqlNotice> noticeListener;
    private @Nullable DatabaseCommands databaseCommands;

    SqlSession(SqlDatabase database) {
        this.database = database;
        this.state = new SessionState(database.engine().advisoryLocks());
        this.block =
                new TransactionBlock(
                        database.engine(),
                        state,
                        this::triggerFunction,
                        this::routinesIn,
                        this::tell);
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

    /** Whether the open transaction has failed, and takes nothing but its end. */
    public synchronized boolean isInFailedTransaction() {
        return block.isFailed();
    }

    /**
     * Makes the statements up to {@link #commitImplicitTransaction} all or nothing, as PostgreSQL
     * does with those that a client sends together. It does nothing in an open transaction.
     */
    public synchronized void beginImplicitTransaction() {
        requireOpen();
        block.beginImplicit();
    }

    /** Does nothing if an error, BEGIN, COMMIT or ROLLBACK has ended the implicit transaction. */
    public synchronized void commitImplicitTransaction() {
        requireOpen();
        interruptibly(
                null,
                () -> {
                    block.commitImplicit();
                    return true;
                });
    }

    /** Says who the session is, before its first statement. */
    public synchronized void logIn(Login login) {
        state.logIn(login);
    }

    /** Sets a parameter before the first statement. RESET comes back to this value. */
    public synchronized void setStartValue(String name, String value) {
        state.setStartValue(name, value);
    }

    /**
     * The statements that PREPARE and the protocol have named. Only the session's thread may use
     * them.
     */
    public synchronized NamedStatements namedStatements() {
        if (named == null) {
            named = new NamedStatements(this);
        }
        return named;
    }

    /** The catalog as this session's next statement would see it. */
    public Catalog catalog() {
        return guarded(block::catalog);
    }

    /** Parses a text. A syntax error fails an open transaction, as any other error does. */
    public synchronized List<Prepared> prepare(String sql, boolean questionMarks) {
        requireOpen();
        return interruptibly(sql, () -> block.timed(() -> Prepared.parse(sql, questionMarks)));
    }

    /**
     * Binds a statement without running it. A parameter that is declared UNKNOWN takes the type of
     * its place.
     */
    public synchronized Signature describe(Prepared prepared, List<SqlType> declared) {
        requireOpen();
        return interruptibly(
                prepared.text(),
                () -> {
                    requireRunnable(prepared);
                    if (prepared.statement() instanceof PrepareSyntax.Execute execute) {
                        return new Signature(
                                declared, namedStatements().columnsOf(execute.name()), false);
                    }
                    return block.timed(
                            () ->
                                    prepared.describe(
                                            block.catalog(),
                                            state.settings(),
                                            declared,
                                            noticeSink));
                });
    }

    /** Throws if the open transaction has failed, unless the statement is a way out of it. */
    public synchronized void requireRunnable(Prepared prepared) {
        if (block.isFailed()
                && !prepared.endsTransaction()
                && !(prepared.statement() instanceof TransactionSyntax.RollbackTo)) {
            block.requireNotFailed();
        }
    }

    /** Runs a statement. Outside a transaction it commits by itself. */
    public synchronized Result execute(Prepared prepared, List<Argument> arguments) {
        requireOpen();
        block.requireIdle();
        state.setCurrentQuery(prepared.text());
        if (prepared.statement() instanceof PrepareSyntax syntax) {
            if (prepared.parameterCount() > 0) {
                throw fail(
                        SqlState.FEATURE_NOT_SUPPORTED.error(
                                "parameters are not supported in a text with PREPARE or EXECUTE"),
                        null);
            }
            return namedStatements().run(syntax);
        }
        if (prepared.statement() instanceof TransactionSyntax control) {
            // A commit may evaluate deferred rules.
            Cancellation.Source outer = Cancellation.enter(state.interrupts());
            try {
                return block.control(control);
            } finally {
                Cancellation.restore(outer);
            }
        }
        if (prepared.statement() instanceof DiscardSyntax discard) {
            return interruptibly(null, () -> Discard.run(discard.target(), this));
        }
        if (prepared.statement() instanceof InvokeSyntax invoked) {
            return interruptibly(
                    prepared.text(),
                    () ->
                            block.runProcedural(
                                    (transaction, owned) ->
                                            routines()
                                                    .run(
                                                            invoked,
                                                            prepared.with(
                                                                    arguments,
                                                                    state.settings(),
                                                                    noticeSink),
                                                            transaction,
                                                            owned)));
        }
        return interruptibly(
                prepared.text(),
                () ->
                        prepared.statement() instanceof MaintenanceSyntax maintenance
                                ? new Maintenance(this).run(maintenance)
                                : block.run(
                                        prepared.with(arguments, state.settings(), noticeSink)));
    }

    /** Runs a statement that controls the transaction or the settings, without SQL text. */
    public Result execute(TransactionSyntax statement) {
        return execute(Prepared.of(statement), List.of());
    }

    /** Runs a statement that did not come from SQL text. */
    public synchronized Result execute(Function<BindContext, Command> binder) {
        requireOpen();
        block.requireIdle();
        state.setCurrentQuery(null);
        return interruptibly(
                null,
                () ->
                        block.run(
                                catalog ->
                                        binder.apply(
                                                new BindContext(
                                                        catalog,
                                                        state.settings(),
                                                        List.of(),
                                                        noticeSink))));
    }

    /**
     * Takes over a cursor that a routine has left open in this transaction, and gives the rows that
     * are left. Null if there is none.
     */
    public synchronized @Nullable Result takeCursor(String name) {
        SqlTransaction transaction = block.usable();
        ScrollableRows cursor =
                transaction == null || routines == null
                        ? null
                        : routines.cursors(transaction).remove(name);
        return cursor == null ? null : execute(binding -> cursor.rest());
    }

    /** The next batch of a result, or null at its end. */
    public synchronized @Nullable Batch fetch(Cursor cursor) {
        requireOpen();
        return this.<@Nullable Batch>interruptibly(null, () -> block.fetch(cursor));
    }

    /** For an error between the statements of a piece of work that is all or nothing. */
    public synchronized void failTransaction() {
        block.fail();
    }

    public synchronized void close(Cursor cursor) {
        cursor.close();
    }

    /** Runs {@code action} while the session is open and no other thread is in it. */
    public synchronized <T> T guarded(Supplier<T> action) {
        requireOpen();
        return action.get();
    }

    /** The caller holds the session's lock. */
    public void requireOpen() {
        if (closed) {
            throw SqlState.CONNECTION_DOES_NOT_EXIST.error("the session is closed");
        }
    }

    /** Takes the notices that statements have left since the last call. */
    public synchronized List<String> takeNotices() {
        if (notices.isEmpty()) {
            return List.of();
        }
        List<String> taken = List.copyOf(notices);
        notices.clear();
        return taken;
    }

    /** From now on each notice goes to {@code listener} at once, on the statement's thread. */
    public synchronized void sendNoticesTo(Consumer<SqlNotice> listener) {
        noticeListener = listener;
    }

    /** From now on the session can run CREATE DATABASE and DROP DATABASE. */
    public synchronized void allowDatabaseCommands(DatabaseCommands commands) {
        databaseCommands = commands;
    }

    @Nullable DatabaseCommands databaseCommands() {
        return databaseCommands;
    }

    /** From now on a statement that names a file fails with 42501. */
    public synchronized void forbidFileAccess() {
        state.forbidFileAccess();
    }

    /** From now on CREATE ASSERTION does not look at the rows. It is for the schema of a check. */
    public synchronized void skipValidationOfNewAssertions() {
        state.skipValidationOfNewAssertions();
    }

    /**
     * Takes on the settings and the time of a session in another process, to judge rows as it
     * would.
     */
    public synchronized void imitate(Map<String, String> settings, long time) {
        settings.forEach((name, value) -> state.setSettings(state.settings().with(name, value)));
        state.stopClock(time);
    }

    /**
     * Runs statements that will be rolled back, and that must leave the sequences as they are too.
     */
    public void withoutDrawingOnSequences(Runnable work) {
        state.withoutDrawingOnSequences(work);
    }

    /** Stops the running statement, from any thread. */
    public void cancel() {
        state.interrupts().cancel();
    }

    @Override
    public void close() {
        requireOutsideStatement();
        shutDown();
        synchronized (this) {
            if (!closed) {
                closed = true;
                block.close();
                state.releaseAdvisoryLocks();
                database.engine().dropTemporarySchema(state.settings().temporarySchema());
            }
        }
        database.forget(this);
    }

    /** Closing would free what the statement that called the program is using. */
    public void requireOutsideStatement() {
        if (Thread.holdsLock(this) && block.isInStatement()) {
            throw SqlState.INVALID_TRANSACTION_TERMINATION.error(
                    "a trigger, a reader or a listener cannot close its session or its database");
        }
    }

    /** What stops its statements. Any thread may use it. */
    public Interrupts interrupts() {
        return state.interrupts();
    }

    void shutDown() {
        state.interrupts().shutDown();
    }

    private @Nullable TriggerFunction triggerFunction(String name, SqlTransaction caller) {
        TriggerCallback callback = database.triggerCallback(name);
        return callback == null
                ? null
                : rows -> block.firing(caller, () -> callback.call(this, rows));
    }

    private RoutineRunner routinesIn(SqlTransaction transaction) {
        return routines().in(transaction);
    }

    private Routines routines() {
        if (routines == null) {
            routines = new SessionRoutineHost(this, block).routines();
        }
        return routines;
    }

    void notice(String message) {
        tell(SqlNotice.of(SqlNotice.Severity.NOTICE, message));
    }

    void tell(SqlNotice notice) {
        if (!notice.reaches(Setting.CLIENT_MIN_MESSAGES.in(state.settings().texts()))) {
            return;
        }
        if (noticeListener != null) {
            noticeListener.accept(notice);
        } else {
            notices.add(notice.message());
        }
    }

    /**
     * Runs a part of a statement, within which long work on values sees this session's cancel and
     * timeout.
     */
    private <T extends @Nullable Object> T interruptibly(@Nullable String sql, Supplier<T> work) {
        Cancellation.Source outer = Cancellation.enter(state.interrupts());
        try {
            return work.get();
        } catch (RuntimeException | Error e) {
            // Explaining the error reads the text again, which a spent timeout must not stop.
            Cancellation.restore(null);
            throw fail(e, sql);
        } finally {
            Cancellation.restore(outer);
        }
    }

    /** Fails the open transaction, and returns the error as the user is to see it. */
    private RuntimeException fail(Throwable failure, @Nullable String sql) {
        try {
            // A name is suggested before the rollback takes away the transaction's definitions.
            if (failure instanceof SqlException error && sql != null) {
                return Misspellings.explain(error, sql, block.catalog());
            }
        } finally {
            block.fail();
        }
        if (failure instanceof OutOfMemoryError) {
            return SqlState.OUT_OF_MEMORY
                    .error("out of memory")
                    .withDetail("The JVM reports: " + failure.getMessage() + ".")
                    .withHint("Give the JVM more memory, or do less in one transaction.")
                    .because(failure);
        }
        // Each kind of nesting has its limit, but views and subqueries can multiply them.
        if (failure instanceof StackOverflowError) {
            return SqlState.STATEMENT_TOO_COMPLEX
                    .error("stack depth limit exceeded")
                    .withHint("Simplify the statement, or run it on a thread with a larger stack.")
                    .because(failure);
        }
        if (failure instanceof Error error) {
            throw error;
        }
        return (RuntimeException) failure;
    }

    /** For a check: a trigger whose failure is a gap of the engine is passed over from then on. */
    public void passOverTriggers(BiPredicate<TriggerDef, SqlException> isGap) {
        state.setTriggerGaps(new TriggerGaps(isGap));
    }
}
