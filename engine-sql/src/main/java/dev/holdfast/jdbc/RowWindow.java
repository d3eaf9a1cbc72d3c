package dev.holdfast.jdbc;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.query.ColumnOrigin;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.sql.session.SqlSession;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a result that are on the heap: all of them, or the latest batch or two. They are
 * copies, so reading one takes no lock and cannot meet freed memory, and a small result lets go of
 * its snapshot at once. Rows are numbered from 1.
 */
final class RowWindow {
    private final JdbcColumns columns;
    private final List<@Nullable Object[]> rows;
    private final long limit;
    private long dropped;

    /** Null once every row has been read. */
    private @Nullable Cursor cursor;

    private RowWindow(
            JdbcColumns columns,
            List<@Nullable Object[]> rows,
            @Nullable Cursor cursor,
            long maxRows) {
        this.columns = columns;
        this.rows = rows;
        this.cursor = cursor;
        this.limit = maxRows == 0 ? Long.MAX_VALUE : maxRows;
    }

    static RowWindow of(List<String> names, List<SqlType> types, List<@Nullable Object[]> rows) {
        return new RowWindow(
                new JdbcColumns(names, types, ColumnOrigin.Source.NONE), rows, null, 0);
    }

    /**
     * Called under the session's lock, as is every method that takes the session. A {@code maxRows}
     * of 0 is no limit.
     */
    static RowWindow streaming(SqlSession session, Cursor cursor, long maxRows) {
        RowWindow window =
                new RowWindow(
                        new JdbcColumns(cursor.names(), cursor.types(), cursor.origins()),
                        new ArrayList<>(),
                        cursor,
                        maxRows);
        window.fill(session, Batch.DEFAULT_ROWS);
        return window;
    }

    static RowWindow whole(SqlSession session, Cursor cursor, long maxRows) {
        RowWindow window = streaming(session, cursor, maxRows);
        window.fill(session, Integer.MAX_VALUE);
        return window;
    }

    RowWindow withoutRows() {
        return new RowWindow(columns, List.of(), null, 0);
    }

    JdbcColumns columns() {
        return columns;
    }

    /** The number of the last row that has been read. */
    long last() {
        return dropped + rows.size();
    }

    boolean isComplete() {
        return cursor == null;
    }

    @Nullable Object[] row(long number) {
        return rows.get((int) (number - dropped - 1));
    }

    /** Adds the rows of another whole result with the same columns. */
    RowWindow plus(RowWindow more) {
        if (more.columns.getColumnCount() != columns.getColumnCount()) {
            return more;
        }
        rows.addAll(more.rows);
        return this;
    }

    /** Forgets all rows but the last, and reads on. */
    RowWindow advance(SqlSession session) {
        int spent = Math.max(0, rows.size() - 1);
        rows.subList(0, spent).clear();
        dropped += spent;
        fill(session, rows.size() + 1);
        return this;
    }

    void close(SqlSession session) {
        if (cursor != null) {
            session.close(cursor);
            cursor = null;
        }
    }

    private void fill(SqlSession session, int wanted) {
        while (cursor != null && rows.size() < wanted) {
            Batch batch = fetch(session, cursor);
            if (batch != null) {
                copy(batch);
            }
            if (batch == null || last() == limit) {
                close(session);
            }
        }
    }

    /**
     * The closed cursor of a failed result stays here, so that reading on fails again and does not
     * look like the end.
     */
    private static @Nullable Batch fetch(SqlSession session, Cursor cursor) {
        if (cursor.isClosed()) {
            throw SqlState.INVALID_CURSOR_STATE.error(
                    "the rest of the result is gone, because of an error or a rollback");
        }
        try {
            return session.fetch(cursor);
        } catch (RuntimeException e) {
            session.close(cursor);
            throw e;
        }
    }

    private void copy(Batch batch) {
        for (int index = 0; index < batch.size() && last() < limit; index++) {
            @Nullable Object[] row = new Object[columns.getColumnCount()];
            for (int column = 0; column < row.length; column++) {
                row[column] = batch.column(column).get(index);
            }
            rows.add(row);
        }
    }
}
