package dev.holdfast.jdbc;

import dev.holdfast.HoldfastException;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.sql.embed.ImplicitTransaction;
import dev.holdfast.sql.embed.PublicErrors;
import dev.holdfast.sql.session.Argument;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlSession;
import dev.holdfast.sql.session.StatementDescription;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs SQL and keeps its results: one for each statement of the text. */
class JdbcStatement extends StatementOptions {
    /** Rows, or else a count. */
    private record Outcome(@Nullable JdbcResultSet rows, long count) {}

    private static final Outcome NO_MORE = new Outcome(null, -1);

    final Watchdog watchdog;
    private final SqlSession session;
    private final ArrayDeque<Outcome> pending = new ArrayDeque<>();
    private final List<JdbcResultSet> kept = new ArrayList<>();
    private final List<String> batch = new ArrayList<>();
    private Outcome current = NO_MORE;
    private @Nullable RowWindow keys;
    private volatile boolean closed;

    JdbcStatement(JdbcConnection connection, int resultType) {
        super(connection, resultType);
        this.session = connection.session();
        this.watchdog = new Watchdog(session);
    }

    /** Runs engine work that this statement's timeout and cancel apply to. */
    final <T> T watched(Supplier<T> action) throws SQLException {
        return watched(action, false);
    }

    private <T> T watched(Supplier<T> action, boolean replacesResults) throws SQLException {
        connection.requireOpen();
        synchronized (session) {
            watchdog.start(timeoutSeconds);
            try {
                session.requireOpen();
                return replacesResults ? replacingResults(action) : action.get();
            } catch (SqlException e) {
                throw watchdog.explain(JdbcErrors.of(PublicErrors.of(e)));
            } catch (HoldfastException e) {
                throw watchdog.explain(JdbcErrors.of(e));
            } finally {
                watchdog.finish();
            }
        }
    }

    /** Replaces the results with those of some statements. Returns whether the first has rows. */
    final boolean run(Supplier<List<Prepared>> text, List<Argument> arguments, boolean wantsKeys)
            throws SQLException {
        requireOpen();
        return watched(
                () -> {
                    List<Prepared> statements = text.get();
                    return statements.size() > 1
                            ? ImplicitTransaction.around(
                                    session,
                                    statements,
                                    () -> runEach(statements, arguments, wantsKeys))
                            : runEach(statements, arguments, wantsKeys);
                },
                true);
    }

    private boolean runEach(
            List<Prepared> statements, List<Argument> arguments, boolean wantsKeys) {
        for (int i = 0; i < statements.size(); i++) {
            Prepared statement = statements.get(i);
            pending.add(
                    outcome(
                            statement,
                            execute(statement, arguments),
                            wantsKeys,
                            statements.size() > 1));
        }
        current = pending.isEmpty() ? new Outcome(null, 0) : pending.remove();
        return current.rows != null;
    }

    /** As {@link #run}, for a batch. */
    final long[] runBatch(JdbcBatch entries) throws SQLException {
        requireOpen();
        if (entries.size() == 0) {
            return new long[0];
        }
        try {
            return watched(entries::run, true);
        } catch (SQLTimeoutException e) {
            throw e;
        } catch (SQLException e) {
            throw e.getCause() instanceof HoldfastException cause
                    ? JdbcErrors.inBatch(cause, entries.runningEntry(), entries.size())
                    : e;
        }
    }

    final Result execute(Prepared statement, List<Argument> arguments) {
        watchdog.check();
        return session.execute(statement, arguments);
    }

    /** Adds the rows to the generated keys. */
    final void keepKeys(Cursor rows) {
        RowWindow more = RowWindow.whole(session, rows, 0);
        keys = keys == null ? more : keys.plus(more);
    }

    private <T> T replacingResults(Supplier<T> action) {
        closeResults();
        try {
            connection.transactions().beforeStatement();
            return action.get();
        } catch (RuntimeException e) {
            closeResults();
            throw e;
        } finally {
            setWarnings(session.takeNotices());
        }
    }

    /** Rows that later statements follow are read {@code atOnce}, since their errors come first. */
    private Outcome outcome(Prepared statement, Result result, boolean wantsKeys, boolean atOnce) {
        Cursor rows = result.rows();
        if (rows == null) {
            return new Outcome(null, result.count());
        }
        if (wantsKeys && StatementDescription.changesRows(statement)) {
            keepKeys(rows);
            return new Outcome(null, result.count());
        }
        boolean whole = atOnce || resultType != ResultSet.TYPE_FORWARD_ONLY;
        return new Outcome(
                new JdbcResultSet(
                        this,
                        whole
                                ? RowWindow.whole(session, rows, maxRows)
                                : RowWindow.streaming(session, rows, maxRows),
                        resultType),
                -1);
    }

    private void closeResults() {
        closeKept();
        while (current.rows != null || !pending.isEmpty()) {
            discard(current.rows);
            current = Objects.requireNonNullElse(pending.poll(), NO_MORE);
        }
        current = NO_MORE;
        keys = null;
    }

    private void closeKept() {
        while (!kept.isEmpty()) {
            kept.remove(kept.size() - 1).discard();
        }
    }

    private static void discard(@Nullable JdbcResultSet rows) {
        if (rows != null) {
            rows.discard();
        }
    }

