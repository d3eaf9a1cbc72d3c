package dev.holdfast.jdbc;

import dev.holdfast.catalog.schema.Names;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.ast.TransactionSyntax.ParameterValue;
import dev.holdfast.sql.embed.ImplicitTransaction;
import dev.holdfast.sql.lex.Lexer;
import dev.holdfast.sql.session.SqlSession;
import dev.holdfast.sql.session.StatementCache;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A connection's auto-commit mode, isolation level and savepoints, and the settings that it
 * changes. Its methods run under the session's lock.
 */
final class JdbcTransactions {
    private static final Map<Integer, String> LEVELS =
            Map.of(
                    Connection.TRANSACTION_READ_UNCOMMITTED, "read uncommitted",
                    Connection.TRANSACTION_READ_COMMITTED, "read committed",
                    Connection.TRANSACTION_REPEATABLE_READ, "repeatable read",
                    Connection.TRANSACTION_SERIALIZABLE, "serializable");

    private static final List<ParameterValue> READ_ONLY =
            List.of(new ParameterValue("transaction_read_only", "on"));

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
            session.execute(new TransactionSyntax.Begin(readOnly ? READ_ONLY : List.of()));
        }
    }

    /** If the commit fails, the mode stays as it was. */
    void setAutoCommit(boolean on) {
        if (on && !autoCommit) {
            commitIfOpen();
        }
        autoCommit = on;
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
            session.execute(new TransactionSyntax.Rollback(false));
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
        set("default_transaction_isolation", name);
    }

    Savepoint setSavepoint(@Nullable String name) {
        requireManual("set a savepoint");
        beforeStatement();
        JdbcSavepoint savepoint = new JdbcSavepoint(this, ++savepoints, name);
        session.execute(new TransactionSyntax.SetSavepoint(identifier(savepoint.sqlName())));
        return savepoint;
    }

    void rollback(@Nullable Savepoint savepoint) {
        requireManual("roll back");
        session.execute(new TransactionSyntax.RollbackTo(nameOf(savepoint)));
    }

    void release(@Nullable Savepoint savepoint) {
        session.execute(new TransactionSyntax.Release(nameOf(savepoint)));
    }

    void setSchema(@Nullable String schema) {
        set("search_path", schema == null ? null : Names.quote(identifier(schema)));
    }

    /** As SET does. No {@code value} means DEFAULT. */
    void set(String name, @Nullable String value) {
        session.execute(
                new TransactionSyntax.SetParameters(
                        List.of(new ParameterValue(name, value)), false));
    }

    /** A name as SQL would read it in quotes. A bad one fails the transaction, as it does there. */
    private String identifier(String name) {
        try {
            return Lexer.quotedName(name);
        } catch (SqlException e) {
            session.failTransaction();
            throw e;
        }
    }

    /** The one value of a query, which begins no transaction. */
    @Nullable String show(String sql) {
        Result result = session.execute(cache.prepare(sql).get(0), List.of());
        Cursor rows = Objects.requireNonNull(result.rows());
        try {
            return Objects.toString(
                    Objects.requireNonNull(session.fetch(rows)).column(0).get(0), null);
        } finally {
            session.close(rows);
        }
    }

    private void commitIfOpen() {
        if (session.isInTransaction()) {
            ImplicitTransaction.requireCommitted(
                    session.execute(new TransactionSyntax.Commit(false)));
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

    private String nameOf(@Nullable Savepoint savepoint) {
        if (savepoint instanceof JdbcSavepoint ours && ours.owner == this) {
            return identifier(ours.sqlName());
        }
        throw SqlState.INVALID_SAVEPOINT_SPECIFICATION.error(
                "the savepoint is not one of this connection's");
    }

    private record JdbcSavepoint(JdbcTransactions owner, int id, @Nullable String name)
            implements Savepoint {
        String sqlName() {
            return name == null ? "jdbc_savepoint_" + id : name;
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
