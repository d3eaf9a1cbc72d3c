package dev.holdfast.exec.io.parquet.page;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** A position in a part of a page, which refuses to pass the end of that part. */
final class PageBytes {
    /** Spare bytes at the end of every buffer, so that a loop may take whole words. */
    static final int SLACK = 2 * Long.BYTES;

    private static final VarHandle LONGS =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    final byte[] data;
    private final int end;
    private int at;

    PageBytes(byte[] data, int start, int end) {
        this.data = data;
        this.at = start;
        this.end = end;
    }

    static long longAt(byte[] data, int index) {
        return (long) LONGS.get(data, index);
    }

    int remaining() {
        return end - at;
    }

    /** Passes over some bytes, and returns where they start in {@link #data}. */
    int take(long length) {
        if (length < 0 || length > end - at) {
            throw endsEarly();
        }
        int start = at;
        at += (int) length;
        return start;
    }

    /** Passes over some bytes, and returns them as a part of their own. */
    PageBytes slice(long length) {
        int start = take(length);
        return new PageBytes(data, start, at);
    }

    PageBytes copy() {
        return new PageBytes(data, at, end);
    }

    int readByte() {
        return data[take(1)] & 0xFF;
    }

    int readInt() {
        return (int) longAt(data, take(Integer.BYTES));
    }

    long readVarint() {
        long value = 0;
        for (int shift = 0; shift < Long.SIZE; shift += 7) {
            int next = readByte();
            value |= (next & 0x7FL) << shift;
            if (next < 0x80) {
                return value;
            }
        }
        throw new MalformedParquet("a number in a page is too long");
    }

    long readZigzag() {
        long value = readVarint();
        return value >>> 1 ^ -(value & 1);
    }

    /** Finds the next PLAIN byte arrays, each of which follows its length. */
    void readByteArrays(int[] starts, int[] lengths, int count) {
        int next = at;
        for (int i = 0; i < count; i++) {
            int length = (int) longAt(data, next);
            next += Integer.BYTES;
            if (length < 0 || length > end - next) {
                throw endsEarly();
            }
            starts[i] = next;
            lengths[i] = length;
            next += length;
        }
        at = next;
    }

    static MalformedParquet endsEarly() {
        return new MalformedParquet("a page ends before its values do");
    }
}
