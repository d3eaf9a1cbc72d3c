package dev.holdfast.durability;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;

/** The bytes of a simulated file. */
final class FileImage {
    private byte[] bytes = {};
    private int size;

    int size() {
        return size;
    }

    void resize(int newSize) {
        if (newSize > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(newSize, 2 * bytes.length));
        }
        Arrays.fill(bytes, Math.min(newSize, size), size, (byte) 0);
        size = newSize;
    }

    void write(int offset, ByteBuffer from) {
        resize(Math.max(size, offset + from.remaining()));
        from.get(from.position(), bytes, offset, from.remaining());
    }

    /** Leaves noise in some of the bytes that a write would have changed. */
    void scramble(int offset, ByteBuffer from, Random random) {
        resize(Math.max(size, offset + from.remaining()));
        for (int i = 0; i < from.remaining(); i++) {
            if (bytes[offset + i] != from.get(i) && random.nextBoolean()) {
                bytes[offset + i] = (byte) random.nextInt();
            }
        }
    }

    ByteBuffer view() {
        return ByteBuffer.wrap(bytes, 0, size).slice();
    }

    void apply(DiskEvent event) {
        if (event instanceof DiskEvent.Write write) {
            write(write.offset(), write.bytes());
        } else {
            resize(((DiskEvent.Truncate) event).size());
        }
    }
}
