package dev.holdfast.core.type;

import java.nio.ByteBuffer;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/**
 * The elements of a long stored array. Each is decoded when it is asked for, so that they need not
 * fit in the heap together.
 */
final class EncodedElements extends AbstractList<@Nullable Object> implements RandomAccess {
    private final SqlType type;
    private final ByteBuffer bytes;

    /** Where each element's length is. */
    private final int[] starts;

    EncodedElements(SqlType type, byte[] encoded) {
        this.type = type;
        this.bytes = ByteBuffer.wrap(encoded);
        int count = 0;
        for (int at = 0; at < encoded.length; at = after(at)) {
            count++;
        }
        this.starts = new int[count];
        for (int i = 1; i < count; i++) {
            starts[i] = after(starts[i - 1]);
        }
    }

    @Override
    public @Nullable Object get(int index) {
        int start = starts[index];
        return bytes.getInt(start) < 0
                ? null
                : type.dataType()
                        .decode(
                                type,
                                Arrays.copyOfRange(
                                        bytes.array(), start + Integer.BYTES, after(start)));
    }

    @Override
    public int size() {
        return starts.length;
    }

    private int after(int start) {
        return start + Integer.BYTES + Math.max(0, bytes.getInt(start));
    }
}
