package dev.holdfast.sql.routine.frame;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Times;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Query;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.context.setting.Settings;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.exec.transaction.SqlTransaction;
import dev.holdfast.sql.ast.InvokeSyntax;
import dev.holdfast.sql.ast.MaintenanceSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.TransactionSyntax;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs the statements of one call of a function, or of a procedure and the procedures that it
 * calls.
 */
public final class StatementRunner {
    private final RoutineCaller routines;
    private final long statementTime;
    private final boolean readOnly;

    /**
     * The statement whose snapshot a function that is not volatile reads. Without one, each
     * statement takes its own.
     */
    private final @Nullable QueryContext reader;

    private SqlTransaction transaction;

    /** How many things forbid COMMIT and ROLLBACK now, such as a block with handlers. */
    private int holds;

    /** The results that loops are reading. */
    private final List<Rows> looping = new ArrayList<>(0);

    /** For DO and CALL. They may end the transaction if they have it to themselves. */
    public StatementRunner(
            RoutineCaller routines, SqlTransaction transaction, boolean ownsTransaction) {
        this(routines, transaction, Times.timestamp(Instant.now()), false, null);
        this.holds = ownsTransaction ? 0 : 1;
    }

    private StatementRunner(
            RoutineCaller routines,
            SqlTransaction transaction,
            long statementTime,
            boolean readOnly,
            @Nullable QueryContext reader) {
        this.routines = routines;
        this.transaction = transaction;
        this.statementTime = statementTime;
        this.readOnly = readOnly;
        this.reader = reader;
        this.holds = 1;
    }

    /** Stands for a statement, as the caller of a function. */
    public static StatementRunner of(
            RoutineCaller routines, SqlTransaction transaction, QueryContext statement) {
        return new StatementRunner(
                routines, transaction, statement.statementTime(), true, statement);
    }

    /** The runner for a function that is called from here. */
    public StatementRunner forFunction(boolean isVolatile) {
        return isVolatile
                ? new StatementRunner(routines, transaction, statementTime, false, null)
                : readOnly
                        ? this
                        : new StatementRunner(routines, transaction, statementTime, true, null);
    }

    public RoutineCaller routines() {
        return routines;
    }

    public SqlTransaction transaction() {
        return transaction;
    }

    public Catalog catalog() {
        return reader != null ? reader.catalog() : transaction.catalog();
    }

    public Settings settings() {
        return transaction.context().session().settings();
    }

    public void checkInterrupts() {
        transaction.context().session().interrupts().check();
    }

    long statementTime() {
        return statementTime;
    }

    /** Forbids COMMIT and ROLLBACK until {@link #release}. */
    public void hold() {
        holds++;
    }

    public void release() {
        holds--;
    }

    /** Notes a result that must outlast a COMMIT or a ROLLBACK, until {@link #leaveLoop}. */
    public void enterLoop(Rows rows) {
        looping.add(rows);
    }

    public void leaveLoop() {
        looping.remove(looping.size() - 1);
    }

    public void endTransaction(boolean commits, boolean chain) {
        if (holds > 0) {
            throw SqlState.INVALID_TRANSACTION_TERMINATION
                    .error("invalid transaction termination")
                    .withHint(
                            "Only a DO or a CALL outside a transaction can commit or roll back, and not within a block that has an EXCEPTION clause.");
        }
        if (looping.stream().anyMatch(rows -> rows.changed() > 0)) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(
                    "cannot perform transaction commands inside a cursor loop that is not read-only");
        }
        looping.forEach(Rows::detach);
        transaction = routines.host().restart(commits, chain);
    }

    /**
     * Calls a function that an expression has reached, which is being evaluated outside any
     * statement of its own.
     */
    @Nullable Object call(Expr.Call call, @Nullable Object[] arguments) {
        // A stable function needs one snapshot throughout, and assertions hold only after all that
        // a function has done.
        if (reader != null
                || (transaction.isInStatement()
                        && call.function().volatility() != SqlFunction.Volatility.STABLE)) {
            return routines.call(this, call, arguments);
        }
        @Nullable Object[] result = new Object[1];
        transaction.runForRoutine(
                catalog ->
                        context -> {
                            result[0] = context.callRoutine(call, arguments);
                            return Result.of("SELECT");
                        });
        return result[0];
    }

    /** Runs a statement. The caller closes the result. */
    public Rows run(Statement statement, Command.Source source) {
        if (statement instanceof MaintenanceSyntax) {
            throw SqlState.ACTIVE_SQL_TRANSACTION.error(
                    "maintenance statements cannot be executed from a function or procedure");
        }
        if (endsOrSplitsTransaction(statement)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "transaction commands are not allowed in this part of a routine");
        }
        if (readOnly) {
            return read(statement, source);
        }
        // SET TRANSACTION may follow a COMMIT, so it must not count as the first query.
        if (statement instanceof TransactionSyntax.SetParameters && !transaction.isInStatement()) {
            return new Rows(transaction.runUtility(source));
        }
        return statement instanceof InvokeSyntax invoked
                ? routines.invoke(invoked, source, this)
                : new Rows(transaction.runForRoutine(source));
    }

    /**
     * Runs a command that the routine did not write, such as the one for the arguments of a CALL.
     */
    public Rows evaluate(Command.Source source) {
        return new Rows(transaction.runForRoutine(source));
    }

    private Rows read(Statement statement, Command.Source source) {
        boolean locks =
                statement instanceof QuerySyntax.Ordered ordered && !ordered.locking().isEmpty();
        if (locks
                || !(statement instanceof QuerySyntax)
                || !(source.bind(catalog()) instanceof Query query)) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error(
                            (locks ? "SELECT FOR UPDATE" : "a statement that is not a query")
                                    + " is not allowed in a non-volatile function")
                    .withHint("Declare the function VOLATILE.");
        }
        if (reader == null) {
            return new Rows(transaction.runForRoutine(source));
        }
        QueryContext context = reader.forRoutine(source.parameters());
        try {
            return new Rows(
                    new Result(
                            "SELECT",
                            0,
                            new Cursor(
                                    context,
                                    query.names(),
                                    query.plan().types(),
                                    query.plan().openAll(context))));
        } catch (RuntimeException | Error e) {
            context.close();
            throw e;
        }
    }

    private static boolean endsOrSplitsTransaction(Statement statement) {
        return statement instanceof TransactionSyntax.Begin
                || statement instanceof TransactionSyntax.Commit
                || statement instanceof TransactionSyntax.Rollback
                || statement instanceof TransactionSyntax.SetSavepoint
                || statement instanceof TransactionSyntax.RollbackTo
                || statement instanceof TransactionSyntax.Release;
    }
}
