package dev.holdfast.exec.io.codec;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * The packed bytes, buffered, with the errors that they can give. To read past their end is one.
 */
final class PackedInput extends InputStream {
    final byte[] buffer = new byte[1 << 16];
    int position;
    int limit;

    private final InputStream in;
    private final String format;
    private long filled;
    private @Nullable IOException failure;

    PackedInput(InputStream in, String format) {
        this.in = in;
        this.format = format;
    }

    long taken() {
        return filled;
    }

    boolean hasMore() throws IOException {
        if (position == limit) {
            position = 0;
            limit = 0;
            try {
                limit = Math.max(0, in.read(buffer));
            } catch (IOException e) {
                throw fail(e);
            }
            filled += limit;
        }
        return position < limit;
    }

    void requireMore() throws IOException {
        if (!hasMore()) {
            throw fail(new EOFException("the " + format + " data is cut short"));
        }
    }

    @Override
    public int read() throws IOException {
        requireMore();
        return buffer[position++] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        requireMore();
        int count = Math.min(length, limit - position);
        System.arraycopy(buffer, position, into, offset, count);
        position += count;
        return count;
    }

    long littleEndian(int bytes) throws IOException {
        long value = 0;
        for (int i = 0; i < bytes; i++) {
            value |= (long) read() << (Byte.SIZE * i);
        }
        return value;
    }

    void passOver(long count) throws IOException {
        for (long left = count; left > 0; ) {
            requireMore();
            int step = (int) Math.min(left, limit - position);
            position += step;
            left -= step;
        }
    }

    IOException followedByOtherBytes() {
        return fail(new IOException("the " + format + " data is followed by other bytes"));
    }

    IOException damaged(String reason) {
        return fail(new IOException("the " + format + " data is damaged: " + reason));
    }

    /** What to report for an exception out of a library, which may only be passing ours on. */
    IOException explain(Exception thrown, String otherwise) {
        return failure != null
                ? failure
                : new IOException("the " + format + " data " + otherwise, thrown);
    }

    IOException fail(IOException error) {
        failure = error;
        return error;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
