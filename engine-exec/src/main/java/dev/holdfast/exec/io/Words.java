package dev.holdfast.exec.io;

import dev.holdfast.core.memory.Memory;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Looks at eight bytes at a time. The first byte is a word's lowest. */
public final class Words {
    private static final VarHandle LONGS =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long ONES = 0x0101010101010101L;
    static final long HIGH_BITS = 0x8080808080808080L;

    private Words() {}

    public static long at(byte[] data, int offset) {
        return (long) LONGS.get(data, offset);
    }

    public static long repeated(int value) {
        return ONES * (value & 0xFF);
    }

    /**
     * A word whose lowest set bit is in the first byte that is less than {@code bound}; 0 if there
     * is none.
     */
    public static long below(long word, int bound) {
        return (word - ONES * bound) & ~word & HIGH_BITS;
    }

    /** The same for the first byte that is that of {@code repeated}. */
    public static long equal(long word, long repeated) {
        return below(word ^ repeated, 1);
    }

    public static boolean contains(byte[] data, char ascii) {
        long hits = 0;
        int at = 0;
        for (; at <= data.length - Long.BYTES; at += Long.BYTES) {
            hits |= equal(at(data, at), repeated(ascii));
        }
        for (; at < data.length; at++) {
            hits |= data[at] == ascii ? 1 : 0;
        }
        return hits != 0;
    }

    /** A word with the high bit of every byte that is that of {@code repeated}, and no other. */
    public static long allEqual(long word, long repeated) {
        long differences = word ^ repeated;
        return ~((differences & ~HIGH_BITS) + ~HIGH_BITS | differences) & HIGH_BITS;
    }

    /**
     * The value of a word's first {@code count} digits, one to eight of them; negative if one is no
     * digit.
     */
    public static long digits(long word, int count) {
        long pairs = pairs((word ^ ONES * '0') << (Byte.SIZE * (Long.BYTES - count)));
        if (pairs < 0) {
            return -1;
        }
        long fours = (pairs * 100 + (pairs >>> 16)) & 0x0000FFFF0000FFFFL;
        return (fours * 10_000 + (fours >>> 32)) & 0xFFFFFFFFL;
    }

    /**
     * Whether some bytes are all ASCII and none is NUL. There are at least seven more after them.
     */
    public static boolean isPlain(byte[] data, int start, int end) {
        long faults = 0;
        for (int at = start; at < end; at += Long.BYTES) {
            long word = at(data, at);
            faults |=
                    ((word - ONES) | word)
                            & (HIGH_BITS >>> (Byte.SIZE * Math.max(0, at + Long.BYTES - end)));
        }
        return faults == 0;
    }

    /**
     * Copies some bytes as whole words, and returns whether they {@link #isPlain}. Both sides have
     * room for that.
     */
    public static boolean copyPlain(byte[] data, int start, int length, long to) {
        long faults = 0;
        int done = 0;
        for (; done + Long.BYTES < length; done += Long.BYTES) {
            long word = at(data, start + done);
            Memory.putLong(to + done, word);
            faults |= (word - ONES) | word;
        }
        long last = at(data, start + done);
        Memory.putLong(to + done, last);
        return ((faults | ((last - ONES) | last) << (Byte.SIZE * (done + Long.BYTES - length)))
                        & HIGH_BITS)
                == 0;
    }

    /**
     * The values of four pairs of digits, 16 bits each, from bytes of 0 to 9; negative if a byte is
     * greater.
     */
    public static long pairs(long digits) {
        return ((digits + ONES * 0x76 | digits) & HIGH_BITS) != 0
                ? -1
                : (digits * 10 + (digits >>> 8)) & 0x00FF00FF00FF00FFL;
    }

    /** The sum of a word's bytes. */
    public static int sum(long word) {
        long pairs = (word & 0x00FF00FF00FF00FFL) + (word >>> 8 & 0x00FF00FF00FF00FFL);
        return (int) ((pairs * 0x0001000100010001L) >>> 48);
    }

    /**
     * The place of the first byte whose high bit is set, in a word that has no other bits. Unlike a
     * count of zeros, this is quick under both of the JVM's compilers.
     */
    public static int first(long hits) {
        return (int) ((((hits & -hits) >>> 7) * 0x0001020304050607L) >>> 56);
    }
}
