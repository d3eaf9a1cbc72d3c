package dev.holdfast.sql.protocol;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.sql.session.SqlSession;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** The rows of a result on their way to the client, which may take them some at a time. */
final class RowStream {
    private final SqlSession session;
    private final Cursor cursor;
    private @Nullable Batch batch;
    private int nextRow;

    private boolean exhausted;

    RowStream(SqlSession session, Cursor cursor) {
        this.session = session;
        this.cursor = cursor;
    }

    /** Whether a rollback has taken the rows away. */
    boolean isLost() {
        return cursor.isClosed() && !exhausted;
    }

    /** Sends at most {@code limit} rows, or without a writer skips them. Returns their number. */
    long send(@Nullable ResultWriter writer, Formats formats, long limit) {
        return session.guarded(() -> transfer(writer, formats, limit));
    }

    void close() {
        session.close(cursor);
    }

    private long transfer(@Nullable ResultWriter writer, Formats formats, long limit) {
        // The batch in hand is freed with its cursor.
        if (isLost()) {
            throw SqlState.INVALID_CURSOR_STATE.error("the result is closed");
        }
        ZoneId zone = session.settings().zone();
        long count = 0;
        while (!exhausted && count < limit) {
            if (batch == null || nextRow == batch.size()) {
                batch = session.fetch(cursor);
                nextRow = 0;
                exhausted = batch == null;
            } else {
                if (writer != null) {
                    writer.row(batch, nextRow, cursor.types(), formats, zone);
                }
                nextRow++;
                count++;
            }
        }
        if (exhausted) {
            close();
        }
        return count;
    }
}
