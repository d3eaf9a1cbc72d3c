package dev.holdfast.jdbc;

import dev.holdfast.catalog.schema.Names;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.sql.embed.ImplicitTransaction;
import dev.holdfast.sql.embed.StatementCache;
import dev.holdfast.sql.session.SqlSession;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A connection's auto-commit mode, isolation level and savepoints, all carried out in SQL. Its
 * methods run under the session's lock.
 */
final class JdbcTransactions {
    private static final Map<Integer, String> LEVELS =
            Map.of(
                    Connection.TRANSACTION_READ_UNCOMMITTED, "read uncommitted",
                    Connection.TRANSACTION_READ_COMMITTED, "read committed",
                    Connection.TRANSACTION_REPEATABLE_READ, "repeatable read",
                    Connection.TRANSACTION_SERIALIZABLE, "serializable");

    private final SqlSession session;
    private final StatementCache cache;
    private boolean autoCommit = true;
    private boolean readOnly;
    private int savepoints;

    JdbcTransactions(SqlSession session, StatementCache cache) {
        this.session = session;
        this.cache = cache;
    }

    boolean autoCommit() {
        return autoCommit;
    }

    boolean readOnly() {
        return readOnly;
    }

    /** Without auto-commit a transaction begins with its first statement. */
    void beforeStatement() {
        if (!autoCommit && !session.isInTransaction()) {
            run(readOnly ? "BEGIN READ ONLY" : "BEGIN");
        }
    }

    void setAutoCommit(boolean on) {
        if (on != autoCommit) {
            autoCommit = on;
            commitIfOpen();
        }
    }

    void setReadOnly(boolean on) {
        if (on != readOnly) {
            requireIdle("the read-only mode");
            readOnly = on;
        }
    }

    void commit() {
        requireManual("commit");
        commitIfOpen();
    }

    void rollback() {
        requireManual("roll back");
        if (session.isInTransaction()) {
            run("ROLLBACK");
        }
    }

    int isolation() {
        String level = show("SHOW transaction_isolation");
        return LEVELS.entrySet().stream()
                .filter(entry -> entry.getValue().equals(level))
                .findFirst()
                .orElseThrow()
                .getKey();
    }

    void setIsolation(int level) {
        String name = LEVELS.get(level);
        if (name == null) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    level + " is not a transaction isolation level");
        }
        requireIdle("the isolation level");
        run("SET SESSION CHARACTERISTICS AS TRANSACTION ISOLATION LEVEL " + name);
    }

    Savepoint setSavepoint(@Nullable String name) {
        requireManual("set a savepoint");
        beforeStatement();
        JdbcSavepoint savepoint = new JdbcSavepoint(this, ++savepoints, name);
        run("SAVEPOINT " + savepoint.sqlName());
        return savepoint;
    }

    void rollback(@Nullable Savepoint savepoint) {
        requireManual("roll back");
        run("ROLLBACK TO SAVEPOINT " + own(savepoint).sqlName());
    }

    void release(@Nullable Savepoint savepoint) {
        run("RELEASE SAVEPOINT " + own(savepoint).sqlName());
    }

    Result run(String sql) {
        return session.execute(cache.prepare(sql).get(0), List.of());
    }

    /** The one value of a query, which begins no transaction. */
    @Nullable String show(String sql) {
        Cursor rows = Objects.requireNonNull(run(sql).rows());
        try {
            return Objects.toString(
                    Objects.requireNonNull(session.fetch(rows)).column(0).get(0), null);
        } finally {
            session.close(rows);
        }
    }

    private void commitIfOpen() {
        if (session.isInTransaction()) {
            ImplicitTransaction.requireCommitted(run("COMMIT"));
        }
    }

    private void requireManual(String verb) {
        if (autoCommit) {
            throw SqlState.NO_ACTIVE_SQL_TRANSACTION.error(
                    "cannot " + verb + " in auto-commit mode");
        }
    }

    private void requireIdle(String setting) {
        if (session.isInTransaction()) {
            throw SqlState.ACTIVE_SQL_TRANSACTION.error(
                    "cannot change " + setting + " in the middle of a transaction");
        }
    }

    private JdbcSavepoint own(@Nullable Savepoint savepoint) {
        if (savepoint instanceof JdbcSavepoint ours && ours.owner == this) {
            return ours;
        }
        throw SqlState.INVALID_SAVEPOINT_SPECIFICATION.error(
                "the savepoint is not one of this connection's");
    }

    private record JdbcSavepoint(JdbcTransactions owner, int id, @Nullable String name)
            implements Savepoint {
        String sqlName() {
            return name == null ? "jdbc_savepoint_" + id : Names.quote(name);
        }

        @Override
        public int getSavepointId() throws SQLException {
            if (name != null) {
                throw JdbcErrors.of(SqlState.WRONG_OBJECT_TYPE, "a named savepoint has no id");
            }
            return id;
        }

        @Override
        public String getSavepointName() throws SQLException {
            if (name == null) {
                throw JdbcErrors.of(SqlState.WRONG_OBJECT_TYPE, "the savepoint has no name");
            }
            return name;
        }
    }
}
