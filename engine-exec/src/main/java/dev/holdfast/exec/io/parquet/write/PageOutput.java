package dev.holdfast.exec.io.parquet.write;

import dev.holdfast.core.memory.Memory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** The growing bytes of one part of a page, in little-endian order. */
final class PageOutput {
    private ByteBuffer bytes = allocate(64);

    /** How many bits of the last byte {@link #putBits} has left free. */
    private int freeBits;

    int size() {
        return bytes.position();
    }

    @SuppressWarnings("ByteBufferBackingArray") // It was allocated here.
    byte[] array() {
        return bytes.array();
    }

    void clear() {
        bytes.clear();
        freeBits = 0;
    }

    /** The buffer, with room for {@code more} bytes. */
    ByteBuffer reserve(int more) {
        if (bytes.remaining() < more) {
            bytes = allocate(Math.addExact(size(), Math.max(more, size()))).put(bytes.flip());
        }
        return bytes;
    }

    void put(long address, int length) {
        Memory.copy(address, reserve(length).array(), size(), length);
        bytes.position(size() + length);
    }

    /** Packs a number into 1 or 2 bits, from the lowest bit of each byte up. */
    void putBits(int value, int width) {
        if (freeBits == 0) {
            reserve(1).put((byte) 0);
            freeBits = Byte.SIZE;
        }
        array()[size() - 1] |= (byte) (value << (Byte.SIZE - freeBits));
        freeBits -= width;
    }

    /** Adds levels that were packed with {@link #putBits}: their length, and then one run. */
    void putLevels(PageOutput packed, int count, int width) {
        int groups = (count + 7) / Byte.SIZE;
        int start = startLevels(groups << 1 | 1);
        reserve(groups * width).put(Arrays.copyOf(packed.array(), groups * width));
        // The array may hold an earlier page's bits where this one's last group has only padding.
        Arrays.fill(array(), size() - (groups * width - packed.size()), size(), (byte) 0);
        endLevels(start);
    }

    /** Adds levels that are all the same. */
    void putLevels(int level, int count) {
        int start = startLevels(count << 1);
        reserve(1).put((byte) level);
        endLevels(start);
    }

    private int startLevels(int header) {
        int start = size();
        reserve(2 * Long.BYTES).putInt(0);
        int rest = header;
        for (; rest >= 0x80; rest >>>= 7) {
            bytes.put((byte) (rest | 0x80));
        }
        bytes.put((byte) rest);
        return start;
    }

    private void endLevels(int start) {
        bytes.putInt(start, size() - start - Integer.BYTES);
    }

    private static ByteBuffer allocate(int capacity) {
        return ByteBuffer.allocate(capacity).order(ByteOrder.LITTLE_ENDIAN);
    }
}
