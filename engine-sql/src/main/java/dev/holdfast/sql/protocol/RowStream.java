package dev.holdfast.sql.protocol;

import dev.holdfast.catalog.system.PgType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.sql.session.SqlSession;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** The rows of a result on their way to the client, which may take them some at a time. */
final class RowStream implements ResultWriter.DeclaredTypes {
    private final SqlSession session;
    private final Cursor cursor;
    private @Nullable Batch batch;
    private int nextRow;
    private @Nullable PgType @Nullable [] declared;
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

    @Override
    public @Nullable PgType declared(int position) {
        if (declared == null) {
            declared = new PgType[cursor.types().size()];
            for (int i = 0; i < declared.length; i++) {
                declared[i] = ResultWriter.declared(cursor.origins().origin(i));
            }
        }
        return declared[position];
    }

    void close() {
        session.close(cursor);
    }

    private long transfer(@Nullable ResultWriter writer, Formats formats, long limit) {
        ZoneId zone = session.settings().zone();
        long count = 0;
        while (!exhausted && count < limit) {
            if (batch == null || nextRow == batch.size()) {
                batch = session.fetch(cursor);
                nextRow = 0;
                exhausted = batch == null;
            } else {
                if (writer != null) {
                    writer.row(batch, nextRow, cursor.types(), formats, this, zone);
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
