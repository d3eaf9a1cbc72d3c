package dev.holdfast.core.vector;

import dev.holdfast.core.memory.NativeBuffer;
import dev.holdfast.core.type.SqlType;
import java.util.ArrayList;
import java.util.List;

/** Owns the vectors and other resources of one piece of work, on one thread, until it is closed. */
public final class Arena implements AutoCloseable {
    private final VectorPool pool;
    private final List<Vector> vectors = new ArrayList<>();
    private final List<Runnable> cleanups = new ArrayList<>();

    Arena(VectorPool pool) {
        this.pool = pool;
    }

    /** A vector with unspecified contents and room for at least one row. */
    public Vector vector(SqlType type) {
        Vector vector = pool.take(type);
        vectors.add(vector);
        return vector.reserve(1);
    }

    /** The address of {@code length} bytes with unspecified contents. */
    public long bytes(int length) {
        NativeBuffer lent = pool.memory.lend(length);
        onClose(() -> pool.memory.takeBack(lent));
        return lent.address();
    }

    /** Runs {@code cleanup} at close, before those that were added earlier. */
    public void onClose(Runnable cleanup) {
        cleanups.add(cleanup);
    }

    @Override
    public void close() {
        try {
            while (!cleanups.isEmpty()) {
                cleanups.remove(cleanups.size() - 1).run();
            }
        } finally {
            pool.give(vectors);
            vectors.clear();
        }
    }
}
