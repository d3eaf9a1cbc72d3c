package dev.holdfast.jdbc;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.sql.embed.EmbeddedDatabase;
import dev.holdfast.sql.embed.EmbeddedSession;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlSession;
import dev.holdfast.sql.session.StatementCache;
import dev.holdfast.sql.session.StatementDescription;
import java.sql.Array;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A session as a JDBC connection. */
final class JdbcConnection extends ConnectionBase {
    private final JdbcUrl url;
    private final SharedDatabase shared;
    private final EmbeddedDatabase database;
    private final EmbeddedSession embedded;
    private final SqlSession session;
    private final StatementCache cache;
    private final JdbcTransactions transactions;
    private final AtomicBoolean closed = new AtomicBoolean();

    private JdbcConnection(JdbcUrl url, SharedDatabase shared) {
        this.url = url;
        this.shared = shared;
        this.database = shared.database();
        this.session = database.session().internal();
        this.cache = new StatementCache(session, true);
        this.transactions = new JdbcTransactions(session, cache);
        this.embedded = new EmbeddedSession(session, transactions::beforeStatement);
    }

    static JdbcConnection open(JdbcUrl url) throws SQLException {
        SharedDatabase shared = SharedDatabase.acquire(url);
        JdbcConnection connection = JdbcErrors.translating(() -> new JdbcConnection(url, shared));
        try {
            connection.perform(connection::applySettings);
        } catch (SQLException e) {
            connection.close();
            throw e;
        }
        return connection;
    }

    private void applySettings() {
        if (!url.fileAccess()) {
            session.forbidFileAccess();
        }
        if (url.postgresExact()) {
            transactions.set("postgres_exact", "on");
        }
        ZoneId zone = ZoneId.systemDefault().normalized();
        if (zone instanceof ZoneOffset offset && offset.getTotalSeconds() != 0) {
            transactions.set("timezone", Double.toString(offset.getTotalSeconds() / 3600.0));
        } else if (!(zone instanceof ZoneOffset)) {
            transactions.set("timezone", zone.getId());
        }
    }

    JdbcUrl url() {
        return url;
    }

    SqlSession session() {
        return session;
    }

    JdbcTransactions transactions() {
        return transactions;
    }

    List<Prepared> parse(String sql) {
        return cache.prepare(sql);
    }

    /** Runs {@code action} with the session open and no other thread in it. */
    <T extends @Nullable Object> T call(Supplier<T> action) throws SQLException {
        requireOpen();
        return JdbcErrors.translating(() -> session.guarded(action));
    }

    private void perform(Runnable action) throws SQLException {
        call(
                () -> {
                    action.run();
                    return true;
                });
    }

    @Override
    public List<Object> delegates() {
        return List.of(this, embedded, database);
    }

    @Override
    public Statement createStatement(int type, int concurrency, int holdability)
            throws SQLException {
        return new JdbcStatement(this, checkedType(type, concurrency, holdability));
    }

    @Override
    public PreparedStatement prepareStatement(
            String sql, int type, int concurrency, int holdability) throws SQLException {
        return new JdbcPreparedStatement(
                this, checkedType(type, concurrency, holdability), sql, KeyRequest.NONE);
    }

    @Override
    PreparedStatement prepareStatement(String sql, KeyRequest keys) throws SQLException {
        return new JdbcPreparedStatement(this, ResultSet.TYPE_FORWARD_ONLY, sql, keys);
    }

    @Override
    public String nativeSQL(String sql) throws SQLException {
        return call(() -> JdbcEscapes.translate(sql, true));
    }

    @Override
    public void setAutoCommit(boolean on) throws SQLException {
        perform(() -> transactions.setAutoCommit(on));
    }

    @Override
    public boolean getAutoCommit() throws SQLException {
        return call(transactions::autoCommit);
    }

    @Override
    public void commit() throws SQLException {
        perform(transactions::commit);
    }

    @Override
    public void rollback() throws SQLException {
        perform(transactions::rollback);
    }

    @Override
    public void setReadOnly(boolean on) throws SQLException {
        perform(() -> transactions.setReadOnly(on));
    }

    @Override
    public boolean isReadOnly() throws SQLException {
        return call(transactions::readOnly);
    }

    @Override
    public void setTransactionIsolation(int level) throws SQLException {
        perform(() -> transactions.setIsolation(level));
    }

    @Override
    public int getTransactionIsolation() throws SQLException {
        return call(transactions::isolation);
    }

    @Override
    public Savepoint setSavepoint() throws SQLException {
        return call(() -> transactions.setSavepoint(null));
    }

    @Override
    public Savepoint setSavepoint(String name) throws SQLException {
        return call(() -> transactions.setSavepoint(name));
    }

    @Override
    public void rollback(Savepoint savepoint) throws SQLException {
        perform(() -> transactions.rollback(savepoint));
    }

    @Override
    public void releaseSavepoint(Savepoint savepoint) throws SQLException {
        perform(() -> transactions.release(savepoint));
    }

    @Override
    public void setSchema(@Nullable String schema) throws SQLException {
        perform(() -> transactions.setSchema(schema));
    }

    @Override
    public @Nullable String getSchema() throws SQLException {
        return call(() -> transactions.show("SELECT current_schema()"));
    }

    @Override
    public DatabaseMetaData getMetaData() throws SQLException {
        requireOpen();
        return new JdbcDatabaseMetaData(this);
    }

    @Override
    public Array createArrayOf(String typeName, @Nullable Object[] elements) throws SQLException {
        SqlType type = call(() -> StatementDescription.type(session, typeName));
        return JdbcErrors.translating(
                () -> JdbcArray.of(type, elements, session.settings().zone()));
    }

    @Override
    public boolean isValid(int seconds) throws SQLException {
        if (seconds < 0) {
            throw JdbcErrors.invalid("the timeout is negative");
        }
        return !isClosed();
    }

    @Override
    public boolean isClosed() {
        return closed.get() || embedded.isClosed() || database.isClosed();
    }

    @Override
    public void close() throws SQLException {
        JdbcErrors.translating(
                () -> {
                    session().requireOutsideStatement();
                    return true;
                });
        if (!closed.getAndSet(true)) {
            JdbcErrors.translating(
                    () -> {
                        try {
                            embedded.close();
                        } finally {
                            shared.release();
                        }
                        return true;
                    });
        }
    }

    /**
     * Closing stops the running statement and waits for no network, so it needs no other thread.
     */
    @Override
    public void abort(@Nullable Executor executor) throws SQLException {
        if (executor == null) {
            throw JdbcErrors.invalid("the executor is null");
        }
        close();
    }
}
