package dev.holdfast.exec.query;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Vector;

/** A growing array of longs, at first zero, that counts against the memory budget. */
public final class LongArray {
    private final Vector storage;
    private long address;
    private int length;

    public LongArray(Arena arena) {
        this.storage = arena.vector(SqlType.BIGINT);
    }

    /** Makes it at least so long. */
    public LongArray extend(long wanted) {
        if (wanted > length) {
            if (wanted > 1 << 30) {
                throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                        "too many rows to sort, group or join in memory");
            }
            address = storage.reserve((int) wanted).valuesAddress();
            Memory.fill(address + (long) length * Long.BYTES, (wanted - length) * Long.BYTES, 0);
            length = (int) wanted;
        }
        return this;
    }

    /** Makes it empty, and keeps its memory. */
    public LongArray clear() {
        length = 0;
        return this;
    }

    public long get(int index) {
        return Memory.getLong(address + (long) index * Long.BYTES);
    }

    public void set(int index, long value) {
        Memory.putLong(address + (long) index * Long.BYTES, value);
    }

    public void add(int index, long amount) {
        set(index, get(index) + amount);
    }
}
