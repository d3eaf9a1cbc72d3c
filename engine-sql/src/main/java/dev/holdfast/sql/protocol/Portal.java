package dev.holdfast.sql.protocol;

import dev.holdfast.exec.command.Result;
import dev.holdfast.sql.session.Argument;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.ResultColumns;
import dev.holdfast.sql.session.SqlSession;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A statement with its values, and once it has started, what is left of its result. */
final class Portal {
    /** Null for a text without a statement. */
    final @Nullable Prepared statement;

    final List<Argument> arguments;

    /** Null if it returns no rows, or if nobody has described it and it has not started. */
    @Nullable ResultColumns columns;

    Formats formats;

    /** Whether it outlives a commit. */
    boolean held;

    private @Nullable Result result;
    private @Nullable RowStream rows;

    /** Those of a FETCH belong to its cursor, and it may take only {@link #allowed} of them. */
    private boolean ownsRows;

    private long allowed = Long.MAX_VALUE;
    private long lastSent;

    Portal(
            @Nullable Prepared statement,
            List<Argument> arguments,
            @Nullable ResultColumns columns,
            Formats formats) {
        this.statement = statement;
        this.arguments = arguments;
        this.columns = columns;
        this.formats = formats;
    }

    boolean hasStarted() {
        return result != null;
    }

    boolean hasRows() {
        return rows != null;
    }

    boolean isLost() {
        return rows != null && rows.isLost();
    }

    void deliver(Result outcome, SqlSession session) {
        result = outcome;
        if (outcome.rows() != null) {
            rows = new RowStream(session, outcome.rows());
            ownsRows = true;
        }
    }

    void fetchFrom(Portal cursor, long count) {
        result = Result.of("FETCH");
        rows = cursor.rows;
        allowed = count;
    }

    /** Returns how many rows there were to skip. */
    long skip(long count) {
        return Objects.requireNonNull(rows).send(null, formats, count);
    }

    /**
     * Sends at most {@code limit} rows, or all if that is not positive. Returns false if it stopped
     * at the limit.
     */
    boolean send(ResultWriter writer, int limit) {
        lastSent =
                rows == null
                        ? 0
                        : rows.send(
                                writer, formats, limit > 0 ? Math.min(limit, allowed) : allowed);
        allowed -= lastSent;
        return limit <= 0 || lastSent < limit;
    }

    /** Sends the tag. As in PostgreSQL, it counts only the rows of the last {@link #send}. */
    void complete(ResultWriter writer) {
        Result outcome = Objects.requireNonNull(result);
        writer.complete(outcome.tag(), rows != null ? lastSent : outcome.count());
    }

    void close() {
        if (rows != null && ownsRows) {
            rows.close();
        }
    }
}
