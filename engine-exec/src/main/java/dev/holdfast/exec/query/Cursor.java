package dev.holdfast.exec.query;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of a result. It keeps its statement's snapshot and buffers until it is closed. */
public final class Cursor implements AutoCloseable {
    private final QueryContext context;
    private final List<String> names;
    private final List<SqlType> types;
    private final ColumnOrigin.Source origins;
    private final Operator source;
    private @Nullable Batch first;
    private boolean closed;

    public Cursor(QueryContext context, List<String> names, List<SqlType> types, Operator source) {
        this(context, names, types, ColumnOrigin.Source.NONE, source);
    }

    /** Reads the first batch at once, so that most errors are the statement's own. */
    public Cursor(
            QueryContext context,
            List<String> names,
            List<SqlType> types,
            ColumnOrigin.Source origins,
            Operator source) {
        this.origins = origins;
        this.context = context;
        this.names = names;
        this.types = types;
        this.source = source;
        this.first = source.next();
    }

    public List<String> names() {
        return names;
    }

    public List<SqlType> types() {
        return types;
    }

    public ColumnOrigin.Source origins() {
        return origins;
    }

    /** The next batch, good until the next call, or null at the end. */
    public @Nullable Batch next() {
        if (closed) {
            throw SqlState.INVALID_CURSOR_STATE.error("the result is closed");
        }
        Batch batch = first != null ? first : source.next();
        first = null;
        return batch;
    }

    public Snapshot snapshot() {
        return context.tables().snapshot();
    }

    public boolean isClosed() {
        return closed;
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            context.close();
        }
    }
}
