package dev.holdfast.sql.protocol;

import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.sql.session.SqlSession;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** A result on its way to the client, which may take it some rows at a time. */
final class Portal {
    private final SqlSession session;
    private final Result result;
    private final Formats formats;
    private @Nullable Batch batch;
    private int nextRow;
    private boolean exhausted;

    /** How many rows the last call of {@link #send} sent. */
    private long sent;

    Portal(SqlSession session, Result result, Formats formats) {
        this.session = session;
        this.result = result;
        this.formats = formats;
    }

    boolean hasRows() {
        return result.rows() != null;
    }

    /** Whether a rollback has taken its rows away. */
    boolean isLost() {
        return result.rows() != null && result.rows().isClosed() && !exhausted;
    }

    /**
     * Sends at most {@code limit} rows, or all if that is not positive. Returns false if it stopped
     * at the limit.
     */
    boolean send(ResultWriter writer, int limit) {
        Cursor rows = result.rows();
        sent = 0;
        return rows == null
                || session.guarded(() -> send(rows, writer, limit > 0 ? limit : Long.MAX_VALUE));
    }

    void complete(ResultWriter writer) {
        writer.complete(result.tag(), hasRows() ? sent : result.count());
    }

    void close() {
        if (result.rows() != null) {
            session.close(result.rows());
        }
    }

    private boolean send(Cursor rows, ResultWriter writer, long limit) {
        ZoneId zone = session.settings().zone();
        while (!exhausted && sent < limit) {
            if (batch != null && nextRow < batch.size()) {
                writer.row(batch, nextRow++, rows.types(), formats, zone);
                sent++;
            } else {
                batch = session.fetch(rows);
                nextRow = 0;
                exhausted = batch == null;
            }
        }
        if (exhausted) {
            close();
        }
        return exhausted;
    }
}
