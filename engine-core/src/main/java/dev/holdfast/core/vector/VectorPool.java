package dev.holdfast.core.vector;

import dev.holdfast.core.memory.WorkingMemory;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.SqlType;
import java.util.ArrayDeque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.apache.arrow.memory.BufferAllocator;

/** Keeps idle vectors for reuse, so that a small statement allocates no off-heap memory. */
public final class VectorPool implements AutoCloseable {
    private static final long IDLE_LIMIT = 2 << 20;

    final WorkingMemory memory;
    private final Map<Layout, ArrayDeque<Vector>> idle = new EnumMap<>(Layout.class);
    private final long idleLimit;
    private long idleBytes;

    /** Idle vectors cannot be evicted, so they may take only a part of a small budget. */
    public VectorPool(WorkingMemory memory) {
        this.idleLimit = Math.min(IDLE_LIMIT, memory.budget() / 16);
        this.memory = memory;
    }

    public BufferAllocator allocator() {
        return memory.allocator();
    }

    public Arena arena() {
        return new Arena(this);
    }

    Vector take(SqlType type) {
        synchronized (this) {
            ArrayDeque<Vector> sameLayout = idle.get(type.layout());
            if (sameLayout != null && !sameLayout.isEmpty()) {
                Vector vector = sameLayout.pop();
                idleBytes -= vector.footprint();
                vector.retype(type);
                return vector;
            }
        }
        return new Vector(type, allocator());
    }

    synchronized void give(List<Vector> vectors) {
        for (Vector vector : vectors) {
            if (idleBytes + vector.footprint() > idleLimit) {
                vector.free();
            } else {
                idleBytes += vector.footprint();
                idle.computeIfAbsent(vector.layout(), layout -> new ArrayDeque<>()).push(vector);
            }
        }
    }

    @Override
    public synchronized void close() {
        idle.values().forEach(sameLayout -> sameLayout.forEach(Vector::free));
        idle.clear();
        idleBytes = 0;
    }
}
