package dev.holdfast.exec.io.parquet.page;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import org.jspecify.annotations.Nullable;
import shaded.parquet.org.apache.thrift.TBase;
import shaded.parquet.org.apache.thrift.TException;
import shaded.parquet.org.apache.thrift.protocol.TCompactProtocol;
import shaded.parquet.org.apache.thrift.transport.TIOStreamTransport;

/** A stretch of a file, read in order. It reads by position, so threads can share the channel. */
public final class FileRange extends InputStream {
    /** The longest footer or page header. As objects, one takes many times its bytes. */
    public static final long MAX_METADATA_BYTES =
            Math.min(100 << 20, Runtime.getRuntime().maxMemory() / 32);

    /** The JDK reads through native memory of the size that is asked for, and keeps that memory. */
    private static final int MAX_READ_BYTES = 256 << 10;

    private final FileChannel channel;
    private final long end;
    private final ByteBuffer ahead = ByteBuffer.allocate(1024).limit(0);
    private long position;
    private @Nullable IOException failure;

    public FileRange(FileChannel channel, long start, long end) {
        this.channel = channel;
        this.position = start;
        this.end = end;
    }

    long remaining() {
        return end - position;
    }

    /** Reads one of the format's Thrift structures. {@code what} names it in an error. */
    public <T extends TBase<?, ?>> T readStructure(T empty, String what) throws IOException {
        // Thrift makes room for whatever length a string or a list claims, up to these limits.
        long limit = Math.min(remaining(), MAX_METADATA_BYTES);
        try {
            empty.read(new TCompactProtocol(new TIOStreamTransport(this), limit, limit));
            return empty;
        } catch (TException | RuntimeException e) {
            if (failure != null) {
                throw failure;
            }
            throw new MalformedParquet(what + " is not valid");
        }
    }

    /** {@code count} must be at most {@link #remaining}. */
    void pass(int count) {
        ahead.position(ahead.position() + Math.min(count, ahead.remaining()));
        position += count;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        int count = (int) Math.min(length, remaining());
        if (count == 0) {
            return length == 0 ? 0 : -1;
        }
        if (!ahead.hasRemaining() && count >= ahead.capacity()) {
            count = fill(ByteBuffer.wrap(into, offset, Math.min(count, MAX_READ_BYTES)));
        } else {
            if (!ahead.hasRemaining()) {
                fill(ahead.clear());
                ahead.flip();
            }
            count = Math.min(count, ahead.remaining());
            ahead.get(into, offset, count);
        }
        position += count;
        return count;
    }

    private int fill(ByteBuffer buffer) throws IOException {
        try {
            int count = channel.read(buffer, position);
            if (count < 0) {
                throw new EOFException("it became shorter while it was read");
            }
            return count;
        } catch (IOException e) {
            failure = e;
            throw e;
        }
    }
}
