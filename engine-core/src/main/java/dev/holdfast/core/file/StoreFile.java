package dev.holdfast.core.file;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;

/** A file that many threads may use at once. An interrupt does not close it. */
public interface StoreFile extends Closeable {
    /** Where it is, for messages. */
    String location();

    long size() throws IOException;

    /** Fills {@code into}, or as much of it as the file has bytes for. */
    void read(long offset, ByteBuffer into) throws IOException;

    /** Writes all of {@code from}. It is durable after {@link #sync}. */
    void write(long offset, ByteBuffer from) throws IOException;

    void truncate(long size) throws IOException;

    void sync() throws IOException;
}
