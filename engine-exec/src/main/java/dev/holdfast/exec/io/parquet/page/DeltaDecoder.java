package dev.holdfast.exec.io.parquet.page;

import dev.holdfast.core.memory.Bits;

/** Reads DELTA_BINARY_PACKED integers. Sums wrap, so the low half of each serves for 32 bits. */
final class DeltaDecoder {
    private final PageBytes in;
    private final int miniblocks;
    private final int miniblockSize;
    private int left;
    private long last;
    private boolean started;

    private long minDelta;
    private int nextWidth;
    private int miniblocksLeft;

    private int width;
    private int miniblockLeft;
    private long bit;

    /** {@code entries} is the page's count, which includes its NULLs. */
    DeltaDecoder(PageBytes in, int entries) {
        long blockSize = in.readVarint();
        long parts = in.readVarint();
        long count = in.readVarint();
        if (blockSize <= 0
                || blockSize > Integer.MAX_VALUE
                || parts <= 0
                || parts > blockSize
                || blockSize % (parts * Byte.SIZE) != 0
                || count < 0
                || count > entries) {
            throw new MalformedParquet("the header of a page's deltas is not valid");
        }
        this.in = in;
        this.miniblocks = (int) parts;
        this.miniblockSize = (int) (blockSize / parts);
        this.left = (int) count;
        this.last = in.readZigzag();
    }

    void read(long[] into, int count) {
        if (count > left) {
            throw PageBytes.endsEarly();
        }
        int at = 0;
        if (!started && count > 0) {
            started = true;
            into[at++] = last;
            left--;
        }
        while (at < count) {
            if (miniblockLeft == 0) {
                startMiniblock();
            }
            int run = Math.min(count - at, miniblockLeft);
            unpack(into, at, at + run);
            miniblockLeft -= run;
            left -= run;
            at += run;
        }
    }

    /** Reads to the end, which is where the input then stands, and returns the greatest length. */
    int greatestLength(long[] scratch) {
        int greatest = 0;
        while (left > 0) {
            int count = Math.min(left, scratch.length);
            read(scratch, count);
            for (int i = 0; i < count; i++) {
                greatest = Math.max(greatest, (int) scratch[i]);
            }
        }
        return greatest;
    }

    private void startMiniblock() {
        if (miniblocksLeft == 0) {
            minDelta = in.readZigzag();
            nextWidth = in.take(miniblocks);
            miniblocksLeft = miniblocks;
        }
        miniblocksLeft--;
        width = in.data[nextWidth++] & 0xFF;
        if (width > Long.SIZE) {
            throw new MalformedParquet("a page packs its deltas in " + width + " bits");
        }
        miniblockLeft = Math.min(miniblockSize, left);
        long needed = ((long) miniblockLeft * width + 7) / Byte.SIZE;
        long padded = (long) miniblockSize * width / Byte.SIZE;
        bit = (long) in.take(Math.max(needed, Math.min(padded, in.remaining()))) * Byte.SIZE;
    }

    private void unpack(long[] into, int from, int to) {
        byte[] data = in.data;
        long mask = Bits.lowMask(width);
        long value = last;
        long next = bit;
        for (int i = from; i < to; i++, next += width) {
            int index = (int) (next >>> 3);
            int shift = (int) next & 7;
            // A wide delta reaches into a ninth byte. Two shifts, since one by 64 does nothing.
            long high = (long) data[index + Long.BYTES] << 1 << (Long.SIZE - 1 - shift);
            value += minDelta + ((PageBytes.longAt(data, index) >>> shift | high) & mask);
            into[i] = value;
        }
        last = value;
        bit = next;
    }
}
