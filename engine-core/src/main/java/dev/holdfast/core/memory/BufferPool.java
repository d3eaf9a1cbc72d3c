package dev.holdfast.core.memory;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Recycles native buffers by size, because the first touch of fresh memory is slow. */
public final class BufferPool implements AutoCloseable {
    private static final int SMALLEST = 256;

    /** Sizes step by a sixteenth of a power of two, which bounds the waste. */
    private static final int STEP_BITS = 4;

    /**
     * Held untouched, so it costs no real memory. When the system refuses more, giving this up lets
     * the change in hand finish and leaves the JVM room of its own.
     */
    public static final int RESERVE_BYTES = 48 << 20;

    private static final AtomicReference<@Nullable NativeBuffer> RESERVE = new AtomicReference<>();

    private final Map<Integer, ArrayDeque<NativeBuffer>> idle = new HashMap<>();
    private long idleLimit;
    private long idleBytes;

    public BufferPool(long idleLimit) {
        this.idleLimit = idleLimit;
        takeReserve();
    }

    /** The capacity of the buffer that a request for {@code bytes} gets. */
    public static int capacityFor(int bytes) {
        int step = Math.max(SMALLEST, Integer.highestOneBit(bytes) >>> STEP_BITS);
        return Math.max(SMALLEST, (bytes + step - 1) / step * step);
    }

    /** The error for an allocation that the budget allowed and the system refused. */
    public static SqlException exhausted(OutOfMemoryError cause) {
        return SqlState.OUT_OF_MEMORY
                .error("out of memory")
                .withDetail("The system has no more memory outside the heap.")
                .withHint("Open the database with a smaller memory budget.")
                .because(cause);
    }

    public NativeBuffer take(int bytes) {
        int capacity = capacityFor(bytes);
        synchronized (this) {
            ArrayDeque<NativeBuffer> sameSize = idle.get(capacity);
            if (sameSize != null && !sameSize.isEmpty()) {
                idleBytes -= capacity;
                return sameSize.pop();
            }
        }
        try {
            return new NativeBuffer(capacity);
        } catch (OutOfMemoryError e) {
            throw exhausted(e);
        }
    }

    public synchronized void give(NativeBuffer buffer) {
        if (idleBytes + buffer.capacity() > idleLimit) {
            buffer.free();
        } else {
            idleBytes += buffer.capacity();
            idle.computeIfAbsent(buffer.capacity(), size -> new ArrayDeque<>()).push(buffer);
        }
    }

    /** Gives the system all that is not lent out, after it has refused a buffer. */
    public synchronized void releaseUnused() {
        NativeBuffer reserve = RESERVE.getAndSet(null);
        if (reserve != null) {
            reserve.free();
        }
        idleLimit = Math.min(idleLimit, RESERVE_BYTES / 8);
        close();
        NativeBuffer.awaitFreed();
    }

    @Override
    public synchronized void close() {
        idle.values().forEach(sameSize -> sameSize.forEach(NativeBuffer::free));
        idle.clear();
        idleBytes = 0;
    }

    private static synchronized void takeReserve() {
        try {
            if (RESERVE.get() == null) {
                RESERVE.set(new NativeBuffer(RESERVE_BYTES));
            }
        } catch (OutOfMemoryError ignored) {
            // A small database may still fit.
        }
    }
}
