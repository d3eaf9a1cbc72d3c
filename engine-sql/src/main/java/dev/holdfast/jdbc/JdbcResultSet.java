package dev.holdfast.jdbc;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.sql.session.SqlSession;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.time.ZoneId;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A position among the rows of a result. */
final class JdbcResultSet extends ResultGetters {
    private final @Nullable JdbcStatement statement;
    private final RowWindow window;
    private final int type;
    private final ZoneId zone;
    private final int maxFieldSize;

    /** 0 before the first row, and one more than their number after the last. */
    private long position;

    private int fetchSize;
    private int fetchDirection = FETCH_FORWARD;
    private boolean wasNull;
    private volatile boolean closed;

    JdbcResultSet(JdbcStatement statement, RowWindow window, int type) {
        this(statement, window, type, statement.connection.session().settings().zone());
    }

    /** Rows that no statement made. */
    JdbcResultSet(RowWindow window, ZoneId zone) {
        this(null, window, TYPE_SCROLL_INSENSITIVE, zone);
    }

    private JdbcResultSet(
            @Nullable JdbcStatement statement, RowWindow window, int type, ZoneId zone) {
        this.statement = statement;
        this.window = window;
        this.type = type;
        this.zone = zone;
        this.maxFieldSize = statement == null ? 0 : statement.maxFieldSize;
    }

    /** A result with the same columns, which no statement made. */
    JdbcResultSet withoutRows() {
        return new JdbcResultSet(window.withoutRows(), zone);
    }

    @Override
    @Nullable JdbcValue value(int column) throws SQLException {
        requireOpen();
        SqlType columnType = window.columns().type(column);
        if (!isOnRow()) {
            throw JdbcErrors.of(
                    SqlState.INVALID_CURSOR_STATE,
                    "the result set is not on a row: call next first");
        }
        Object value = window.row(position)[column - 1];
        wasNull = value == null;
        return value == null
                ? null
                : new JdbcValue(
                        columnType, maxFieldSize == 0 ? value : shortened(columnType, value), zone);
    }

    private Object shortened(SqlType columnType, Object value) {
        if (value instanceof byte[] bytes && bytes.length > maxFieldSize) {
            return Arrays.copyOf(bytes, maxFieldSize);
        }
        return columnType.kind().isText()
                        && value instanceof String text
                        && text.length() > maxFieldSize
                ? text.substring(0, maxFieldSize)
                : value;
    }

    @Override
    public boolean wasNull() throws SQLException {
        requireOpen();
        return wasNull;
    }

    @Override
    public int findColumn(String label) throws SQLException {
        requireOpen();
        return window.columns().find(label);
    }

    @Override
    public ResultSetMetaData getMetaData() throws SQLException {
        requireOpen();
        return window.columns();
    }

    @Override
    public boolean next() throws SQLException {
        lookAhead();
        return moveTo(position + 1);
    }

    @Override
    public boolean previous() throws SQLException {
        return relative(-1);
    }

    @Override
    public boolean relative(int rows) throws SQLException {
        return scrollTo(position + rows);
    }

    @Override
    public boolean absolute(int row) throws SQLException {
        return scrollTo(row >= 0 ? row : window.last() + 1 + row);
    }

    @Override
    public boolean first() throws SQLException {
        return absolute(1);
    }

    @Override
    public boolean last() throws SQLException {
        return absolute(-1);
    }

    @Override
    public void beforeFirst() throws SQLException {
        scrollTo(0);
    }

    @Override
    public void afterLast() throws SQLException {
        scrollTo(window.last() + 1);
    }

    @Override
    public boolean isBeforeFirst() throws SQLException {
        requireOpen();
        return position == 0 && window.last() > 0;
    }

    @Override
    public boolean isAfterLast() throws SQLException {
        requireOpen();
        return position > window.last() && window.last() > 0;
    }

    @Override
    public boolean isFirst() throws SQLException {
        return getRow() == 1;
    }

    @Override
    public boolean isLast() throws SQLException {
        lookAhead();
        return isOnRow() && position == window.last();
    }

    @Override
    public int getRow() throws SQLException {
        requireOpen();
        return isOnRow() ? (int) Math.min(position, Integer.MAX_VALUE) : 0;
    }

    @Override
    public int getType() throws SQLException {
        requireOpen();
        return type;
    }

    @Override
    public int getConcurrency() throws SQLException {
        requireOpen();
        return CONCUR_READ_ONLY;
    }

    @Override
    public int getHoldability() throws SQLException {
        requireOpen();
        return HOLD_CURSORS_OVER_COMMIT;
    }

    @Override
    public int getFetchDirection() throws SQLException {
        requireOpen();
        return fetchDirection;
    }

    @Override
    public void setFetchDirection(int direction) throws SQLException {
        requireOpen();
        if (StatementOptions.checkedDirection(direction) != FETCH_FORWARD) {
            requireScrollable();
        }
        fetchDirection = direction;
    }

    @Override
    public int getFetchSize() throws SQLException {
        requireOpen();
        return fetchSize;
    }

    @Override
    public void setFetchSize(int rows) throws SQLException {
        requireOpen();
        fetchSize = StatementOptions.notNegative(rows, "fetch size");
    }

    @Override
    public @Nullable Statement getStatement() throws SQLException {
        requireOpen();
        return statement;
    }

    @Override
    public @Nullable SQLWarning getWarnings() throws SQLException {
        requireOpen();
        return null;
    }

    @Override
    public void clearWarnings() throws SQLException {
        requireOpen();
    }

    @Override
    public boolean isClosed() {
        return closed || (statement != null && statement.isClosed());
    }

    @Override
    public void close() {
        if (!closed) {
            discard();
            if (statement != null && statement.closeOnCompletion) {
                statement.resultClosed();
            }
        }
    }

    /** Closes it for its statement, which does not count that as completion. */
    void discard() {
        closed = true;
        if (statement != null) {
            SqlSession session = statement.connection.session();
            synchronized (session) {
                window.close(session);
            }
        }
    }

    private boolean isOnRow() {
        return position >= 1 && position <= window.last();
    }

    /** Afterwards the window has the row after the current one, if there is any. */
    private void lookAhead() throws SQLException {
        requireOpen();
        JdbcStatement owner = statement;
        if (owner != null && position == window.last() && !window.isComplete()) {
            owner.watched(() -> window.advance(owner.connection.session()));
        }
    }

    private boolean scrollTo(long row) throws SQLException {
        requireScrollable();
        return moveTo(row);
    }

    private boolean moveTo(long row) {
        position = Math.max(0, Math.min(row, window.last() + 1));
        return isOnRow();
    }

    private void requireScrollable() throws SQLException {
        requireOpen();
        if (type == TYPE_FORWARD_ONLY) {
            throw JdbcErrors.of(
                    SqlState.INVALID_CURSOR_STATE,
                    "the result set moves only forward: ask for TYPE_SCROLL_INSENSITIVE");
        }
    }

    private void requireOpen() throws SQLException {
        if (isClosed()) {
            throw JdbcErrors.misuse("the result set is closed");
        }
    }
}