    /** Told when the caller closes a result set. */
    final void resultClosed() {
        boolean anyOpen =
                Stream.concat(
                                kept.stream(),
                                Stream.concat(Stream.of(current), pending.stream())
                                        .map(Outcome::rows))
                        .anyMatch(rows -> rows != null && !rows.isClosed());
        if (closeOnCompletion && !anyOpen) {
            close();
        }
    }

    final ResultSet onlyRows() throws SQLException {
        if (current.rows == null) {
            throw new SQLException("the statement returned no result set", "02000");
        }
        if (!pending.isEmpty()) {
            throw new SQLException("the text gave several results: use execute", "0100E");
        }
        return current.rows;
    }

    final long onlyCount() throws SQLException {
        if (current.rows != null
                || (!pending.isEmpty()
                        && pending.stream().anyMatch(outcome -> outcome.rows != null))) {
            throw new SQLException(
                    "the statement returned a result set where none was expected", "0100E");
        }
        return current.count;
    }

    /** Every method that takes SQL text comes through here. */
    boolean runText(String sql, KeyRequest request) throws SQLException {
        return run(() -> parse(sql, request), List.of(), request.columns() != null);
    }

    private List<Prepared> parse(String sql, KeyRequest request) {
        return request.addTo(
                session.prepare(escapes ? JdbcEscapes.translate(sql, false) : sql, false));
    }

    @Override
    public boolean execute(String sql) throws SQLException {
        return runText(sql, KeyRequest.NONE);
    }

    @Override
    public boolean execute(String sql, int keyFlag) throws SQLException {
        return runText(sql, KeyRequest.of(keyFlag));
    }

    @Override
    public boolean execute(String sql, int[] columns) throws SQLException {
        return runText(sql, KeyRequest.of(columns));
    }

    @Override
    public boolean execute(String sql, String[] columns) throws SQLException {
        return runText(sql, KeyRequest.of(columns));
    }

    @Override
    public ResultSet executeQuery(String sql) throws SQLException {
        execute(sql);
        return onlyRows();
    }

    @Override
    public long executeLargeUpdate(String sql) throws SQLException {
        execute(sql);
        return onlyCount();
    }

    @Override
    public long executeLargeUpdate(String sql, int keyFlag) throws SQLException {
        execute(sql, keyFlag);
        return onlyCount();
    }

    @Override
    public long executeLargeUpdate(String sql, int[] columns) throws SQLException {
        execute(sql, columns);
        return onlyCount();
    }

    @Override
    public long executeLargeUpdate(String sql, String[] columns) throws SQLException {
        execute(sql, columns);
        return onlyCount();
    }

    @Override
    public int executeUpdate(String sql) throws SQLException {
        return narrow(executeLargeUpdate(sql));
    }

    @Override
    public int executeUpdate(String sql, int keyFlag) throws SQLException {
        return narrow(executeLargeUpdate(sql, keyFlag));
    }

    @Override
    public int executeUpdate(String sql, int[] columns) throws SQLException {
        return narrow(executeLargeUpdate(sql, columns));
    }

    @Override
    public int executeUpdate(String sql, String[] columns) throws SQLException {
        return narrow(executeLargeUpdate(sql, columns));
    }

    @Override
    public void addBatch(String sql) throws SQLException {
        requireOpen();
        batch.add(sql);
    }

    @Override
    public void clearBatch() throws SQLException {
        requireOpen();
        batch.clear();
    }

    @Override
    public int[] executeBatch() throws SQLException {
        return Arrays.stream(executeLargeBatch()).mapToInt(StatementOptions::narrow).toArray();
    }

    @Override
    public long[] executeLargeBatch() throws SQLException {
        List<String> texts = List.copyOf(batch);
        batch.clear();
        return runBatch(JdbcBatch.ofTexts(this, texts, sql -> parse(sql, KeyRequest.NONE)));
    }

    @Override
    public @Nullable ResultSet getResultSet() throws SQLException {
        requireOpen();
        return current.rows;
    }

    @Override
    public long getLargeUpdateCount() throws SQLException {
        requireOpen();
        return current.count;
    }

    @Override
    public int getUpdateCount() throws SQLException {
        return narrow(getLargeUpdateCount());
    }

    @Override
    public boolean getMoreResults() throws SQLException {
        return getMoreResults(CLOSE_CURRENT_RESULT);
    }

    @Override
    public boolean getMoreResults(int handling) throws SQLException {
        requireOpen();
        if (handling < CLOSE_CURRENT_RESULT || handling > CLOSE_ALL_RESULTS) {
            throw JdbcErrors.invalid(handling + " is not a way to treat the current result");
        }
        if (handling == CLOSE_ALL_RESULTS) {
            closeKept();
        }
        if (handling == KEEP_CURRENT_RESULT && current.rows != null) {
            kept.add(current.rows);
        } else {
            discard(current.rows);
        }
        current = Objects.requireNonNullElse(pending.poll(), NO_MORE);
        return current.rows != null;
    }

    @Override
    public ResultSet getGeneratedKeys() throws SQLException {
        requireOpen();
        JdbcResultSet rows =
                new JdbcResultSet(
                        this,
                        keys != null ? keys : RowWindow.of(List.of(), List.of(), List.of()),
                        ResultSet.TYPE_SCROLL_INSENSITIVE);
        kept.add(rows);
        return rows;
    }

    @Override
    public void cancel() throws SQLException {
        requireOpen();
        watchdog.cancel();
    }

    @Override
    public boolean isClosed() {
        return closed || connection.isClosed();
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            watchdog.cancel();
            synchronized (session) {
                closeResults();
            }
        }
    }
}
