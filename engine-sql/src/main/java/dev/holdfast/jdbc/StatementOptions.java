package dev.holdfast.jdbc;

import dev.holdfast.catalog.schema.Names;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What a statement remembers apart from its results. */
abstract class StatementOptions implements Statement, JdbcWrapper {
    final JdbcConnection connection;
    final int resultType;
    long maxRows;
    int maxFieldSize;
    int timeoutSeconds;
    boolean escapes = true;
    boolean closeOnCompletion;
    private int fetchSize;
    private int fetchDirection = ResultSet.FETCH_FORWARD;
    private boolean poolable = this instanceof PreparedStatement;
    private @Nullable SQLWarning warnings;

    StatementOptions(JdbcConnection connection, int resultType) {
        this.connection = connection;
        this.resultType = resultType;
    }

    static int notNegative(int value, String what) throws SQLException {
        if (value < 0) {
            throw JdbcErrors.invalid("the " + what + " cannot be negative");
        }
        return value;
    }

    static int checkedDirection(int direction) throws SQLException {
        if (direction < ResultSet.FETCH_FORWARD || direction > ResultSet.FETCH_UNKNOWN) {
            throw JdbcErrors.invalid(direction + " is not a fetch direction");
        }
        return direction;
    }

    /** A count for a method that has a {@code long} twin. */
    static int narrow(long count) {
        return count > Integer.MAX_VALUE ? SUCCESS_NO_INFO : (int) count;
    }

    final void requireOpen() throws SQLException {
        connection.requireOpen();
        if (isClosed()) {
            throw JdbcErrors.misuse("the statement is closed");
        }
    }

    final void setWarnings(List<String> notices) {
        SQLWarning chain = null;
        for (int i = notices.size() - 1; i >= 0; i--) {
            SQLWarning earlier = new SQLWarning(notices.get(i), "00000");
            if (chain != null) {
                earlier.setNextWarning(chain);
            }
            chain = earlier;
        }
        warnings = chain;
    }

    @Override
    public Connection getConnection() throws SQLException {
        requireOpen();
        return connection;
    }

    @Override
    public @Nullable SQLWarning getWarnings() throws SQLException {
        requireOpen();
        return warnings;
    }

    @Override
    public void clearWarnings() throws SQLException {
        requireOpen();
        warnings = null;
    }

    @Override
    public int getMaxFieldSize() throws SQLException {
        requireOpen();
        return maxFieldSize;
    }

    @Override
    public void setMaxFieldSize(int max) throws SQLException {
        requireOpen();
        maxFieldSize = notNegative(max, "field size");
    }

    @Override
    public int getMaxRows() throws SQLException {
        return (int) Math.min(getLargeMaxRows(), Integer.MAX_VALUE);
    }

    @Override
    public void setMaxRows(int max) throws SQLException {
        setLargeMaxRows(max);
    }

    @Override
    public long getLargeMaxRows() throws SQLException {
        requireOpen();
        return maxRows;
    }

    @Override
    public void setLargeMaxRows(long max) throws SQLException {
        requireOpen();
        notNegative(Long.signum(max), "number of rows");
        maxRows = max;
    }

    @Override
    public void setEscapeProcessing(boolean on) throws SQLException {
        requireOpen();
        escapes = on;
    }

    @Override
    public int getQueryTimeout() throws SQLException {
        requireOpen();
        return timeoutSeconds;
    }

    @Override
    public void setQueryTimeout(int seconds) throws SQLException {
        requireOpen();
        timeoutSeconds = notNegative(seconds, "timeout");
    }

    /** Without positioned updates the specification makes this do nothing. */
    @Override
    public void setCursorName(String name) throws SQLException {
        requireOpen();
    }

    @Override
    public int getFetchDirection() throws SQLException {
        requireOpen();
        return fetchDirection;
    }

    @Override
    public void setFetchDirection(int direction) throws SQLException {
        requireOpen();
        fetchDirection = checkedDirection(direction);
    }

    @Override
    public int getFetchSize() throws SQLException {
        requireOpen();
        return fetchSize;
    }

    @Override
    public void setFetchSize(int rows) throws SQLException {
        requireOpen();
        fetchSize = notNegative(rows, "fetch size");
    }

    @Override
    public int getResultSetType() throws SQLException {
        requireOpen();
        return resultType;
    }

    @Override
    public int getResultSetConcurrency() throws SQLException {
        requireOpen();
        return ResultSet.CONCUR_READ_ONLY;
    }

    @Override
    public int getResultSetHoldability() throws SQLException {
        requireOpen();
        return ResultSet.HOLD_CURSORS_OVER_COMMIT;
    }

    @Override
    public boolean isPoolable() throws SQLException {
        requireOpen();
        return poolable;
    }

    @Override
    public void setPoolable(boolean on) throws SQLException {
        requireOpen();
        poolable = on;
    }

    @Override
    public void closeOnCompletion() throws SQLException {
        requireOpen();
        closeOnCompletion = true;
    }

    @Override
    public boolean isCloseOnCompletion() throws SQLException {
        requireOpen();
        return closeOnCompletion;
    }

    @Override
    public String enquoteIdentifier(String name, boolean always) throws SQLException {
        return always || !isSimpleIdentifier(name)
                ? Statement.super.enquoteIdentifier(name, true)
                : Names.isReserved(name.toLowerCase(Locale.ROOT)) ? '"' + name + '"' : name;
    }
}
