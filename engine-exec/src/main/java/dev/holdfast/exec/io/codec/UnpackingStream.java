package dev.holdfast.exec.io.codec;

import java.io.IOException;
import java.io.InputStream;

/** A stream that is read in bulk from a packed one, which it closes. */
abstract class UnpackingStream extends InputStream {
    final PackedInput packed;

    private long unpacked;

    UnpackingStream(PackedInput packed) {
        this.packed = packed;
    }

    /** Reads at least one byte, or returns -1 at the end of all the data. */
    abstract int unpack(byte[] into, int offset, int length) throws IOException;

    final long unpacked() {
        return unpacked;
    }

    @Override
    public final int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public final int read(byte[] into, int offset, int length) throws IOException {
        int count = length == 0 ? 0 : unpack(into, offset, length);
        unpacked += Math.max(0, count);
        Compression.requirePlausible(packed.taken(), unpacked);
        return count;
    }

    @Override
    public void close() throws IOException {
        packed.close();
    }
}
