package dev.holdfast.sql.embed;

import dev.holdfast.Constraints;
import dev.holdfast.QueryResult;
import dev.holdfast.Session;
import dev.holdfast.ViolationException;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.arrow.ArrowBatchSource;
import dev.holdfast.exec.io.ipc.ArrowRowReader;
import dev.holdfast.exec.load.ArrowAppend;
import dev.holdfast.exec.load.reject.LoadListener;
import dev.holdfast.exec.load.reject.RejectingLoad;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.parse.Parser;
import dev.holdfast.sql.session.Argument;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlSession;
import dev.holdfast.sql.session.StatementCache;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.jspecify.annotations.Nullable;

/** The public API over a {@link SqlSession}. */
public final class EmbeddedSession implements Session {
    /** Never closed, so that a result's batches outlive their database. */
    private static final class Results {
        static final BufferAllocator ALLOCATOR = new RootAllocator();
    }

    private final SqlSession session;
    private final StatementCache cache;
    private final Runnable beforeCall;
    private final boolean inTrigger;
    private volatile boolean closed;

    public EmbeddedSession(SqlSession session) {
        this(session, () -> {});
    }

    /** {@code beforeCall} lets a JDBC connection begin its transaction. */
    public EmbeddedSession(SqlSession session, Runnable beforeCall) {
        this(session, beforeCall, false);
    }

    private EmbeddedSession(SqlSession session, Runnable beforeCall, boolean inTrigger) {
        this.inTrigger = inTrigger;
        this.beforeCall = beforeCall;
        this.session = session;
        this.cache = new StatementCache(session, false);
    }

    /** For a trigger. Closing it does nothing. */
    static EmbeddedSession forTrigger(SqlSession session, Runnable beforeCall) {
        return new EmbeddedSession(session, beforeCall, true);
    }

    static BufferAllocator sharedAllocator() {
        return Results.ALLOCATOR;
    }

    public boolean isClosed() {
        return closed;
    }

    public SqlSession internal() {
        return session;
    }

    @Override
    public long execute(String sql, @Nullable Object... parameters) {
        return call(
                () -> {
                    List<Prepared> statements = cache.prepare(sql);
                    List<Argument> arguments = arguments(parameters);
                    return statements.size() <= 1
                            ? runAll(statements, arguments)
                            : ImplicitTransaction.around(
                                    session, statements, () -> runAll(statements, arguments));
                });
    }

    @Override
    public QueryResult query(String sql, @Nullable Object... parameters) {
        return query(Results.ALLOCATOR, sql, parameters);
    }

    @Override
    public QueryResult query(
            BufferAllocator allocator, String sql, @Nullable Object... parameters) {
        Objects.requireNonNull(allocator, "allocator");
        return call(
                () -> {
                    List<Prepared> statements = cache.prepare(sql);
                    if (statements.size() != 1) {
                        throw SqlState.SYNTAX_ERROR.error(
                                "a query is one statement, but the text has " + statements.size());
                    }
                    return new ArrowResult(
                            allocator,
                            session,
                            session.execute(statements.get(0), arguments(parameters)).rows());
                });
    }

    @Override
    public long append(String table, VectorSchemaRoot rows) {
        return append(table, ArrowBatchSource.of(Objects.requireNonNull(rows, "rows")));
    }

    @Override
    public long append(String table, ArrowReader rows) {
        return append(table, ArrowBatchSource.of(Objects.requireNonNull(rows, "rows")));
    }

    @Override
    public long append(String table, VectorSchemaRoot rows, Consumer<ViolationException> rejected) {
        return append(table, ArrowBatchSource.of(Objects.requireNonNull(rows, "rows")), rejected);
    }

    @Override
    public long append(String table, ArrowReader rows, Consumer<ViolationException> rejected) {
        return append(table, ArrowBatchSource.of(Objects.requireNonNull(rows, "rows")), rejected);
    }

    private long append(
            String name, ArrowBatchSource batches, Consumer<ViolationException> rejected) {
        Objects.requireNonNull(rejected, "rejected");
        Consumer<SqlException> report =
                error -> rejected.accept((ViolationException) PublicErrors.of(error));
        LoadListener listener = (counts, row) -> row.errors().forEach(report);
        Function<BindContext, Command> binder =
                binding -> {
                    TableDef table = binding.table(Parser.parseName(name));
                    RowReader.Opener rows = context -> new ArrowRowReader(table, batches, context);
                    return new RejectingLoad(
                            List.of(new RejectingLoad.Source(table, rows)),
                            Long.MAX_VALUE,
                            listener);
                };
        return call(() -> session.execute(binder).count());
    }

    private long append(String table, ArrowBatchSource batches) {
        Function<BindContext, Command> binder =
                binding -> new ArrowAppend(binding.table(Parser.parseName(table)), batches);
        return call(() -> session.execute(binder).count());
    }

    @Override
    public Constraints constraints() {
        return new SessionConstraints(this);
    }

    @Override
    public void cancel() {
        session.cancel();
    }

    @Override
    public void close() {
        if (!inTrigger) {
            PublicErrors.translating(session::requireOutsideStatement);
            closed = true;
            PublicErrors.translating(() -> session.close());
        }
    }

    private long runAll(List<Prepared> statements, List<Argument> arguments) {
        long count = 0;
        for (Prepared statement : statements) {
            Result result = session.execute(statement, arguments);
            if (statement.statement() instanceof TransactionSyntax.Commit) {
                ImplicitTransaction.requireCommitted(result);
            }
            count = result.count();
            if (result.rows() != null) {
                drain(result.rows());
            }
        }
        return count;
    }

    /** A query that nobody reads still has its errors. */
    private void drain(Cursor rows) {
        try {
            Batch batch;
            do {
                batch = session.fetch(rows);
            } while (batch != null);
        } finally {
            session.close(rows);
        }
    }

    /** Notices have no reader here, and must not pile up. */
    <T> T call(Supplier<T> action) {
        return PublicErrors.translating(
                () ->
                        session.guarded(
                                () -> {
                                    beforeCall.run();
                                    session.takeNotices();
                                    return action.get();
                                }));
    }

    /** A lone {@code null} reaches a variable-arity method as a null array. */
    private static List<Argument> arguments(@Nullable Object @Nullable [] parameters) {
        if (parameters == null) {
            return List.of(Argument.NULL);
        }
        List<Argument> arguments = new ArrayList<>(parameters.length);
        for (Object parameter : parameters) {
            arguments.add(Argument.of(parameter));
        }
        return arguments;
    }
}
