package dev.holdfast.exec.io.parquet.page;

import dev.holdfast.core.memory.Bits;
import java.util.Arrays;

/**
 * Reads levels, dictionary indexes and booleans: runs of one number, mixed with runs of packed
 * bits.
 */
final class RleDecoder {
    private enum Run {
        REPEATED,
        PACKED,
        PACKED_FROM_HIGH_BIT
    }

    private final PageBytes in;
    private final int width;
    private Run run = Run.REPEATED;
    private long left;
    private int repeated;
    private long bit;

    RleDecoder(PageBytes in, int width) {
        if (width > Integer.SIZE) {
            throw new MalformedParquet("a page packs its numbers in " + width + " bits");
        }
        this.in = in;
        this.width = width;
    }

    /** PLAIN booleans, which are one packed run with no header. */
    static RleDecoder plainBooleans(PageBytes in) {
        RleDecoder bits = new RleDecoder(in, 1);
        bits.startPacked(Run.PACKED, (long) in.remaining() * Byte.SIZE);
        return bits;
    }

    /** Takes {@code count} levels in the deprecated BIT_PACKED encoding from {@code in}. */
    static RleDecoder bitPacked(PageBytes in, int width, int count) {
        RleDecoder levels = new RleDecoder(in.slice(((long) count * width + 7) / Byte.SIZE), width);
        levels.startPacked(Run.PACKED_FROM_HIGH_BIT, count);
        return levels;
    }

    /** Passes over {@code count} numbers if one run shows that they all are {@code value}. */
    boolean skipRun(int value, int count) {
        requireRun();
        if (run != Run.REPEATED || repeated != value || left < count) {
            return false;
        }
        left -= count;
        return true;
    }

    void read(int[] into, int from, int count) {
        for (int at = from, end = from + count; at < end; ) {
            requireRun();
            int stop = at + (int) Math.min(end - at, left);
            if (run == Run.PACKED) {
                unpack(into, at, stop);
            } else if (run == Run.REPEATED) {
                Arrays.fill(into, at, stop, repeated);
            } else {
                unpackFromHighBit(into, at, stop);
            }
            left -= stop - at;
            at = stop;
        }
    }

    private void requireRun() {
        while (left == 0) {
            long header = in.readVarint();
            if (header >>> Integer.SIZE != 0) {
                throw new MalformedParquet("a run in a page is too long");
            }
            if ((header & 1) != 0) {
                startPacked(Run.PACKED, (header >>> 1) * Byte.SIZE);
            } else {
                int bytes = (width + 7) / Byte.SIZE;
                run = Run.REPEATED;
                left = header >>> 1;
                repeated =
                        (int)
                                (PageBytes.longAt(in.data, in.take(bytes))
                                        & Bits.lowMask(bytes * Byte.SIZE));
            }
        }
    }

    /** Some writers leave out the padding of the last run. */
    private void startPacked(Run kind, long count) {
        long bytes = Math.min((count * width + 7) / Byte.SIZE, in.remaining());
        run = kind;
        left = width == 0 ? count : Math.min(count, bytes * Byte.SIZE / width);
        bit = (long) in.take(bytes) * Byte.SIZE;
    }

    private void unpack(int[] into, int from, int to) {
        byte[] data = in.data;
        long mask = Bits.lowMask(width);
        long next = bit;
        for (int i = from; i < to; i++, next += width) {
            into[i] = (int) (PageBytes.longAt(data, (int) (next >>> 3)) >>> (next & 7) & mask);
        }
        bit = next;
    }

    private void unpackFromHighBit(int[] into, int from, int to) {
        for (int i = from; i < to; i++, bit += width) {
            long word = Long.reverseBytes(PageBytes.longAt(in.data, (int) (bit >>> 3)));
            into[i] = (int) (word << (bit & 7) >>> (Long.SIZE - width));
        }
    }
}
