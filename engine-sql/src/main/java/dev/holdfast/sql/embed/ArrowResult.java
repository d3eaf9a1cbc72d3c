package dev.holdfast.sql.embed;

import dev.holdfast.QueryResult;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.io.arrow.ArrowExport;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.sql.session.SqlSession;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.dictionary.Dictionary;
import org.apache.arrow.vector.types.pojo.Schema;
import org.jspecify.annotations.Nullable;

/** Copies a cursor's batches into one Arrow root. */
final class ArrowResult extends QueryResult {
    private final SqlSession session;
    private final ArrowExport export;
    private final VectorSchemaRoot root;

    /** Null once every row has been read. */
    private @Nullable Cursor cursor;

    private boolean closed;

    ArrowResult(BufferAllocator allocator, SqlSession session, @Nullable Cursor cursor) {
        super(allocator);
        this.session = session;
        this.cursor = cursor;
        this.export =
                new ArrowExport(
                        cursor == null ? List.of() : cursor.names(),
                        cursor == null ? List.of() : cursor.types(),
                        session.settings().zone(),
                        session.database().engine().store().vectors());
        this.root = VectorSchemaRoot.create(export.schema(), allocator);
    }

    @Override
    public VectorSchemaRoot getVectorSchemaRoot() {
        return root;
    }

    @Override
    public boolean loadNextBatch() {
        return PublicErrors.translating(() -> session.guarded(this::load));
    }

    @Override
    public Map<Long, Dictionary> getDictionaryVectors() {
        return Map.of();
    }

    @Override
    public @Nullable Dictionary lookup(long id) {
        return null;
    }

    @Override
    public Set<Long> getDictionaryIds() {
        return Set.of();
    }

    /** No bytes are read: the rows come from memory. */
    @Override
    public long bytesRead() {
        return 0;
    }

    @Override
    public void close(boolean closeReadSource) {
        close();
    }

    /** Under the session's lock, so that no other thread is writing to the root as it is freed. */
    @Override
    public void close() {
        synchronized (session) {
            closed = true;
            closeReadSource();
            root.clear();
        }
    }

    @Override
    protected void closeReadSource() {
        if (cursor != null) {
            session.close(cursor);
            cursor = null;
        }
    }

    @Override
    protected Schema readSchema() {
        return root.getSchema();
    }

    private boolean load() {
        if (closed) {
            throw SqlState.INVALID_CURSOR_STATE.error("the result is closed");
        }
        try {
            Batch batch = cursor == null ? null : session.fetch(cursor);
            if (batch == null) {
                closeReadSource();
                root.clear();
                return false;
            }
            export.write(batch, root);
            return true;
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }
}
