package dev.holdfast.exec.io.parquet.page;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.vector.Vector;

/**
 * Where decoded values go: off-heap slots of one width, or the rows of a vector of variable width.
 * A page holds no NULLs, so values arrive side by side and are then spread to their slots.
 */
public final class PhysicalValues {
    /** The width of BYTE_ARRAY values. A boolean takes one byte. */
    public static final int VARIABLE = 0;

    private final int width;
    private final long address;
    private final Vector vector;
    private int size;

    /**
     * @param vector takes the validity bits, and values of variable width; it has room for the rows
     * @param address takes values of a fixed width, and has room for them
     */
    public PhysicalValues(Vector vector, int width, long address) {
        this.vector = vector;
        this.width = width;
        this.address = address;
    }

    int width() {
        return width;
    }

    long validity() {
        return vector.validityAddress();
    }

    /** Adds values of a fixed width, and returns where to write them. */
    long claim(int count) {
        long start = address + (long) size * width;
        size += count;
        return start;
    }

    /** Adds numbers as values of 4 or 8 bytes. */
    void addNumbers(long[] numbers, int count) {
        long to = claim(count);
        if (width == Long.BYTES) {
            for (int i = 0; i < count; i++) {
                Memory.putLong(to + (long) i * Long.BYTES, numbers[i]);
            }
        } else {
            for (int i = 0; i < count; i++) {
                Memory.putInt(to + (long) i * Integer.BYTES, (int) numbers[i]);
            }
        }
    }

    void add(byte[] value, int length) {
        if (width == VARIABLE) {
            int start = vector.offset(size);
            vector.reserveBytes((long) start + length);
            Memory.copy(value, 0, vector.bytesAddress() + start, length);
            setOffset(++size, start + length);
        } else if (length == width) {
            Memory.copy(value, 0, claim(1), length);
        } else {
            throw new MalformedParquet("a value does not have its column's fixed length");
        }
    }

    /** Adds values of variable width that are known to lie within a page. */
    void addAll(byte[] page, int[] starts, int[] lengths, int count) {
        int end = vector.offset(size);
        vector.reserveBytes(end + sum(lengths, count) + PageBytes.SLACK);
        long bytes = vector.bytesAddress();
        long offsets = vector.valuesAddress() + (size + 1L) * Integer.BYTES;
        for (int i = 0; i < count; i++) {
            copy(page, starts[i], bytes + end, lengths[i]);
            end += lengths[i];
            Memory.putInt(offsets + (long) i * Integer.BYTES, end);
        }
        size += count;
    }

    /** Moves the values to the slots whose validity bit is set. The others become zero or empty. */
    void spread(int slots) {
        if (width == VARIABLE) {
            spreadOffsets(slots);
        } else if (width == Integer.BYTES) {
            spreadInts(slots);
        } else if (width == Long.BYTES) {
            spreadLongs(slots);
        } else {
            spreadBytes(slots);
        }
    }

    private void spreadOffsets(int slots) {
        long validity = validity();
        for (int slot = slots - 1, left = size; slot >= left; slot--) {
            setOffset(slot + 1, vector.offset(left));
            left -= bit(validity, slot);
        }
    }

    // The next two have no branch on the bit, which would be mispredicted at every NULL.
    private void spreadInts(int slots) {
        long validity = validity();
        for (int slot = slots - 1, left = size; slot >= left; slot--) {
            int present = bit(validity, slot);
            left -= present;
            int value = Memory.getInt(address + (long) left * Integer.BYTES);
            Memory.putInt(address + (long) slot * Integer.BYTES, value & -present);
        }
    }

    private void spreadLongs(int slots) {
        long validity = validity();
        for (int slot = slots - 1, left = size; slot >= left; slot--) {
            int present = bit(validity, slot);
            left -= present;
            long value = Memory.getLong(address + (long) left * Long.BYTES);
            Memory.putLong(address + (long) slot * Long.BYTES, value & -present);
        }
    }

    private void spreadBytes(int slots) {
        for (int slot = slots - 1, left = size; slot >= left; slot--) {
            long to = address + (long) slot * width;
            if (Bits.get(validity(), slot)) {
                Memory.copy(address + (long) --left * width, to, width);
            } else {
                Memory.fill(to, width, 0);
            }
        }
    }

    private void setOffset(int index, int offset) {
        Memory.putInt(vector.valuesAddress() + (long) index * Integer.BYTES, offset);
    }

    private static int bit(long bitmap, int index) {
        return Memory.getByte(bitmap + (index >>> 3)) >> (index & 7) & 1;
    }

    private static long sum(int[] lengths, int count) {
        long sum = 0;
        for (int i = 0; i < count; i++) {
            sum += lengths[i];
        }
        return sum;
    }

    /** A short value goes as whole words, which may reach into the slack on both sides. */
    private static void copy(byte[] page, int start, long to, int length) {
        Memory.putLong(to, PageBytes.longAt(page, start));
        Memory.putLong(to + Long.BYTES, PageBytes.longAt(page, start + Long.BYTES));
        if (length > 4 * PageBytes.SLACK) {
            Memory.copy(page, start, to, length);
        } else {
            for (int done = PageBytes.SLACK; done < length; done += Long.BYTES) {
                Memory.putLong(to + done, PageBytes.longAt(page, start + done));
            }
        }
    }
}
