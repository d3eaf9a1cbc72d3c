package dev.holdfast.core.memory;

import org.roaringbitmap.RoaringBitmap;

/** Off-heap bitmaps in Arrow's bit order. A bitmap's size is always a whole number of words. */
public final class Bits {
    private Bits() {}

    public static int words(int bits) {
        return (bits + Long.SIZE - 1) >>> 6;
    }

    public static int bytes(int bits) {
        return words(bits) * Long.BYTES;
    }

    /** A word with its lowest {@code count} bits set; all of them from 64 up. */
    public static long lowMask(int count) {
        return count >= Long.SIZE ? -1L : (1L << count) - 1;
    }

    public static long word(long bitmap, int index) {
        return Memory.getLong(bitmap + ((long) index << 3));
    }

    public static void putWord(long bitmap, int index, long word) {
        Memory.putLong(bitmap + ((long) index << 3), word);
    }

    public static boolean get(long bitmap, int bit) {
        return (Memory.getByte(bitmap + (bit >>> 3)) >> (bit & 7) & 1) != 0;
    }

    public static void put(long bitmap, int bit, boolean value) {
        long address = bitmap + (bit >>> 3);
        int shift = bit & 7;
        Memory.putByte(
                address,
                (byte) ((Memory.getByte(address) & ~(1 << shift)) | (value ? 1 : 0) << shift));
    }

    public static void fill(long bitmap, int from, int count, boolean value) {
        for (int bit = from, end = from + count; bit < end; ) {
            int span = Math.min(Long.SIZE - (bit & 63), end - bit);
            blend(bitmap, bit, span, value ? -1L : 0);
            bit += span;
        }
    }

    public static void copy(long source, int from, long target, int to, int count) {
        for (int done = 0; done < count; ) {
            int at = from + done;
            int span = Math.min(count - done, Long.SIZE - Math.max(at & 63, (to + done) & 63));
            blend(target, to + done, span, word(source, at >>> 6) >>> at);
            done += span;
        }
    }

    /** Makes the first bits of {@code target} those of {@code source} at some positions. */
    public static void gather(long source, int[] positions, int count, long target) {
        for (int from = 0; from < count; from += Long.SIZE) {
            int span = Math.min(Long.SIZE, count - from);
            blend(target, from, span, pick(source, positions, from, span));
        }
    }

    /** Whether the first {@code count} bits are all set. */
    public static boolean all(long bitmap, int count) {
        int whole = count >>> 6;
        long all = -1L;
        for (int i = 0; i < whole; i++) {
            all &= word(bitmap, i);
        }
        if ((count & 63) != 0) {
            all &= word(bitmap, whole) | ~lowMask(count & 63);
        }
        return all == -1L;
    }

    /** Adds {@code base + i} to {@code set} for each set bit {@code i} of {@code word}. */
    public static void collect(long word, int base, RoaringBitmap set) {
        if (word == -1L) {
            set.add((long) base, (long) base + Long.SIZE);
            return;
        }
        for (long rest = word; rest != 0; rest &= rest - 1) {
            set.add(base + Long.numberOfTrailingZeros(rest));
        }
    }

    /**
     * Writes {@code base + i} for each set bit {@code i} from {@code at} on; returns the new end.
     */
    public static int expand(long word, int base, int[] into, int at) {
        int end = at;
        for (long rest = word; rest != 0; rest &= rest - 1) {
            into[end++] = base + Long.numberOfTrailingZeros(rest);
        }
        return end;
    }

    private static long pick(long bitmap, int[] positions, int from, int count) {
        long picked = 0;
        for (int i = 0; i < count; i++) {
            int bit = positions[from + i];
            picked |= (word(bitmap, bit >>> 6) >>> bit & 1) << i;
        }
        return picked;
    }

    private static void blend(long bitmap, int bit, int span, long bits) {
        long mask = lowMask(span) << bit;
        putWord(bitmap, bit >>> 6, (word(bitmap, bit >>> 6) & ~mask) | (bits << bit & mask));
    }
}
